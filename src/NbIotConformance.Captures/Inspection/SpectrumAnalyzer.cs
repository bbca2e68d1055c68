using System.Numerics;
using FftFlat;
using MathNet.Numerics;

namespace NbIotConformance.Captures.Inspection;

/// <summary>Power spectra of short cells of a capture, each the mean of four windowed transforms. Not thread-safe.</summary>
public sealed class SpectrumAnalyzer
{
    public const int FramesPerCell = 4;

    // Fine enough to tell one 15 kHz tone from three, and short enough for a 1 ms burst to fill a cell.
    private const double CoarsestBinHz = 9000;

    private readonly FastFourierTransform transform;
    private readonly Complex[] frame;
    private readonly double[] window;

    public SpectrumAnalyzer(double sampleRateHz)
    {
        Bins = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(sampleRateHz / CoarsestBinHz, 32, 1 << 14));
        BinHz = sampleRateHz / Bins;
        (transform, frame, window) = (new FastFourierTransform(Bins), new Complex[Bins], Window.HannPeriodic(Bins));

        // The bins of a cell add up to its mean power, and alternating signs put 0 Hz in the middle.
        double scale = 1 / Math.Sqrt(window.Sum(weight => weight * weight) * Bins * FramesPerCell);
        window = [.. window.Select((weight, n) => weight * (n % 2 == 0 ? scale : -scale))];
    }

    public int Bins { get; }

    public double BinHz { get; }

    public int CellSamples => Bins * FramesPerCell;

    public double FrequencyHz(double bin) => (bin - (Bins / 2)) * BinHz;

    /// <summary>Adds the spectrum of one cell to <paramref name="power"/>, lowest frequency first.</summary>
    public void Add(ReadOnlySpan<Iq> cell, Span<float> power)
    {
        var bins = frame.AsSpan();
        var weights = window.AsSpan(0, bins.Length);
        power = power[..bins.Length];
        for (int first = 0; first < CellSamples; first += Bins)
        {
            var input = cell.Slice(first, bins.Length);
            for (int n = 0; n < bins.Length; n++)
            {
                bins[n] = new Complex(input[n].I * weights[n], input[n].Q * weights[n]);
            }

            transform.Forward(bins);
            for (int k = 0; k < bins.Length; k++)
            {
                power[k] += (float)((bins[k].Real * bins[k].Real) + (bins[k].Imaginary * bins[k].Imaginary));
            }
        }
    }
}
