using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Vectors.Playback;

/// <summary>A time at which the station listens, and the trial that it is given then.</summary>
/// <param name="TimeMs">Of its start, from the start of the playback.</param>
/// <param name="Trial">Its id is the time.</param>
/// <param name="IsMark">Whether it is one of the strong bursts that show the log to be whole. They are not counted.</param>
internal sealed record Occasion(long TimeMs, BlindTrial Trial, bool IsMark)
{
    public const double MarkBoostDb = 10;

    private Scenario Scenario => Trial.Of.Source.Scenario;

    public SignalConfig Config => FrameSchedule.At(Scenario.Signal.Config, TimeMs * BasicTime.TsPerMs);

    public bool HasSignal => IsMark || Trial.Of.Source.HasSignal;

    public double SnrDb => (Scenario.SnrDb ?? 0) + (IsMark ? MarkBoostDb : 0);

    public Trial Draw(Trial into, long seed)
    {
        var onClock = Scenario with { Signal = Scenario.Signal with { Config = Config } };
        return into.Draw(Trial.Of.Source with { Scenario = onClock, HasSignal = HasSignal }, seed, Trial.Number, SnrDb);
    }
}

/// <summary>The occasions of one configuration of the station. Its first and its last few are marks.</summary>
internal sealed record Part(IReadOnlyList<BlindSeries> Series, int PeriodMs, IReadOnlyList<Occasion> Occasions)
{
    public SignalConfig Config => Series[0].Source.Scenario.Signal.Config;
}

/// <summary>
/// Blind trials laid on the frame clock, in the patterns of TS 36.141 V18.3.0 8.5. It follows from the key, so `score` finds it again.
/// </summary>
public sealed class Timeline
{
    internal const int MarksAtEachEnd = 3;

    /// <exception cref="InputException">The cases do not fit on one timeline.</exception>
    public Timeline(BlindTrials blind)
    {
        Blind = blind;
        var antennas = blind.Series.Select(series => series.Source.Scenario.Antennas).Distinct().Order().ToList();
        Antennas = antennas is [var only] ? only : throw new InputException(
            $"These cases are for {Wording.And(antennas.Select(count => Numbers.Show(count)))} antennas. Play those of one number at a time.");

        var parts = new List<Part>();
        foreach (var alike in blind.Series.GroupBy(series => series.Source.Scenario.Signal.ViewOfReceiver))
        {
            parts.Add(Lay([.. alike], afterMs: DurationMs));
            DurationMs = RoundUp(parts[^1].Occasions[^1].TimeMs + parts[^1].PeriodMs, FrameClock.FrameMs);
        }

        Parts = parts;
        Occasions = [.. parts.SelectMany(part => part.Occasions)];
    }

    public BlindTrials Blind { get; }

    public int Antennas { get; }

    /// <summary>A whole number of frames.</summary>
    public long DurationMs { get; }

    public int SampleRateHz => Blind.Settings.SampleRateHz;

    /// <summary>On each antenna.</summary>
    public long Samples => SampleAt(DurationMs);

    public int OccasionCount => Occasions.Count;

    internal IReadOnlyList<Part> Parts { get; }

    internal IReadOnlyList<Occasion> Occasions { get; }

    internal long SampleAt(long timeMs) => timeMs * (SampleRateHz / 1000);

    private static long RoundUp(long value, long step) => (value + step - 1) / step * step;

    private Part Lay(List<BlindSeries> alike, long afterMs)
    {
        var (periodMs, startMs, _) = FrameSchedule.PlaybackOccasions(alike[0].Source.Scenario.Signal.Config);
        long firstMs = RoundUp(afterMs, periodMs) + periodMs + (long)startMs;
        var marked = alike.MaxBy(series => (series.Source.HasSignal, series.Source.Scenario.SnrDb))!;
        var marks = Enumerable.Range(marked.Count, 2 * MarksAtEachEnd).Select(number => (new BlindTrial("", marked, number), true)).ToList();
        var members = alike.ToHashSet(ReferenceEqualityComparer.Instance);
        List<(BlindTrial Trial, bool IsMark)> inOrder =
        [
            .. marks[..MarksAtEachEnd],
            .. Blind.Trials.Where(trial => members.Contains(trial.Of)).Select(trial => (trial, false)),
            .. marks[MarksAtEachEnd..],
        ];
        return new Part(alike, periodMs, [.. inOrder.Select((entry, place) => At(firstMs + ((long)place * periodMs), entry.Trial, entry.IsMark))]);

        static Occasion At(long timeMs, BlindTrial trial, bool isMark) => new(timeMs, trial with { Id = $"{Numbers.Show(timeMs)} ms" }, isMark);
    }
}
