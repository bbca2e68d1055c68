using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>A run of times that recurs on the frame clock.</summary>
/// <param name="PeriodMs">It divides the 1024 frames.</param>
/// <param name="FirstMs">From the start of a period.</param>
/// <param name="LengthMs">It may run on into the next period.</param>
internal sealed record ClockWindow(int PeriodMs, int FirstMs, int LengthMs)
{
    // The longest nprach-Periodicity of formats 0 and 1 (TS 36.331).
    private const int LongestPeriodMs = 2560;

    // By how much the best window's log-likelihood must beat the best of as many windows of pure chance.
    private const double LeastEvidence = 3;

    public int LastMs => (FirstMs + LengthMs - 1) % PeriodMs;

    /// <summary>The window of start times that best parts the failed trials from the others, or null if none stands out.</summary>
    public static ClockWindow? Fit(IReadOnlyList<(int StartMs, bool Failed)> trials)
    {
        (ClockWindow? Window, double Evidence) best = (null, LeastEvidence);
        int failures = trials.Count(trial => trial.Failed);
        for (int periodMs = FrameClock.FrameMs; periodMs <= LongestPeriodMs; periodMs *= 2)
        {
            var phases = trials.GroupBy(trial => trial.StartMs % periodMs).OrderBy(group => group.Key)
                .Select(group => (Ms: group.Key, Trials: group.Count(), Failures: group.Count(trial => trial.Failed))).ToList();
            double chance = LogLikelihood(failures, trials.Count) + (2 * Math.Log(phases.Count));
            foreach (var (first, start) in phases.Index().Where(phase => phase.Item.Failures > 0))
            {
                (int Trials, int Failures) inside = default;
                for (int taken = 0; taken < phases.Count - 1; taken++)
                {
                    var end = phases[(first + taken) % phases.Count];
                    inside = (inside.Trials + end.Trials, inside.Failures + end.Failures);
                    double evidence = LogLikelihood(inside.Failures, inside.Trials)
                        + LogLikelihood(failures - inside.Failures, trials.Count - inside.Trials) - chance;
                    if (evidence > best.Evidence && (long)inside.Failures * trials.Count > (long)failures * inside.Trials)
                    {
                        best = (new(periodMs, start.Ms, 1 + ((end.Ms - start.Ms + periodMs) % periodMs)), evidence);
                    }
                }
            }
        }

        return best.Window;
    }

    public bool Contains(int timeMs) => Since(timeMs) < LengthMs;

    /// <summary>From a time to the window's next start. It is 0 inside the window.</summary>
    public int RoomAfter(int timeMs) => Contains(timeMs) ? 0 : PeriodMs - Since(timeMs);

    /// <summary>Of the trials that start inside it, or outside.</summary>
    public (long Failures, long Trials) Count(IEnumerable<(int StartMs, bool Failed)> trials, bool inside)
    {
        var chosen = trials.Where(trial => Contains(trial.StartMs) == inside).ToList();
        return (chosen.Count(trial => trial.Failed), chosen.Count);
    }

    // Of a binomial count at its own rate.
    private static double LogLikelihood(int failures, int trials) => Term(failures, trials) + Term(trials - failures, trials);

    private static double Term(int count, int trials) => count == 0 ? 0 : count * Math.Log((double)count / trials);

    private int Since(int timeMs) => (((timeMs - FirstMs) % PeriodMs) + PeriodMs) % PeriodMs;
}
