using System.Text.Json;

namespace NbIotConformance.Engine.Results;

/// <summary>What a run found for one case.</summary>
public sealed record CaseResult
{
    /// <summary>Ends the reason where a base station's receiver was asked about the downlink, or a device's about the uplink.</summary>
    public const string OtherLink = ", or any channel of that link.";

    public required string Id { get; init; }

    public required Verdict Verdict { get; init; }

    /// <summary>Why the case was skipped, is inconclusive, ended in an error or regressed.</summary>
    public string? Reason { get; init; }

    public string Kind { get; init; } = "";

    /// <summary>Where the limits come from: a table of the standard, a paper, or this project.</summary>
    public string Source { get; init; } = "";

    /// <summary>Whether this is a row of a 3GPP table, run with its own SNR and limits.</summary>
    public bool StandardRow { get; init; }

    /// <summary>What the station chose where the standard leaves it free, such as "rnti 100". Null for the built-in choices.</summary>
    public IReadOnlyList<string>? Choices { get; init; }

    /// <summary>The user's case file as it was named on the command line; null for a built-in case.</summary>
    public string? CaseFile { get; init; }

    /// <summary>Whether the receiver may decline it. A row of a declared feature is not optional.</summary>
    public bool Optional { get; init; }

    /// <summary>False if the declaration leaves it out. It is then skipped, and <see cref="Reason"/> names the clause.</summary>
    public bool Applicable { get; init; } = true;

    /// <summary>False for a case that measures a waveform or the papers' own methods, and so says nothing of the receiver.</summary>
    public bool AsksReceiver { get; init; } = true;

    /// <summary>The signal and propagation in one line, for people.</summary>
    public string Conditions { get; init; } = "";

    public double? SnrDb { get; init; }

    /// <summary>The noise figure from which the SNR follows, in a row that gives an absolute level.</summary>
    public double? NoiseFigureDb { get; init; }

    public IReadOnlyList<CheckResult> Checks { get; init; } = [];

    public Margin? Margin { get; init; }

    /// <summary>Why a case has no margin although one was asked for.</summary>
    public string? NoMarginReason { get; init; }

    /// <summary>The points of a search that found no margin.</summary>
    public IReadOnlyList<CurvePoint>? Curve { get; init; }

    /// <summary>In a recorded baseline, the crossing of a row that has too many false alarms for it to count as a margin.</summary>
    public Margin? WatchedCrossing { get; init; }

    /// <summary>The first trials at the case's own conditions, with the errors of each. A gate sends them again.</summary>
    public IReadOnlyList<SeriesEvidence>? Watched { get; init; }

    public BaselineComparison? Baseline { get; init; }

    public CaseDetails Details { get; init; } = new();

    /// <summary>The first failing trials of each series, and the trial on which the receiver broke.</summary>
    public IReadOnlyList<Replay> Replays { get; init; } = [];

    /// <summary>The case with its defaults resolved, as `list --json` shows it.</summary>
    public JsonElement? Definition { get; init; }

    /// <summary>Whether all work on the case was done. If not, --resume goes on from <see cref="Evidence"/>.</summary>
    public bool Finished { get; init; } = true;

    /// <summary>The raw counts behind the checks, from which shards are merged and runs resumed.</summary>
    public IReadOnlyList<SeriesEvidence> Evidence { get; init; } = [];

    public double Seconds { get; init; }

    /// <summary>In a resumed run, when each of the sittings that measured it began.</summary>
    public IReadOnlyList<DateTimeOffset>? MeasuredOn { get; init; }

    /// <summary>Over the trials of its verdict; after --resume, over those since. Null if no attached receiver answered any.</summary>
    public ReceiverSpeed? Speed { get; init; }

    /// <summary>Whether the receiver declined it although it is mandatory.</summary>
    public bool IsOwed() => this is { Verdict: Verdict.Skipped, Optional: false, Applicable: true } && !IsForOtherEquipment();

    // The project's own suites hold rows of both links, and no equipment receives both.
    private bool IsForOtherEquipment() =>
        CaseFile is null && !Source.StartsWith("TS ", StringComparison.Ordinal) && Reason?.EndsWith(OtherLink, StringComparison.Ordinal) == true;
}

/// <summary>
/// One limit and the measurement against it. The end of the interval that decides a pass holds with 95 % confidence,
/// and the end that decides a fail with 99.9 %.
/// </summary>
public sealed record CheckResult
{
    /// <summary>The limit's key in the case file.</summary>
    public required string Name { get; init; }

    public required double Limit { get; init; }

    /// <summary>Null before the first trial.</summary>
    public double? Value { get; init; }

    public double? Low { get; init; }

    public double? High { get; init; }

    public required long Trials { get; init; }

    public required Verdict Verdict { get; init; }

    public Bound Bound { get; init; }

    /// <summary>Empty for a proportion from 0 to 1; otherwise a unit such as "dB".</summary>
    public string Unit { get; init; } = "";

    /// <summary>The trials that held an error, where the check counts errors.</summary>
    public long? FailedTrials { get; init; }

    /// <summary>True if the interval still held the limit at the end, and the measured value decided under shared risk.</summary>
    public bool? SharedRisk { get; init; }
}

public enum Bound
{
    AtLeast,
    AtMost,
}

/// <param name="Series">The series of trials, named after its first check.</param>
/// <param name="Trials">Trial numbers, any of which can stand in the command.</param>
/// <param name="Command">Replays the first of them and saves it as SigMF.</param>
public sealed record Replay(string Series, IReadOnlyList<long> Trials, string Command);

/// <summary>The counts of trials <paramref name="FirstTrial"/> to <paramref name="FirstTrial"/> + <paramref name="Trials"/> - 1.</summary>
/// <param name="Series">The series, named after its first check.</param>
/// <param name="FirstTrial">0 except in a shard.</param>
/// <param name="Trials">How many ran.</param>
/// <param name="Counts">Integer histograms by name, each a list of [key, count] pairs.</param>
/// <param name="FailedTrials">The lowest numbers of failing trials.</param>
public sealed record SeriesEvidence(
    string Series, long FirstTrial, long Trials, IReadOnlyDictionary<string, long[][]> Counts, IReadOnlyList<long> FailedTrials)
{
    public const int MostFailedTrials = 100;

    /// <summary>[trial, rank, digest of its answers] for the trials that --resume asks again.</summary>
    public long[][]? SpotChecks { get; init; }

    /// <summary>The count at which the verdict is next looked at, if the run stopped between two looks.</summary>
    public long? NextLook { get; init; }

    /// <summary>The trial on which the receiver broke, if it did. The case is then in error whatever the counts say.</summary>
    public long? BrokeOnTrial { get; init; }

    /// <summary>Every trial before this one that failed is in <see cref="FailedTrials"/>.</summary>
    public long EndOfKnownFailures() => FailedTrials.Count < MostFailedTrials ? FirstTrial + Trials : FailedTrials[^1] + 1;
}
