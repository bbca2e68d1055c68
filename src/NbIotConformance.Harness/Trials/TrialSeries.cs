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

    public string Identity => $"{Stream} {string.Join(' ', Checks.Select(check => FormattableString.Invariant($"{check.Name}={check.Limit}")))}";

    public long TrialCap => Checks.Max(check => check.TrialCap);

    /// <summary>
    /// The first count of trials above <paramref name="trials"/> at which the verdict is looked at.
    /// These counts are fixed in advance, so a run stops at the same place on any number of threads.
    /// </summary>
    public long NextLook(long trials)
    {
        long step = Checks.Max(check => check.LookStep);
        long look = 0;
        while (look <= trials)
        {
            look += Math.Max(step, look / 16);
        }

        return Math.Min(look, TrialCap);
    }

    /// <summary>Whether a run that stops once the verdict is clear stops here.</summary>
    public bool IsDecided(Tally tally)
    {
        if (tally.Trials >= TrialCap)
        {
            return true;
        }

        if (tally.Trials == 0 || NextLook(tally.Trials - 1) != tally.Trials)
        {
            return false;
        }

        var verdicts = Checks.Select(check => check.Decide(tally)).ToList();
        return verdicts.Contains(Verdict.Fail) || verdicts.All(verdict => verdict == Verdict.Pass);
    }
}
