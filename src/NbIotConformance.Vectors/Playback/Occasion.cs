using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Vectors.Playback;

/// <summary>A time at which the station listens, and the trial that it is given then.</summary>
/// <param name="TimeMs">Of its start, on the timeline.</param>
/// <param name="Trial">Its id is the time.</param>
/// <param name="IsMark">Whether it is one of the strong bursts that show the log to be whole. They are not counted.</param>
/// <param name="Cadence">Of its configuration.</param>
internal sealed record Occasion(long TimeMs, BlindTrial Trial, bool IsMark, Cadence Cadence)
{
    public const double MarkBoostDb = 10;

    public SignalConfig Config => FrameSchedule.At(Cadence.Signal, TimeMs * BasicTime.TsPerMs);

    public ReplyShape Shape => Replies.FormOf(Cadence.Signal).Shape;

    public bool HasSignal => IsMark || Trial.Of.Source.HasSignal;

    public double SnrDb => (Scenario.SnrDb ?? 0) + (IsMark ? MarkBoostDb : 0);

    private Scenario Scenario => Trial.Of.Source.Scenario;

    /// <summary>The whole samples by which its own begin before its subframe.</summary>
    public int AdvanceSamples(int rateHz) => BasicTime.SamplesBefore(Cadence.AdvanceTs, rateHz);

    /// <param name="into">Becomes the trial.</param>
    /// <param name="seed">Of the playback.</param>
    /// <param name="rateHz">Given if samples are to be made. Where the advance ends between two of them, the burst is delayed by the rest.</param>
    public Trial Draw(Trial into, long seed, int? rateHz = null)
    {
        double restUs = rateHz is { } hz ? (AdvanceSamples(hz) * 1e6 / hz) - (Cadence.AdvanceTs / BasicTime.TsPerUs) : 0;
        var delayUs = Scenario.Propagation.DelayUs;
        var delayed = Scenario with { Propagation = Scenario.Propagation with { DelayUs = new(delayUs.Lowest + restUs, delayUs.Highest + restUs) } };
        into.Draw(Trial.Of.Source with { Scenario = delayed, HasSignal = HasSignal }, seed, Trial.Number, SnrDb).PlaceAt(Config);
        return into;
    }
}

/// <summary>The occasions of one configuration of the station, in one part. Its first and its last few are marks.</summary>
internal sealed record Section(IReadOnlyList<BlindSeries> Series, Cadence Cadence, IReadOnlyList<Occasion> Occasions)
{
    public ReplyShape Shape => Occasions[0].Shape;

    public IEnumerable<Occasion>[] Marks => [Occasions.Take(Timeline.MarksAtEachEnd), Occasions.TakeLast(Timeline.MarksAtEachEnd)];

    public bool Holds(TestCase testCase) => Series.Any(series => series.Series.Identity == testCase.Plan.Series[0].Identity);
}

/// <summary>What is played in one go. It starts with frame 0, and lasts a whole number of frames.</summary>
/// <param name="Number">From 1.</param>
/// <param name="StartMs">On the timeline.</param>
/// <param name="DurationMs">Its length.</param>
/// <param name="Sections">In order.</param>
internal sealed record Part(int Number, long StartMs, long DurationMs, IReadOnlyList<Section> Sections);
