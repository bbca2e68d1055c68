using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Gating;

/// <summary>Says of each check and figure of a series whether it has changed beyond chance since a baseline.</summary>
internal static class CheckComparer
{
    // A suite of fifty rows has about a hundred checks, and an unchanged receiver may trip it in 1 % of runs. Exact tests use less than that.
    private const double TripRisk = 1e-4, ChangeRisk = 1e-3;
    private const double FigureSigmas = 4;

    // Chance was ruled out at the case's own SNR, so the test at the tolerance need only tell a small loss from a large one.
    private const double ToleranceRisk = 0.01;

    // Paired trials show the smallest rise in false alarms, and no SNR measures it. So this stands for the tolerance.
    private const double AllowedFalseAlarmFactor = 1.25;

    // Far inside its limit, a value may double and mean nothing.
    private const double SmallestShareOfLimit = 0.1;

    /// <summary>Whether all that both hold of the same trials is the same.</summary>
    public static bool IsSame(WatchedTrials before, WatchedTrials today)
    {
        var checks = WatchedTrials.RateChecks(today.Series).ToList();
        bool IsSameIn(long trial) => checks.TrueForAll(check => before.ErrorsIn(check, trial) == today.ErrorsIn(check, trial))
            && (before.AnswersIn(trial) is not { } answers || answers == today.AnswersIn(trial));
        bool areCountsSame = before.KnownTrials >= today.Tally.Trials
            ? Trials(today.Tally.Trials).All(IsSameIn)
            : checks.TrueForAll(check => before.Tally.Histogram(check.Name).SequenceEqual(today.Tally.Histogram(check.Name)));
        return areCountsSame && OfFigures(before, today).All(change => change.Outcome == BaselineOutcome.Unchanged);
    }

    /// <param name="check">One of the series.</param>
    /// <param name="before">The baseline's trials.</param>
    /// <param name="today">The same trials today.</param>
    /// <param name="eased">Gives them with the tolerance added to their SNR. Null if they have none.</param>
    public static CheckChange OfRate(RateCheck check, WatchedTrials before, WatchedTrials today, Func<WatchedTrials>? eased)
    {
        double rateBefore = check.RateIn(before.Tally).Value, rateToday = check.RateIn(today.Tally).Value;
        bool IsOverTolerance() => eased is null
            ? rateToday > AllowedFalseAlarmFactor * rateBefore
            : PValueOfMoreErrors(check, eased(), before) < ToleranceRisk;
        double pWorse = PValueOfMoreErrors(check, today, before);
        var outcome = pWorse < TripRisk && IsOverTolerance() ? BaselineOutcome.Regressed
            : pWorse < ChangeRisk ? BaselineOutcome.Lost
            : PValueOfMoreErrors(check, before, today) < ChangeRisk ? BaselineOutcome.Gained
            : BaselineOutcome.Unchanged;
        return new CheckChange(check.Name, outcome, check.ValueOf(rateBefore), check.ValueOf(rateToday), Unit: "", today.Tally.Trials)
        {
            Unpaired = before.KnownTrials < WatchedTrials.CountFor(before.Series) ? true : null,
        };
    }

    /// <summary>For a check that is no rate, such as a PAPR or an EVM.</summary>
    public static CheckChange OfValue(CheckResult before, CheckResult today, double toleranceDb)
    {
        var outcome = (before.Verdict, today.Verdict) switch
        {
            _ when before.Value is not null && today.Value is null => BaselineOutcome.NotCompared,
            (Verdict.Pass, Verdict.Fail) => BaselineOutcome.Regressed,
            (Verdict.Fail, Verdict.Pass) => BaselineOutcome.Gained,
            _ when SureLossDb(before, today) > toleranceDb => BaselineOutcome.Regressed,
            _ when SureLossDb(today, before) > toleranceDb => BaselineOutcome.Gained,
            _ => BaselineOutcome.Unchanged,
        };
        return new CheckChange(today.Name, outcome, before.Value, today.Value, today.Unit, today.Trials);
    }

    public static IEnumerable<CheckChange> OfFigures(WatchedTrials before, WatchedTrials today)
    {
        foreach (var figure in today.Series.Figures)
        {
            if (figure.In(before.Tally) is { } then && figure.In(today.Tally) is { } now)
            {
                double growth = Math.Abs(now.Value) - Math.Abs(then.Value);
                double least = Math.Max(figure.Tolerance, FigureSigmas * double.Hypot(then.StandardError, now.StandardError));
                var outcome = growth > least ? BaselineOutcome.Regressed : growth < -least ? BaselineOutcome.Gained : BaselineOutcome.Unchanged;
                yield return new(figure.Name, outcome, Math.Round(then.Value, 3), Math.Round(now.Value, 3), figure.Unit, today.Tally.Trials);
            }
        }
    }

    private static IEnumerable<long> Trials(long count) => Enumerable.Range(0, (int)count).Select(trial => (long)trial);

    private static double PValueOfMoreErrors(RateCheck check, WatchedTrials more, WatchedTrials fewer)
    {
        long pairs = Math.Min(more.KnownTrials, fewer.KnownTrials);
        return pairs >= Math.Min(more.Tally.Trials, fewer.Tally.Trials) && pairs >= WatchedTrials.CountFor(more.Series)
            ? ChangeTests.Paired(Trials(pairs).Select(trial => more.ErrorsIn(check, trial) - fewer.ErrorsIn(check, trial)))
            : ChangeTests.Unpaired(check.TrialsByErrors(more.Tally), check.TrialsByErrors(fewer.Tally));
    }

    // The loss between the nearest ends of the two intervals. A value that is not in dB is taken for an amplitude.
    private static double? SureLossDb(CheckResult better, CheckResult worse)
    {
        var (lower, higher) = worse.Bound == Bound.AtMost ? (better, worse) : (worse, better);
        double? low = lower.High ?? lower.Value, high = higher.Low ?? higher.Value;
        if (worse.Unit.StartsWith("dB", StringComparison.Ordinal))
        {
            return high - low;
        }

        double floor = SmallestShareOfLimit * Math.Abs(worse.Limit);
        return (low, high) is (double from, double to) && to > floor ? 20 * Math.Log10(to / Math.Max(floor, from)) : null;
    }
}
