using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Runs.Gating;

/// <summary>Words what the gate found in one case, and gives the case the gravest outcome among its parts.</summary>
internal static class Findings
{
    private static readonly BaselineOutcome[] GravestFirst =
        [BaselineOutcome.Regressed, BaselineOutcome.NotCompared, BaselineOutcome.Lost, BaselineOutcome.Gained, BaselineOutcome.Unchanged];

    /// <summary>The comparison that a search on fresh trials gives.</summary>
    public static BaselineComparison OfSearch(MarginGate gate, SearchOutcome search, MarginAxis axis) => search switch
    {
        { Crossing: { } crossing } => gate.Compare(crossing) with { Measured = search.ToMargin(axis, idealSnrDb: null) },
        { IsOverRange: true } => BaselineComparison.Of(
            BaselineOutcome.Gained, $"It now meets its limit beside the strongest interferer. {search.Reason}"),
        { IsUndecided: true } => BaselineComparison.Of(BaselineOutcome.NotCompared, $"It has no margin to compare. {search.Reason}"),
        _ => BaselineComparison.Of(BaselineOutcome.Regressed, $"It had a margin in the baseline and now has none. {search.Reason}"),
    };

    /// <summary>For a curve that gave no crossing today, and no more errors than the baseline's. That never gives a case a pass.</summary>
    public static BaselineComparison OfFlatCurve(CaseResult today) => BaselineComparison.Of(
        today.Verdict == Verdict.Pass ? BaselineOutcome.NotCompared : BaselineOutcome.Unchanged,
        "Its curve is too flat to give a change in dB. On the baseline's trials it errs no more often than before.");

    /// <summary>What stands in place of the crossing where the baseline has none.</summary>
    public static BaselineComparison WithoutCrossing(BaselineRow row, CaseResult today)
    {
        var before = row.Before;
        bool couldHaveMargin = row.Case.Plan.MarginCheck is not null;

        // Counts clear a row only if a search has shown that there is nothing finer, and never give it a pass.
        bool countsSuffice = row.Watched.Count > 0 && before.NoMarginReason is not null && today.Verdict != Verdict.Pass;
        var (outcome, text) = (before.Verdict, today.Verdict) switch
        {
            _ when !before.Finished => (BaselineOutcome.NotCompared, "The baseline's run was interrupted before it finished this case."),
            (Verdict.Pass, Verdict.Fail) when before.SnrDb == today.SnrDb => (BaselineOutcome.Regressed, "It passed in the baseline and now fails."),
            (Verdict.Fail, Verdict.Pass) when before.SnrDb == today.SnrDb => (BaselineOutcome.Gained, "It failed in the baseline and now passes."),
            _ when couldHaveMargin && !countsSuffice => (BaselineOutcome.NotCompared,
                "The baseline has no margin for it, so a loss in dB cannot be seen. "
                + (before.NoMarginReason ?? "Make the baseline with `gate --record`, or with --margin.")),
            _ when row.Watched.Count == 0 && today.Checks.Count == 0 =>
                (BaselineOutcome.NotCompared, "The baseline holds no counts of it. Renew the baseline."),
            _ => (BaselineOutcome.Unchanged,
                couldHaveMargin ? "Its counts are as in the baseline, which has no margin for it." : "No worse than in the baseline."),
        };
        return BaselineComparison.Of(outcome, text);
    }

    public static BaselineComparison Combine(BaselineComparison crossing, List<CheckChange> checks)
    {
        var changed = checks.Where(check => check.Outcome != BaselineOutcome.Unchanged).OrderBy(check => Gravity(check.Outcome)).ToList();
        var outcome = changed.Select(check => check.Outcome).Append(crossing.Outcome).MinBy(Gravity);
        string ofChecks = $"At its own conditions, {Wording.And(changed.Select(check => check.ToString()))}.";
        return crossing with
        {
            Outcome = outcome,
            CrossingOutcome = outcome == crossing.Outcome ? null : crossing.Outcome,
            Checks = checks.Count > 0 ? checks : null,
            Text = changed.Count == 0 ? crossing.Text
                : crossing.Outcome == BaselineOutcome.Unchanged ? ofChecks
                : outcome == crossing.Outcome ? $"{crossing.Text} {ofChecks}"
                : $"{ofChecks} {crossing.Text}",
        };
    }

    private static int Gravity(BaselineOutcome outcome) => Array.IndexOf(GravestFirst, outcome);
}
