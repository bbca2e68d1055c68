using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Simulation.FrontEnds;

/// <summary>Changes one antenna's samples as they are about to reach a receiver. <paramref name="firstSample"/> is on the receiver's clock.</summary>
public delegate void SampleEdit(Span<Iq> samples, int rateHz, long firstSample);

/// <summary>The receiver's radio: it takes samples with the carrier at 0 Hz and noise of power 1 to the declared form. For one thread.</summary>
public sealed class Converter(ReceiverFrontEnd frontEnd, int sampleRateHz)
{
    // So many samples stay in the first cache between the mixer and the gain.
    private const int SamplesAtOnce = 1024;

    private readonly CarrierShift shift = new(frontEnd.CarrierOffsetHz, sampleRateHz);
    private readonly float gain = (float)Decibels.ToAmplitude(frontEnd.NoiseDbfs);

    /// <summary>Converts one antenna's samples in place, and returns how many values of I and Q were saturated.</summary>
    public int Convert(Span<Iq> samples, long firstSample, SampleEdit? edit = null)
    {
        shift.Apply(samples, firstSample);
        return ConvertNoise(samples, firstSample, edit);
    }

    /// <summary>The same with no edit, for only those samples of a track that start at <paramref name="from"/> and fill the part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int ConvertPart(ReadOnlySpan<Iq> track, long firstSample, int from, Span<Iq> part)
    {
        int clipped = 0;
        for (int done = 0, count; done < part.Length; done += count)
        {
            count = Math.Min(SamplesAtOnce - ((from + done) % SamplesAtOnce), part.Length - done);
            shift.Apply(track, firstSample, from + done, part.Slice(done, count));
            clipped += Scale(part.Slice(done, count), gain);
        }

        return clipped;
    }

    /// <summary>Converts white noise alone in place, which a mixer leaves as it is.</summary>
    public int ConvertNoise(Span<Iq> samples, long firstSample, SampleEdit? edit = null)
    {
        int clipped = Scale(samples, gain);
        if (edit is not null)
        {
            edit(samples, sampleRateHz, firstSample);
            Scale(samples, 1);
        }

        return clipped;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Quantise(Span<float> values, float gain)
    {
        const float FullScale = ReceiverFrontEnd.FullScale, Step = 1 / FullScale;
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(values);
        var (lowest, highest) = (Vector256.Create((float)short.MinValue), Vector256.Create(FullScale));
        var unclipped = Vector256<int>.Zero;
        foreach (ref var vector in vectors)
        {
            var rounded = Vector256.Round(vector * (gain * FullScale));
            var saturated = Vector256.ClampNative(rounded, lowest, highest);
            unclipped -= Vector256.Equals(rounded, saturated).AsInt32();
            vector = saturated * Step;
        }

        int done = vectors.Length * Vector256<float>.Count, clipped = done - Vector256.Sum(unclipped);
        foreach (ref float value in values[done..])
        {
            float rounded = MathF.Round(value * (gain * FullScale)), saturated = Math.Clamp(rounded, short.MinValue, FullScale);
            clipped += rounded == saturated ? 0 : 1;
            value = saturated * Step;
        }

        return clipped;
    }

    private int Scale(Span<Iq> samples, float by)
    {
        if (frontEnd.SampleType == SampleFormat.Sc16)
        {
            return Quantise(IqMath.Floats(samples), by);
        }

        IqMath.Scale(samples, by);
        return 0;
    }
}
