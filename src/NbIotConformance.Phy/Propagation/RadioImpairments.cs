using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Phy.Propagation;

/// <summary>What imperfect oscillators, mixers and converters do to samples, in place.</summary>
public static class RadioImpairments
{
    /// <summary>
    /// Writes exp(j phase(n)) for an oscillator whose frequency ramps from 0 at time 0 and whose phase is a Wiener process:
    /// each step has the variance 2 pi linewidth / rate, for a two-sided 3 dB linewidth. Returns the Wiener phase at the end.
    /// </summary>
    public static double FillOscillator(
        Span<Iq> phasors, double sampleRateHz, double linewidthHz, RandomStream random, double startTurns = 0,
        double driftHzPerS = 0, double startS = 0)
    {
        // The noise is drawn into the output, and each step is read before its place is written.
        GaussianNoise.Fill(phasors, 2 * WienerVarianceTurns(linewidthHz, 1 / sampleRateHz), random);
        double turns = startTurns;
        for (int n = 0; n < phasors.Length; n++)
        {
            double timeS = startS + (n / sampleRateHz), step = phasors[n].I;
            phasors[n] = Iq.FromTurns(turns + (0.5 * driftHzPerS * timeS * timeS));
            turns += step;
        }

        return turns;
    }

    /// <summary>The variance, in turns squared, that a Wiener phase gains in this time.</summary>
    public static double WienerVarianceTurns(double linewidthHz, double seconds) => linewidthHz * seconds / Math.Tau;

    /// <summary>The Q branch has this gain and phase error against the I branch. The power of circular noise is kept.</summary>
    public static void UnbalanceIq(Span<Iq> samples, double gainDb, double phaseDeg)
    {
        double gain = Decibels.ToAmplitude(gainDb), scale = Math.Sqrt(2 / (1 + (gain * gain)));
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(phaseDeg));
        float keepI = (float)scale, keepQ = (float)(scale * gain * cos), leak = (float)(scale * gain * sin);
        foreach (ref var sample in samples)
        {
            sample = new Iq(sample.I * keepI, (sample.Q * keepQ) - (sample.I * leak));
        }
    }

    public static void AddDc(Span<Iq> samples, Iq offset)
    {
        foreach (ref var sample in samples)
        {
            sample += offset;
        }
    }

    /// <summary>A converter behind an ideal gain control: I and Q clip <paramref name="headroomDb"/> above their RMS, in mid-rise steps.</summary>
    public static void Convert(Span<Iq> samples, double headroomDb, int? bits) => Convert(samples, headroomDb, bits, leadIn: 0);

    /// <summary>The same, with the gain set by the samples after the first <paramref name="leadIn"/>.</summary>
    public static void Convert(Span<Iq> samples, double headroomDb, int? bits, int leadIn)
    {
        var burst = samples[leadIn..];
        float fullScale = (float)(Math.Sqrt(IqMath.Energy(burst) / (2 * burst.Length)) * Decibels.ToAmplitude(headroomDb));
        if (fullScale == 0)
        {
            return;
        }

        var values = IqMath.Floats(samples);
        float step = bits is { } count ? 2 * fullScale / (1 << count) : 0;
        TensorPrimitives.Clamp(values, -fullScale + (step / 2), fullScale - (step / 2), values);
        if (step > 0)
        {
            TensorPrimitives.Multiply(values, 1 / step, values);
            TensorPrimitives.Floor(values, values);
            TensorPrimitives.Add(values, 0.5f, values);
            TensorPrimitives.Multiply(values, step, values);
        }
    }
}
