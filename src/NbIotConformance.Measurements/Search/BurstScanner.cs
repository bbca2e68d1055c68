using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Search;

/// <summary>A place where a burst may start.</summary>
/// <param name="StartSample">In the capture's own samples, good to within a symbol.</param>
/// <param name="Variant">Of the <see cref="KnownSignal"/>.</param>
/// <param name="Score">Up to 1, whatever the level.</param>
public readonly record struct Candidate(double StartSample, int Variant, double Score);

/// <summary>The first stage of a search: one pass over a capture, block by block, that scores every start. Not thread-safe.</summary>
internal abstract class BurstScanner(KnownSignal signal)
{
    private const int MostCandidates = 1000;
    private const int ShortestBlock = 1 << 14;

    private ScratchBuffer<Iq> samples;
    private ScratchBuffer<float> scores;
    private ScratchBuffer<int> variants;

    protected KnownSignal Signal => signal;

    /// <summary>The rate at which it wants the samples.</summary>
    protected abstract double RateHz { get; }

    /// <summary>The frequency that it wants at 0 Hz, from the carrier's centre.</summary>
    protected abstract double CentreHz { get; }

    /// <summary>The samples between two starts.</summary>
    protected abstract int Step { get; }

    /// <summary>The samples that it needs before the first start.</summary>
    protected abstract int Before { get; }

    /// <summary>The samples that it needs after the last start.</summary>
    protected abstract int After { get; }

    /// <summary>The starts, either side of a peak, that belong to the same peak.</summary>
    protected abstract int PeakWidth { get; }

    public static BurstScanner For(KnownSignal signal) => signal.Hops ? new HopScanner(signal) : new PilotScanner(signal);

    /// <summary>The likeliest starts from <paramref name="firstStart"/> to <paramref name="lastStart"/>, best first.</summary>
    public List<Candidate> Scan(Capture capture, CarrierTuning tuning, long firstStart, long lastStart)
    {
        var extractor = new CarrierExtractor(capture, tuning with { CarrierOffsetHz = tuning.CarrierOffsetHz + CentreHz }, RateHz);
        double stride = Step * extractor.Step;
        long starts = (long)((lastStart - firstStart) / stride) + 2;
        int block = Math.Max(ShortestBlock, 4 * After) / Step;
        long span = lastStart - firstStart + (long)(After * extractor.Step);
        var dc = Enumerable.Range(0, capture.Antennas).Select(antenna => DcEstimator.Measure(capture, antenna, firstStart, span)).ToArray();
        var best = new PriorityQueue<Candidate, double>();
        for (long done = 0; done < starts; done += block)
        {
            // Blocks overlap by a peak's width, so that a peak on a border is seen whole.
            int count = (int)Math.Min(block, starts - done) + (2 * PeakWidth);
            double origin = firstStart + ((done - PeakWidth) * stride);
            int length = Before + (count * Step) + After;
            var window = samples.Take(length * capture.Antennas);
            for (int antenna = 0; antenna < capture.Antennas; antenna++)
            {
                extractor.Extract(antenna, origin - (Before * extractor.Step), dc[antenna], window.Slice(antenna * length, length));
            }

            Score(window, capture.Antennas, scores.TakeCleared(count), variants.TakeCleared(count));
            KeepPeaks(best, count, origin, stride, atFirst: done == 0, atLast: done + block >= starts);
        }

        return [.. best.UnorderedItems.Select(item => item.Element).OrderByDescending(found => found.Score).ThenBy(found => found.StartSample)];
    }

    /// <summary>Writes the best score at each start, and the variant that reached it.</summary>
    protected abstract void Score(ReadOnlySpan<Iq> window, int antennas, Span<float> best, Span<int> bestVariant);

    /// <summary>A factor up to 1 on the score of a peak in the latest block, from evidence too slow to weigh at every start.</summary>
    protected virtual float Weight(int start) => 1;

    protected static void KeepBetter(ReadOnlySpan<float> score, int variant, Span<float> best, Span<int> bestVariant)
    {
        for (int start = 0; start < best.Length; start++)
        {
            if (score[start] > best[start])
            {
                (best[start], bestVariant[start]) = (score[start], variant);
            }
        }
    }

    protected double ToSamples(long timeTs) => timeTs * RateHz / BasicTime.TsPerSecond;

    private void KeepPeaks(PriorityQueue<Candidate, double> best, int count, double origin, double stride, bool atFirst, bool atLast)
    {
        var score = scores.Take(count);
        score[..(atFirst ? PeakWidth : 0)].Clear();
        score[^(atLast ? PeakWidth : 0)..].Clear();
        double least = best.Count < MostCandidates ? 0 : best.Peek().Score;
        for (int start = PeakWidth; start < count - PeakWidth; start++)
        {
            if (score[start] > least && IsPeak(score, start))
            {
                var found = new Candidate(origin + (start * stride), variants.Take(count)[start], score[start] * Weight(start));
                best.Enqueue(found, found.Score);
                least = best.Count > MostCandidates ? best.Dequeue().Score : least;
            }
        }
    }

    private bool IsPeak(ReadOnlySpan<float> score, int start)
    {
        for (int apart = 1; apart <= PeakWidth; apart++)
        {
            if (score[start - apart] >= score[start] || score[start + apart] > score[start])
            {
                return false;
            }
        }

        return true;
    }
}
