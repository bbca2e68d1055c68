using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>Compares one case with its row of the baseline: each check at the case's own conditions, and then the crossing.</summary>
/// <param name="row">Of the baseline.</param>
/// <param name="options">Say how.</param>
/// <param name="judge">Of the run.</param>
/// <param name="runner">Runs trials.</param>
/// <param name="watchedRuns">Draws from the baseline's seed.</param>
internal sealed class GateStep(BaselineRow row, RunOptions options, CaseJudge judge, ITrialRunner runner, WatchedRuns watchedRuns)
{
    // Fresh trials lie apart from those of a margin search, which a baseline of the same seed has used.
    private const long FirstFreshTrial = 2_000_000_000_000;

    private readonly Baseline baseline = options.Baseline!;

    private bool IsGate => options.Purpose == Purpose.Gate;

    /// <param name="today">The case's result so far.</param>
    /// <param name="ownSearch">Its search for a margin, if it made one on the same trials as the gate would.</param>
    /// <exception cref="SearchFaultException">The receiver broke or declined.</exception>
    public CaseResult Compare(CaseResult today, SearchOutcome? ownSearch)
    {
        var axis = row.Case.Plan.MarginCheck is null ? null : row.Case.Plan.MarginAxis(today.SnrDb!.Value);
        var paired = row.Gate?.Pair(new AxisTrials(axis!, baseline.Seed, runner), baseline.Seed);

        // A check that is no rate has run for the verdict already, if there is one.
        var counted = row.Watched.Where(before => IsGate || before.Series.Checks[0] is RateCheck).ToList();
        var checkGate = new CheckGate(counted, watchedRuns, runner, row.Before.SnrDb ?? 0, baseline.ToleranceDb)
        {
            Axis = axis is null ? null : row.Case.Plan.MarginAxis(row.Before.SnrDb!.Value),
        };
        var comparison = options.IsQuick ? IfSameAtQuickLook(today, checkGate, paired) : null;
        if (comparison is null)
        {
            List<CheckChange> checks = [.. checkGate.Compare(), .. row.Watched.Except(counted).SelectMany(before => OfValues(before, today))];
            comparison = Findings.Combine(OfCrossing(today, checks, axis, paired, ownSearch), checks);
            comparison = comparison with { Replay = comparison.Replay ?? Examples(checkGate, checks) };
        }

        if (row.Before.Margin is not null && row.Gate is { } gate && !HasNoiseCheck(comparison.Checks ?? [], BaselineOutcome.Regressed))
        {
            comparison = comparison with
            {
                BaselineMarginDb = Math.Round(axis!.OriginDb - gate.BaselineCrossingDb, 3),
                BaselineReachDb = gate.BaselineReachDb,
            };
        }

        var result = IsGate ? today with { Watched = [.. checkGate.Today.Select(sent => sent.ToEvidence())] } : today;
        return CaseJudge.WithBaseline(result, comparison);
    }

    private IEnumerable<CheckChange> OfValues(WatchedTrials before, CaseResult today) =>
        CheckGate.OfValues(before, Tally.Sum(today.Evidence.Where(part => part.Series == before.Series.Name)), baseline.ToleranceDb);

    // Null if any answer has changed, or if the baseline does not say which trials were closest.
    private BaselineComparison? IfSameAtQuickLook(CaseResult today, CheckGate checkGate, PairedSearch? paired)
    {
        bool isSame = (row.Gate is null ? Findings.WithoutCrossing(row, today).Outcome == BaselineOutcome.Unchanged
            : paired?.AreClosestSame() == true)
            && checkGate.IsQuickLookSame();
        long trials = (row.Gate?.FirstLookTrials(isQuick: true) ?? 0) + checkGate.Today.Sum(sent => sent.Tally.Trials);
        string text = $"No change in a quick look: {NumberText.Count(trials, "trial")} fared as before.";
        return isSame && trials > 0 ? BaselineComparison.Of(BaselineOutcome.Unchanged, text) with { QuickTrials = trials } : null;
    }

    private BaselineComparison OfCrossing(
        CaseResult today, List<CheckChange> checks, MarginAxis? axis, PairedSearch? paired, SearchOutcome? ownSearch)
    {
        if (row.Gate is not { } gate)
        {
            return Findings.WithoutCrossing(row, today);
        }

        // A threshold that is raised against too many false alarms must cost sensitivity.
        if (row.Before.Margin is null && HasNoiseCheck(checks, BaselineOutcome.Gained))
        {
            return BaselineComparison.Of(BaselineOutcome.Unchanged, "");
        }

        bool heldNoiseChecks = CaseJudge.UnmetNoiseCheck(row.Case.Plan, row.Before.Checks) is null;
        return heldNoiseChecks && MarginStep.Barred(row.Case, today, options) is { } barred
            ? Findings.OfSearch(gate, barred, axis!)
            : Measure(today, gate, axis!, paired, ownSearch);
    }

    // The baseline's own trials decide if they can. Otherwise today's crossing does, measured as finely as the decision needs.
    private BaselineComparison Measure(CaseResult today, MarginGate gate, MarginAxis axis, PairedSearch? paired, SearchOutcome? ownSearch)
    {
        var comparison = paired?.Run(axis.LowestDb, axis.HighestDb);
        if (comparison is null)
        {
            var fresh = ownSearch is not null && (ownSearch.Crossing is not { } found || gate.IsDecided(found))
                ? ownSearch
                : axis.Search(runner, options.Seed, FirstFreshTrial, gate.FreshWidthDb).Run(gate.BaselineCrossingDb, firstStepDb: 1, gate.IsDecided);
            comparison = fresh.IsTooFlat && paired?.ErrsMoreOften() == false ? Findings.OfFlatCurve(today) : Findings.OfSearch(gate, fresh, axis);
        }

        if (comparison.Outcome != BaselineOutcome.Regressed || paired?.Examples() is not var (axisDb, numbers))
        {
            return comparison;
        }

        var (series, snrDb) = axis.At(axisDb);
        double? interfererDbm = series.Source?.Scenario.Blocker?.LevelDbm;
        return comparison with { Replay = judge.Replay.For(row.Case, series.Name, numbers, snrDb, interfererDbm, baseline.Seed) };
    }

    private Replay? Examples(CheckGate checkGate, List<CheckChange> checks) =>
        checks.Find(check => check.Outcome == BaselineOutcome.Regressed) is { } worst && checkGate.Examples(worst.Name) is var (series, trials)
            ? judge.Replay.For(row.Case, series.Name, trials, row.Before.SnrDb, seed: baseline.Seed)
            : null;

    private bool HasNoiseCheck(IEnumerable<CheckChange> checks, BaselineOutcome outcome) =>
        checks.Any(change => change.Outcome == outcome && CaseJudge.IsNoiseCheck(row.Case.Plan, change.Name));
}
