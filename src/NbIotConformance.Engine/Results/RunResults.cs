using System.Text.Json.Serialization;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Engine.Results;

/// <summary>Everything that a run found: the content of results.json, and the only input of every report.</summary>
public sealed record RunResults
{
    public const int CurrentSchema = 1;

    public required int Schema { get; init; }

    /// <summary>Follows the exit code.</summary>
    public required Verdict Verdict { get; init; }

    public int ExitCode { get; init; }

    /// <summary>True only if there are no <see cref="Deviations"/> and every case is an unchanged row of a 3GPP table.</summary>
    public bool ConformanceRun { get; init; }

    /// <summary>Why this is not a conformance run, one sentence each: a replaced SNR, a user's own limits.</summary>
    public IReadOnlyList<string> Deviations { get; init; } = [];

    /// <summary>The mandatory channels and clauses that the declaration leaves with no row, one sentence each. Then there is no pass.</summary>
    public IReadOnlyList<string>? Uncovered { get; init; }

    /// <summary>False if the run was interrupted, or if it is a shard or a merge that lacks one.</summary>
    public bool Complete { get; init; } = true;

    /// <summary>What else a reader must know to weigh the verdict. Every report shows these.</summary>
    public IReadOnlyList<Reading> Notices { get; init; } = [];

    /// <summary>The topics of the notices that did not bear on this verdict, and so stand apart from it.</summary>
    [JsonIgnore]
    public IReadOnlyList<string> BackgroundTopics { get; init; } = [];

    /// <summary>The notices on what came from an earlier release. Whoever reads a stored file works them out again.</summary>
    [JsonIgnore]
    public IReadOnlyList<Reading> Provenance { get; init; } = [];

    /// <summary>When the run was taken up again, if it was.</summary>
    public IReadOnlyList<DateTimeOffset>? Resumed { get; init; }

    public string ToolVersion { get; init; } = "";

    /// <summary>The commit that the tool was built from, if it was built in a git checkout.</summary>
    public string? ToolCommit { get; init; }

    /// <summary>In results that have margins or are a gate's, the SHA-256 of their settings and cases, by which an edit shows.</summary>
    public string? Seal { get; init; }

    /// <summary>Whether the file that these were read from no longer fits its <see cref="Seal"/>.</summary>
    [JsonIgnore]
    public bool IsSealBroken { get; init; }

    /// <summary>What became of the rows of the answers file or the log, if these are the results of `score`.</summary>
    public AnswerCounts? Answers { get; init; }

    public ReceiverDescription Receiver { get; init; } = ReceiverDescription.None;

    public RunSettings Settings { get; init; } = new();

    public RunEnvironment? Environment { get; init; }

    public LabDetails? Lab { get; init; }

    /// <summary>The case files, captures, receiver files and baseline that were read.</summary>
    public IReadOnlyList<InputFile> Inputs { get; init; } = [];

    /// <summary>Each document with its version, such as "TS 36.104 V19.2.0".</summary>
    public IReadOnlyList<string> Specifications { get; init; } = [];

    /// <summary>The choices applied where the standard leaves one open.</summary>
    public IReadOnlyList<Reading> Readings { get; init; } = [];

    /// <summary>Rows of the same suites that were not part of this run. Skipped cases are in <see cref="Cases"/>.</summary>
    public IReadOnlyList<UntestedRow> NotTested { get; init; } = [];

    public required IReadOnlyList<CaseResult> Cases { get; init; }
}

public enum Verdict
{
    Pass,
    Fail,
    Inconclusive,
    Skipped,
    Error,
}

/// <summary>The question that a run answers.</summary>
public enum Purpose
{
    /// <summary>Does the receiver meet the limits?</summary>
    Conformance,

    /// <summary>Is it worse than in the baseline? No case gets a verdict on its limits.</summary>
    Gate,

    /// <summary>None: the run only records a baseline.</summary>
    Record,
}

/// <summary>How a check ends whose interval still holds the limit when its trials are spent.</summary>
public enum Decision
{
    /// <summary>It is inconclusive.</summary>
    Confident,

    /// <summary>The measured value decides (TS 36.141 V18.3.0 4.1.3).</summary>
    SharedRisk,
}

/// <param name="Spec">What was given to --receiver.</param>
/// <param name="Name">The name that the receiver gave itself.</param>
/// <param name="Version">The version that it gave.</param>
/// <param name="SampleRateHz">The rate at which it was tested.</param>
public sealed record ReceiverDescription(string Spec, string Name, string Version, int SampleRateHz)
{
    /// <summary>Starts the spec of a C# receiver that only its caller can make, so that no command can run it.</summary>
    public const string InProcessPrefix = "in-process:";

    /// <summary>Of a run in which no case asks a receiver.</summary>
    public static readonly ReceiverDescription None = new("", "", "", 0);

    /// <summary>The name that it gave itself, where --name has replaced it.</summary>
    public string? OwnName { get; init; }

    /// <summary>The form in which it got its samples. Null for plain bursts.</summary>
    public ReceiverFrontEnd? FrontEnd { get; init; }

    /// <summary>What the receiver calls itself, whatever the reports call it.</summary>
    public string SelfName() => OwnName ?? Name;

    /// <summary>The rate and the front end, as the end of a sentence.</summary>
    public string DescribeSamples() => $"{FrontEndKeys.Describe(FrontEnd)}, sampled at {NumberText.Count(SampleRateHz)} Hz";
}

public sealed record RunEnvironment(
    DateTimeOffset Started, double Seconds, int Jobs, string OperatingSystem, string Processor, string Runtime);

/// <summary>Free text from the lab file, as labelled lines in the file's order.</summary>
public sealed record LabDetails(IReadOnlyList<LabEntry> Device, IReadOnlyList<LabEntry> Laboratory)
{
    public IReadOnlyList<LabEntry>? Customer { get; init; }

    /// <summary>Of the report itself: its number, its dates and who authorised it.</summary>
    public IReadOnlyList<LabEntry>? Report { get; init; }
}

public sealed record LabEntry(string Label, string Text);

public sealed record UntestedRow(string Id, string Source, string Reason)
{
    /// <summary>False if the declaration leaves it out.</summary>
    public bool Applicable { get; init; } = true;
}
