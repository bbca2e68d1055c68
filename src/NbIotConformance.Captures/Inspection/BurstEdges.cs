using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;

namespace NbIotConformance.Captures.Inspection;

/// <summary>Moves a burst's start and end from the borders of cells to where its power really steps.</summary>
internal static class BurstEdges
{
    private const double LowestRateHz = 60_000;

    public static SeenBurst Sharpen(Capture capture, SeenBurst burst, int cellSamples, Iq dc, long first, long end)
    {
        // A whole ratio of rates needs only one row of the filter.
        int step = (int)Math.Clamp(capture.SampleRateHz / Math.Max(LowestRateHz, 1.5 * burst.BandwidthHz), 1, cellSamples / 8);
        var extractor = new CarrierExtractor(capture, new CarrierTuning(capture.SampleRateHz, burst.FrequencyHz), capture.SampleRateHz / step);
        long roughEnd = burst.StartSample + burst.Samples, inward = Math.Min(2L * cellSamples, burst.Samples);
        long start = Math.Max(first, Step(extractor, dc, burst.StartSample - cellSamples, burst.StartSample + inward, rising: true));
        long stop = Math.Min(end, Step(extractor, dc, roughEnd - inward, roughEnd + cellSamples, rising: false));
        return stop > start
            ? burst with { StartSample = start, Samples = stop - start, Power = burst.Power * burst.Samples / (stop - start) }
            : burst with { Samples = Math.Min(end, roughEnd) - burst.StartSample };
    }

    // The running sum of the magnitude less a middle level turns at the step.
    private static long Step(CarrierExtractor extractor, Iq dc, long from, long to, bool rising)
    {
        var samples = new Iq[(int)((to - from) / extractor.Step)];
        extractor.Extract(0, from, dc, samples);
        var magnitudes = Array.ConvertAll(samples, sample => Math.Sqrt(sample.Power));
        var levels = magnitudes.Chunk(Math.Max(1, magnitudes.Length / 6)).Select(part => part.Average()).ToList();
        double middle = (levels.Min() + levels.Max()) / 2, sum = 0, lowest = 0;
        int turn = 0;
        for (int n = 0; n < magnitudes.Length; n++)
        {
            sum += magnitudes[rising ? n : magnitudes.Length - 1 - n] - middle;
            (lowest, turn) = sum < lowest ? (sum, n + 1) : (lowest, turn);
        }

        return from + (long)((rising ? turn : magnitudes.Length - turn) * extractor.Step);
    }
}
