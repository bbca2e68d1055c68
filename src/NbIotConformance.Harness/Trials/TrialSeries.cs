using NbIotConformance.Harness.Statistics;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Trials;

/// <summary>Independent trials of one sort, numbered from 0, and the checks that their tally decides.</summary>
/// <param name="Stream">Names the random numbers. Series with one stream and the same limits are the same trials, and run once.</param>
/// <param name="Checks">The first gives the series its name, and its margin if it has an SNR.</param>
/// <param name="Run">Makes one trial and scores it into the trial's tally. It is called from many threads and keeps no state.</param>
internal sealed record TrialSeries(string Stream, IReadOnlyList<Check> Checks, Action<Trial> Run)
{
    public string Name => Checks[0].Name;

    /// <summary>False for noise-only trials, which serve every SNR.</summary>
    public bool HasSnr { get; init; } = true;

    /// <summary>The work of one trial, in milliseconds of signal times antennas. It balances shards.</summary>
    public double Cost { get; init; } = 1;

    /// <summary>
    /// The turns at which a block may start. An export cannot follow HARQ feedback, so it holds the block of each turn as a part of its own,
    /// and scoring picks its way through them by the answers.
    /// </summary>
    public int Parts { get; init; } = 1;

    public string Identity => $"{Stream} {string.Join(' ', Checks.Select(check => FormattableString.Invariant($"{check.Name}={check.Limit}")))}";

    public long TrialCap => Checks.Max(check => check.TrialCap);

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
