using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Vectors.Playback;

/// <summary>
/// Blind trials laid on the frame clock, in the patterns of TS 36.141 V18.3.0 8.5. It follows from the key, so `score` finds it again.
/// </summary>
/// <remarks>Each part starts at the first frame 0 after the one before it. The time between two parts is in no file.</remarks>
public sealed class Timeline
{
    internal const int MarksAtEachEnd = 3;

    private const int MostParts = 999;

    private readonly List<Part> parts = [];
    private readonly List<Section> inOpenPart = [];
    private long partStartMs, endMs;

    /// <exception cref="InputException">The cases do not fit on one timeline.</exception>
    public Timeline(BlindTrials blind)
    {
        Blind = blind;
        var antennas = blind.Series.Select(series => series.Source.Scenario.Antennas).Distinct().Order().ToList();
        Antennas = antennas is [var only] ? only : throw new InputException(
            $"These cases are for {Wording.And(antennas.Select(count => Numbers.Show(count)))} antennas. Play those of one number at a time.");
        foreach (var alike in blind.Series.GroupBy(series => series.Source.Scenario.Signal.ViewOfReceiver))
        {
            Lay([.. alike]);
        }

        ClosePart();
        Sections = [.. parts.SelectMany(part => part.Sections)];
        Occasions = [.. Sections.SelectMany(section => section.Occasions)];
    }

    public BlindTrials Blind { get; }

    public int Antennas { get; }

    /// <summary>The air time of all parts: a whole number of frames.</summary>
    public long DurationMs => parts.Sum(part => part.DurationMs);

    public int SampleRateHz => Blind.Settings.SampleRateHz;

    /// <summary>On each antenna, in all parts.</summary>
    public long Samples => SampleAt(DurationMs);

    /// <summary>On each antenna, in the longest part: what a generator must hold.</summary>
    public long MostSamplesInPart => SampleAt(parts.Max(part => part.DurationMs));

    public int OccasionCount => Occasions.Count;

    public int PartCount => parts.Count;

    internal IReadOnlyList<Part> Parts => parts;

    internal IReadOnlyList<Section> Sections { get; }

    internal IReadOnlyList<Occasion> Occasions { get; }

    internal PlaybackLevels Levels => field ??= new PlaybackLevels(this);

    private long LongestPartMs => Blind.Settings.Layout.PartSamples / SampleAt(1) ?? long.MaxValue;

    internal long SampleAt(long timeMs) => timeMs * (SampleRateHz / 1000);

    internal Part PartAt(long timeMs) => parts.FindLast(part => part.StartMs <= timeMs)!;

    private static long RoundUp(long value, long step) => (value + step - 1) / step * step;

    private static long EndAfter(long lastMs, Cadence cadence) => RoundUp(lastMs + cadence.Pattern.PeriodMs, FrameClock.FrameMs);

    // One configuration, in a section for each part that it reaches. Every section has marks of its own.
    private void Lay(List<BlindSeries> alike)
    {
        var cadence = Cadence.Of(alike[0].Source.Scenario.Signal.Config, Blind.Settings.Layout);
        var marked = alike.MaxBy(series => (series.Source.HasSignal, series.Source.Scenario.SnrDb))!;
        var members = alike.ToHashSet(ReferenceEqualityComparer.Instance);
        var trials = new Queue<BlindTrial>(Blind.Trials.Where(trial => members.Contains(trial.Of)));
        for (int nextMark = marked.Count; trials.Count > 0;)
        {
            var timesMs = TimesMs(cadence).Take(trials.Count + (2 * MarksAtEachEnd))
                .TakeWhile(timeMs => EndAfter(timeMs, cadence) - partStartMs <= LongestPartMs).ToList();
            if (timesMs.Count <= 2 * MarksAtEachEnd)
            {
                RequireRoomInNewPart(cadence);
                ClosePart();
                continue;
            }

            var occasions = new List<Occasion>();
            foreach (long timeMs in timesMs)
            {
                bool isMark = occasions.Count < MarksAtEachEnd || occasions.Count >= timesMs.Count - MarksAtEachEnd;
                var trial = isMark ? new BlindTrial("", marked, nextMark++) : trials.Dequeue();
                string id = $"{Numbers.Show(timeMs - partStartMs)} ms"
                    + (Blind.Settings.Layout.PartSamples is null ? "" : $" of part {parts.Count + 1}");
                occasions.Add(new Occasion(timeMs, trial with { Id = id }, isMark, cadence));
            }

            inOpenPart.Add(new Section(alike, cadence, occasions));
            endMs = EndAfter(timesMs[^1], cadence);
        }
    }

    // After a whole period of noise.
    private IEnumerable<long> TimesMs(Cadence cadence)
    {
        int periodMs = cadence.Pattern.PeriodMs;
        for (long fromMs = partStartMs + RoundUp(endMs - partStartMs, periodMs) + periodMs; ;)
        {
            long timeMs = cadence.Next(fromMs);
            yield return timeMs;

            // A period of 240 ms is cut short at frame 0, where a long preamble may not have ended.
            long windowTs = Transmitter.WindowTs(FrameSchedule.At(cadence.Signal, timeMs * BasicTime.TsPerMs));
            fromMs = timeMs + (RoundUp(windowTs + cadence.AdvanceTs, BasicTime.TsPerMs) / BasicTime.TsPerMs);
        }
    }

    private void RequireRoomInNewPart(Cadence cadence)
    {
        if (inOpenPart.Count == 0)
        {
            // A later part may begin up to a period further from its first occasion.
            long leastMs = EndAfter(TimesMs(cadence).ElementAt((2 * MarksAtEachEnd) + 1), cadence) - partStartMs;
            throw new InputException(
                $"--part-samples is {Blind.Settings.Layout.PartSamples}, too few for the strong bursts and one trial of "
                + $"{SignalNames.Describe(cadence.Signal)}. Use {SampleAt(leastMs)} or more.");
        }

        if (parts.Count + 1 == MostParts)
        {
            throw new InputException($"--part-samples is {Blind.Settings.Layout.PartSamples}, which makes more than {MostParts} parts. Use more.");
        }
    }

    private void ClosePart()
    {
        parts.Add(new Part(parts.Count + 1, partStartMs, endMs - partStartMs, [.. inOpenPart]));
        inOpenPart.Clear();
        partStartMs = endMs = RoundUp(endMs, FrameClock.HyperframeMs);
    }
}
