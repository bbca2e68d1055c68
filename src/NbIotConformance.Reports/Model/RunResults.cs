namespace NbIotConformance.Reports.Model;

/// <summary>Everything that a run found: the content of results.json, and the only input of every report.</summary>
internal sealed record RunResults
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

    /// <summary>False if the run was interrupted, or if it is a shard or a merge that lacks one.</summary>
    public bool Complete { get; init; } = true;

    public string ToolVersion { get; init; } = "";

    public ReceiverDescription Receiver { get; init; } = new("", "", "", 0);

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

internal enum Verdict
{
    Pass,
    Fail,
    Inconclusive,
    Skipped,
    Error,
}

/// <param name="Spec">What was given to --receiver.</param>
/// <param name="Name">The name that the receiver gave itself.</param>
/// <param name="Version">The version that it gave.</param>
/// <param name="SampleRateHz">The rate at which it was tested.</param>
internal sealed record ReceiverDescription(string Spec, string Name, string Version, int SampleRateHz);

/// <summary>The options that decide a run's counts and its exit code.</summary>
internal sealed record RunSettings
{
    public long Seed { get; init; } = 1;

    /// <summary>The trials of each check, if they were fixed in advance.</summary>
    public long? Trials { get; init; }

    /// <summary>The SNR that replaced those of the cases.</summary>
    public double? SnrDb { get; init; }

    public bool AllowSkips { get; init; }

    public bool Margin { get; init; }

    /// <summary>The baseline's file name, if the run was gated.</summary>
    public string? Baseline { get; init; }

    public double? ToleranceDb { get; init; }

    public Shard? Shard { get; init; }
}

/// <param name="Index">From 1.</param>
/// <param name="Count">The number of parts.</param>
/// <param name="CaseIds">The cases of the whole run, in order.</param>
internal sealed record Shard(int Index, int Count, IReadOnlyList<string> CaseIds);

internal sealed record RunEnvironment(
    DateTimeOffset Started, double Seconds, int Jobs, string OperatingSystem, string Processor, string Runtime);

/// <summary>Free text from the lab file, as labelled lines in the file's order.</summary>
internal sealed record LabDetails(IReadOnlyList<LabEntry> Device, IReadOnlyList<LabEntry> Laboratory);

internal sealed record LabEntry(string Label, string Text);

internal sealed record InputFile(string Name, string Sha256);

internal sealed record Reading(string Topic, string Text);

internal sealed record UntestedRow(string Id, string Source, string Reason);
