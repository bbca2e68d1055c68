using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using FftFlat;
using MathNet.Numerics;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Measurements.Quality;

/// <summary>A spectrum around a carrier, by Welch's method: a Hann window for bins of 1.875 kHz, and segments that overlap by 75 %.</summary>
public sealed class PowerSpectrum
{
    private const double ResolutionHz = 1875;

    // The power below the upper edge of each bin, after a zero.
    private readonly double[] cumulative;
    private readonly double lowestHz;

    private PowerSpectrum(double[] powers, double lowestHz, double binHz, double seconds)
    {
        (this.lowestHz, BinHz, Seconds, cumulative) = (lowestHz, binHz, seconds, new double[powers.Length + 1]);
        for (int bin = 0; bin < powers.Length; bin++)
        {
            cumulative[bin + 1] = cumulative[bin] + powers[bin];
        }
    }

    public double BinHz { get; }

    /// <summary>The time that it is the mean of.</summary>
    public double Seconds { get; }

    public static int SegmentSamples(double sampleRateHz) => Math.Max(8, (int)Math.Round(sampleRateHz / ResolutionHz));

    /// <summary>Null if no stretch holds a whole segment.</summary>
    /// <param name="capture">Its first antenna is read at its own rate, so no filter limits the dynamic range.</param>
    /// <param name="tuning">Says where 0 Hz of the result lies.</param>
    /// <param name="stretches">In the capture's samples.</param>
    /// <param name="dc">A constant that is taken out first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PowerSpectrum? Measure(Capture capture, CarrierTuning tuning, IEnumerable<(long First, long End)> stretches, Iq dc)
    {
        int length = SegmentSamples(tuning.SampleRateHz), size = (int)BitOperations.RoundUpToPowerOf2((uint)length);
        var (window, samples, frame, powers) = (Window.HannPeriodic(length), new Iq[length], new Complex[size], new double[size]);
        var transform = new FastFourierTransform(size);
        long segments = 0, covered = 0;
        foreach (var (first, end) in stretches.Where(stretch => stretch.End - stretch.First >= length))
        {
            covered += end - first;
            for (long start = first; start + length <= end; start += length / 4, segments++)
            {
                capture.ReadOrZero(0, start, samples);
                Array.Clear(frame);
                for (int n = 0; n < length; n++)
                {
                    var sample = samples[n] - dc;
                    frame[n] = new Complex(sample.I * window[n], (tuning.Mirrored ? -sample.Q : sample.Q) * window[n]);
                }

                transform.Forward(frame);
                for (int bin = 0; bin < size; bin++)
                {
                    powers[bin ^ (size / 2)] += frame[bin].MagnitudeSquared();
                }
            }
        }

        TensorPrimitives.Divide(powers, window.Sum(weight => weight * weight) * size * segments, powers);
        double binHz = tuning.SampleRateHz / size;
        return segments == 0 ? null : new(powers, (-(size + 1) * binHz / 2) - tuning.CarrierOffsetHz, binHz, covered / tuning.SampleRateHz);
    }

    /// <summary>Between two frequencies from the carrier. There is none outside the capture's band.</summary>
    public double Power(double fromHz, double toHz) => Math.Max(0, Below(toHz) - Below(fromHz));

    private double Below(double hz)
    {
        double place = Math.Clamp((hz - lowestHz) / BinHz, 0, cumulative.Length - 1);
        int bin = Math.Min((int)place, cumulative.Length - 2);
        return double.Lerp(cumulative[bin], cumulative[bin + 1], place - bin);
    }
}
