using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>What to sweep, and how.</summary>
public sealed record SweepOptions(CaseSelection Selection, IReadOnlyList<ReceiverSource> Receivers)
{
    public const long DefaultErrors = 100;

    /// <summary>What to call the first receivers, in place of their own names.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <summary>The SNRs, or the one at which <see cref="Over"/> is swept. Null to find a range, or with a key to keep the case's.</summary>
    public Sweep? Snr { get; init; }

    /// <summary>A key of the cases, with its values. Null for a sweep of the SNR.</summary>
    public Sweep? Over { get; init; }

    public long Seed { get; init; } = RunSettings.DefaultSeed;

    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>A point stops once each of its rates has this many trials with an error. Null for exactly <see cref="MostTrials"/>.</summary>
    public long? Errors { get; init; } = DefaultErrors;

    /// <summary>Of one point. Null for a number that suits the case.</summary>
    public long? MostTrials { get; init; }

    /// <summary>Told what is being measured, about once a second or more often.</summary>
    public Action<string>? Working { get; init; }

    /// <summary>Given each case as it ends.</summary>
    public Action<SweptCase>? Finished { get; init; }
}
