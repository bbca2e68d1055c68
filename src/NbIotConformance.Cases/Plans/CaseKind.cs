using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Plans;

/// <summary>
/// A kind of case: it reads its keys, makes a trial and scores the reply. Stopping, margins, baselines, shards and reports know no kind.
/// </summary>
public abstract class CaseKind
{
    /// <summary>The value of `kind` in a case file.</summary>
    public abstract string Name { get; }

    /// <summary>The keys of its cases, besides id, kind, source and optional.</summary>
    public abstract IReadOnlyList<string> Keys { get; }

    /// <summary>Where the limits come from, in a case that does not say.</summary>
    public virtual string UsualSource(Fields keys) => "not stated";

    /// <summary>Checks a case and says how to run it. It runs for `list` too, so costly set-up waits for the first trial.</summary>
    public abstract CasePlan Read(Fields keys, CaseContext context);
}

/// <summary>How a case is read.</summary>
/// <param name="Folder">Where its relative paths start.</param>
public sealed record CaseContext(string Folder = "")
{
    /// <summary>The case's id, which names the random numbers of its signal trials.</summary>
    public string Id { get; init; } = "";

    /// <summary>Replaces the case's own, if the user gave one.</summary>
    public double? NoiseFigureDb { get; init; }

    /// <summary>False where stored counts are judged again. The plan then has its checks, but need not be able to run.</summary>
    public bool OpensFiles { get; init; } = true;

    /// <summary>True for trials that were made already: a capture's wrong carrier offset is then noted, and neither mended nor refused.</summary>
    public bool KeepsMistuning { get; init; }

    /// <summary>Replaces the points of a case that has a sweep of its own. It is then only drawn, and has no checks.</summary>
    public Sweep? Sweep { get; init; }
}

/// <summary>How to run a case and what to say about it.</summary>
/// <param name="Series">Its trials and checks.</param>
/// <param name="Conditions">The signal and propagation in one line, for people.</param>
public sealed record CasePlan(IReadOnlyList<TrialSeries> Series, string Conditions)
{
    private const double SearchBelowDb = 50, SearchAboveDb = 30;

    /// <summary>A plan for trials drawn from a scenario.</summary>
    public CasePlan(IReadOnlyList<TrialSeries> series, Scenario scenario, params IEnumerable<Reading> readings)
        : this(series, scenario.Describe())
    {
        Scenario = scenario;
        Signal = scenario.Signal.Config;
        SnrDb = scenario.SnrDb;
        Readings = [.. scenario.Readings, .. readings];
    }

    public Scenario? Scenario { get; init; }

    /// <summary>What the receiver under test is told. Null if the case does not ask it.</summary>
    public SignalConfig? Signal { get; init; }

    /// <summary>Null if the case has none, and then it has no margin and --snr leaves it alone.</summary>
    public double? SnrDb { get; init; }

    /// <summary>The points that each of its trials covers, if it has a sweep of its own.</summary>
    public Sweep? Sweep { get; init; }

    public IReadOnlyList<Reading> Readings { get; init; } = [];

    /// <summary>The files that it reads besides its case file.</summary>
    public Func<IReadOnlyList<InputFile>> Files { get; init; } = () => [];

    /// <summary>What to show beside the checks, given a tally for each series. A tally may be empty.</summary>
    public Func<IReadOnlyList<Tally>, CaseDetails> Describe { get; init; } = _ => new();

    /// <summary>The check whose crossing gives the margin, or null if the case has none.</summary>
    public RateCheck? MarginCheck => SnrDb is not null && Series[0] is { HasSnr: true, Checks: [RateCheck check, ..] } ? check : null;

    public double HighestSnrDb => Scenario?.Recording?.HighestSnrDb ?? SignalLimits.HighestSnrDb;

    /// <summary>Answers with perfect knowledge of the channel, for a bound, unless <see cref="WhyNoBound"/> is set.</summary>
    public Responder? Bound { get; init; }

    public string? WhyNoBound { get; init; } = "it is for NPUSCH format 1 and the downlink";

    /// <summary>What a search for its margin moves, with the case run at this SNR.</summary>
    public MarginAxis MarginAxis(double snrDb) => Scenario?.Blocker is { } blocker
        ? new InterfererAxis(Series[0], blocker, snrDb, blocker.WantedDbm(snrDb, Scenario.OccupiedHz))
        : new SnrAxis(Series[0], snrDb, Math.Min(SnrDb!.Value, 0) - SearchBelowDb, Math.Min(HighestSnrDb, Math.Max(SnrDb.Value, 0) + SearchAboveDb));
}
