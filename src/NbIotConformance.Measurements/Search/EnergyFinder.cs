using System.Numerics;
using FftFlat;
using MathNet.Numerics;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Measurements.Search;

/// <summary>Where in the sampled band the energy of a stretch of a capture lies, on a grid much finer than a subcarrier.</summary>
internal sealed class EnergyFinder
{
    private const int BinsPerSubcarrier = 8;
    private const int MostFrames = 64;

    private readonly KnownSignal signal;
    private readonly CarrierTuning tuning;
    private readonly double[] power;
    private readonly double[] bandPower;
    private readonly double binHz;
    private readonly int halfWidth;

    /// <param name="capture">The recording.</param>
    /// <param name="signal">The burst, whose width and length are used.</param>
    /// <param name="tuning">The rate and the mirroring.</param>
    /// <param name="startSample">Where the burst starts.</param>
    public EnergyFinder(Capture capture, KnownSignal signal, CarrierTuning tuning, long startSample)
    {
        (this.signal, this.tuning) = (signal, tuning);
        int bins = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(BinsPerSubcarrier * tuning.SampleRateHz / signal.SpacingHz, 16, 1 << 18));
        (power, bandPower, binHz) = (new double[bins], new double[bins], tuning.SampleRateHz / bins);
        halfWidth = (int)Math.Min(bins / 2 - 1, signal.Tones * signal.SpacingHz / binHz / 2);
        AddSpectra(capture, startSample, (long)(signal.KnownS * tuning.SampleRateHz));
        for (int bin = 0; bin < bins; bin++)
        {
            for (int apart = -halfWidth; apart <= halfWidth; apart++)
            {
                bandPower[bin] += power[Wrapped(bin + apart)];
            }
        }
    }

    /// <summary>The carrier offset that puts the burst on the band with the most power.</summary>
    public double StrongestOffsetHz =>
        (Enumerable.Range(-power.Length / 2, power.Length).MaxBy(bin => bandPower[Wrapped(bin)]) * binHz) - signal.CentreHz;

    /// <summary>The carrier offsets that put the burst on a band with clearly more power than the tuning does, strongest first.</summary>
    public IEnumerable<double> StrongerOffsetsHz()
    {
        const double ClearlyMore = 3;
        double least = ClearlyMore * bandPower[Wrapped((int)Math.Round((tuning.CarrierOffsetHz + signal.CentreHz) / binHz))];
        return from bin in Enumerable.Range(-power.Length / 2, power.Length)
               let here = bandPower[Wrapped(bin)]
               where here > least && Enumerable.Range(bin - halfWidth, (2 * halfWidth) + 1).All(near => bandPower[Wrapped(near)] <= here)
               orderby here descending
               select (Centroid(bin) * binHz) - signal.CentreHz;
    }

    private int Wrapped(int bin) => bin & (power.Length - 1);

    private double Centroid(int bin)
    {
        var near = Enumerable.Range(bin - (2 * halfWidth), (4 * halfWidth) + 1).ToList();
        return near.Sum(index => index * power[Wrapped(index)]) / near.Sum(index => power[Wrapped(index)]);
    }

    private void AddSpectra(Capture capture, long startSample, long samples)
    {
        int bins = power.Length, frames = (int)Math.Clamp(2 * samples / bins, 1, MostFrames);
        var (transform, window, block, frame) = (new FastFourierTransform(bins), Window.HannPeriodic(bins), new Iq[bins], new Complex[bins]);
        for (int index = 0; index < frames * capture.Antennas; index++)
        {
            capture.ReadOrZero(index / frames, startSample + (index % frames * Math.Max(0, samples - bins) / Math.Max(1, frames - 1)), block);
            for (int n = 0; n < bins; n++)
            {
                frame[n] = new Complex(block[n].I * window[n], block[n].Q * (tuning.Mirrored ? -window[n] : window[n]));
            }

            transform.Forward(frame);
            for (int bin = 0; bin < bins; bin++)
            {
                power[bin] += frame[bin].MagnitudeSquared();
            }
        }
    }
}
