using System.Text.Json.Serialization;

namespace NbIotConformance.Engine.Results;

/// <summary>The options that decide a run's counts and its exit code.</summary>
public sealed record RunSettings
{
    public const long DefaultSeed = 1;

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public Purpose Purpose { get; init; }

    /// <summary>True if a gate went on only in rows where the trials closest to the receiver's threshold had changed.</summary>
    public bool? Quick { get; init; }

    /// <summary>What was tested, such as a commit.</summary>
    public string? Label { get; init; }

    public long Seed { get; init; } = DefaultSeed;

    /// <summary>Set if the seed came from the system's generator: true if it stayed secret until the last trial, else false.</summary>
    public bool? RandomSeed { get; init; }

    public Decision Decision { get; init; }

    public Declaration? Declaration { get; init; }

    /// <summary>The KEY=VALUE texts of --set.</summary>
    public IReadOnlyList<string>? Set { get; init; }

    /// <summary>How many cases were selected, in all shards together.</summary>
    public int? Cases { get; init; }

    /// <summary>The trials of each check, if they were fixed in advance.</summary>
    public long? Trials { get; init; }

    /// <summary>The SNR that replaced those of the cases.</summary>
    public double? SnrDb { get; init; }

    public bool AllowSkips { get; init; }

    public bool Margin { get; init; }

    /// <summary>The baseline's file name, if the run was gated.</summary>
    public string? Baseline { get; init; }

    /// <summary>The version of the tool that made the baseline.</summary>
    public string? BaselineVersion { get; init; }

    /// <summary>The command that records the baseline anew.</summary>
    public string? RenewCommand { get; init; }

    /// <summary>The rate and the front end with which the baseline was made, if they are not this run's.</summary>
    public string? BaselineFrontEnd { get; init; }

    /// <summary>Of the gate, or of the gate that the margins were made for.</summary>
    public double? ToleranceDb { get; init; }

    /// <summary>The processor on which the baseline was made, if it is not this run's.</summary>
    public string? BaselineProcessor { get; init; }

    /// <summary>The version of the tool that made the export, if these are the results of `score`.</summary>
    public string? ExportVersion { get; init; }

    /// <summary>Set if these are the results of a station's log.</summary>
    public PlaybackSettings? Playback { get; init; }

    public Shard? Shard { get; init; }
}

/// <param name="WithoutHarq">The cases that allow retransmissions and were played without them.</param>
public sealed record PlaybackSettings(IReadOnlyList<string> WithoutHarq)
{
    /// <summary>What was taken off every arrival time in the log.</summary>
    public double CableDelayUs { get; init; }

    /// <summary>What was taken off every time in the log.</summary>
    public long ShiftFrames { get; init; }
}

/// <param name="Index">From 1.</param>
/// <param name="Count">The number of parts.</param>
/// <param name="CaseIds">The cases of the whole run, in order.</param>
public sealed record Shard(int Index, int Count, IReadOnlyList<string> CaseIds);
