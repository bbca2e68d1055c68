using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>A measure of error that has no limit of its own, such as a timing bias. Only its magnitude counts.</summary>
/// <param name="Name">For people.</param>
/// <param name="Unit">Of its values.</param>
/// <param name="Tolerance">The growth that a gate allows.</param>
/// <param name="In">Null if the trials give none.</param>
public sealed record WatchedFigure(string Name, string Unit, double Tolerance, Func<Tally, Estimate?> In);

/// <summary>Independent trials of one sort, numbered from 0, and the checks that their tally decides.</summary>
/// <param name="Stream">Names the random numbers. Series with one stream and the same limits are the same trials, and run once.</param>
/// <param name="Checks">The first gives the series its name, and its margin if it has an SNR.</param>
/// <param name="Run">Scores one trial into the bench's tally. It is called from many threads and keeps no state.</param>
public sealed record TrialSeries(string Stream, IReadOnlyList<Check> Checks, Action<Bench> Run)
{
    public string Name => Checks[0].Name;

    /// <summary>False for noise-only trials, which serve every SNR.</summary>
    public bool HasSnr { get; init; } = true;

    /// <summary>The work of one trial, in milliseconds of signal times antennas. It balances shards.</summary>
    public double Cost { get; init; } = 1;

    /// <summary>What its trials are drawn from. Null if <see cref="Run"/> makes its own.</summary>
    public TrialSource? Source { get; internal init; }

    /// <summary>Null if the receiver under test answers.</summary>
    public Responder? Responder { get; init; }

    /// <summary>What a sweep draws of it. Null for its checks alone.</summary>
    public Func<IReadOnlyList<Meter>>? Meters { get; init; }

    /// <summary>What a gate watches besides the checks.</summary>
    public IReadOnlyList<WatchedFigure> Figures { get; init; } = [];

    public string Identity => $"{Stream} {string.Join(' ', Checks.Select(check => FormattableString.Invariant($"{check.Name}={check.Limit}")))}";

    public long TrialCap => Checks.Max(check => check.TrialCap);

    /// <summary>A series whose trials the bench draws, so that <paramref name="score"/> only asks and counts.</summary>
    public static TrialSeries Of(TrialSource source, IReadOnlyList<Check> checks, Action<Bench> score) =>
        new(source.Stream, checks, score) { Source = source, HasSnr = source.HasSignal, Cost = source.Scenario.Cost * source.BlockStarts };

    /// <summary>
    /// The count of trials at which the verdict is next looked at. It depends on this series' own counts alone,
    /// so a run stops at the same place on any number of threads and in any company.
    /// </summary>
    /// <param name="trials">The count at the latest look.</param>
    /// <param name="isDecided">A series that is decided goes on in small steps, while another series of its case is still open.</param>
    public long NextLook(long trials, bool isDecided = false)
    {
        long step = Checks.Max(check => check.LookStep);
        return isDecided ? trials + step : Math.Min(TrialCap, trials + Math.Max(step, trials / 16));
    }

    /// <summary>Whether its verdict is clear at a look, or its cap is reached.</summary>
    public bool IsDecided(Tally tally)
    {
        if (tally.Trials == 0 || tally.Trials >= TrialCap)
        {
            return tally.Trials > 0;
        }

        var verdicts = Checks.Select(check => check.Decide(tally)).ToList();
        return verdicts.Contains(Verdict.Fail) || verdicts.All(verdict => verdict == Verdict.Pass);
    }
}
