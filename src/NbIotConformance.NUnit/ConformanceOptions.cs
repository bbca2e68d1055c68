using NbIotConformance.Library;

namespace NbIotConformance.NUnit;

/// <summary>How to run a case. The defaults are those of <c>nbiot run</c>.</summary>
public sealed record ConformanceOptions
{
    /// <summary>The seed of all random numbers.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>The trials run at once, each job with its own instance of the receiver.</summary>
    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Exactly this many trials for each check, in place of stopping once the verdict is clear.</summary>
    public long? Trials { get; init; }

    /// <summary>Whether to find the SNR at which the limit is just met, which takes many more trials.</summary>
    public bool Margin { get; init; }

    /// <summary>A YAML file of what the base station supports, as for <c>--declare</c>, or null for none.</summary>
    public string? DeclarationFile { get; init; }

    /// <summary>Whether the measured value decides a check that is still open at its trial cap, as with <c>--decision shared-risk</c>.</summary>
    public bool SharedRisk { get; init; }

    /// <summary>How long the receiver may take over one reply.</summary>
    public TimeSpan Timeout { get; init; } = new Runner().Timeout;

    /// <summary>Where to write results.json and the reports, or null for none. Give each case its own folder.</summary>
    public string? ReportFolder { get; init; }

    /// <summary>Whether to judge conformance, to gate a change, or to record a baseline.</summary>
    public RunMode Mode { get; init; }

    /// <summary>The results file, or its folder, that the receiver must not fall behind. A gate needs one.</summary>
    public string? BaselineFile { get; init; }

    /// <summary>The loss against the baseline that is allowed, or null for the one that the baseline was recorded for.</summary>
    public double? ToleranceDb { get; init; }

    /// <summary>What is tested, such as a commit. <c>nbiot history</c> names the results by it.</summary>
    public string? Label { get; init; }

    /// <summary>The library's runner with these settings, to run several cases together, with progress and cancellation.</summary>
    public Runner ToRunner()
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Jobs, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(Trials ?? 1, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(Seed);
        return new()
        {
            Seed = Seed,
            Jobs = Jobs,
            Trials = Trials,
            Margin = Margin,
            DeclarationFile = DeclarationFile,
            SharedRisk = SharedRisk,
            Timeout = Timeout,
            ReportFolder = ReportFolder,
            Mode = Mode,
            BaselineFile = BaselineFile,
            ToleranceDb = ToleranceDb,
            Label = Label,
        };
    }
}
