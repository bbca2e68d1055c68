using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Captures.Tuning;

/// <summary>Measures the constant that a radio adds to its samples.</summary>
/// <remarks>
/// A plain mean would take a little of any burst with it. The median of many short means ignores a tone that dwells near 0 Hz,
/// and their scatter tells whether there is a constant at all, so that a clean file is left exactly as it is.
/// </remarks>
public static class DcEstimator
{
    private const double BlockS = 1e-3;
    private const double MarginS = 32e-3;
    private const int FewestBlocks = 16;
    private const int MostBlocks = 256;
    private const int LongestBlock = 1 << 15;
    private const double Significance = 3;

    /// <summary>The constant in and around a stretch of one antenna, or zero if it cannot be told from the signal and noise.</summary>
    public static Iq Measure(Capture capture, int antenna, long start, long count)
    {
        long margin = (long)(MarginS * capture.SampleRateHz);
        long first = Math.Clamp(start - margin, 0, capture.Samples);
        long length = Math.Clamp(start + count + margin, first, capture.Samples) - first;
        if (length < FewestBlocks)
        {
            return default;
        }

        var block = new Iq[(int)Math.Clamp(BlockS * capture.SampleRateHz, 1, Math.Min(LongestBlock, length / FewestBlocks))];
        var means = new Iq[Math.Min(MostBlocks, length / block.Length)];
        var ones = Enumerable.Repeat(new Iq(1f / block.Length, 0), block.Length).ToArray();
        for (int i = 0; i < means.Length; i++)
        {
            capture.ReadOrZero(antenna, first + (i * (length / means.Length)), block);
            means[i] = IqMath.Correlate(block, ones);
        }

        var median = new Iq(means.Select(mean => mean.I).Median(), means.Select(mean => mean.Q).Median());

        // For Gaussian scatter, the mean square is the median square over ln 2, and a median's variance is pi / 2 times a mean's.
        double variance = means.Select(mean => (mean - median).Power).Median() / Math.Log(2) * (Math.PI / 2) / means.Length;
        return median.Power > Significance * Significance * variance ? median : default;
    }

    public static void Remove(Span<Iq> samples, Iq dc)
    {
        const int Run = 256;
        Span<Iq> constant = stackalloc Iq[Run];
        constant.Fill(dc);
        for (int done = 0; dc != default && done < samples.Length; done += Run)
        {
            var values = IqMath.Floats(samples.Slice(done, Math.Min(Run, samples.Length - done)));
            TensorPrimitives.Subtract(values, IqMath.Floats(constant)[..values.Length], values);
        }
    }
}
