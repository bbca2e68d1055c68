using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>What follows a case's verdict: the search for its margin, and the comparison with the baseline.</summary>
/// <param name="run">A closed case.</param>
/// <param name="options">Say what is wanted.</param>
/// <param name="judge">Of the run.</param>
/// <param name="runner">Runs trials.</param>
internal sealed class MarginStep(CaseRun run, RunOptions options, CaseJudge judge, ITrialRunner runner)
{
    // A search takes its trials from here on, so that they are fresh and can still be replayed by number.
    // The gate's fresh trials lie apart from those, which a baseline of the same seed has used.
    private const long FirstSearchTrial = 1_000_000_000_000, FirstGateTrial = 2_000_000_000_000;

    private double SnrDb => judge.SnrOf(run.Case)!.Value;

    private MarginAxis Axis => run.Case.Plan.MarginAxis(SnrDb);

    /// <summary>The case's final result.</summary>
    public CaseResult Finish()
    {
        var result = run.Judged();
        return !run.OwnsMargin ? result
            : run.HasFault || run.Case.Plan.MarginCheck is null ? Compared(result)
            : WithMargin(result);
    }

    private CaseResult WithMargin(CaseResult result)
    {
        var own = options.Margin ? Barred(result) : null;
        try
        {
            own ??= options.Margin ? OwnSearch() : null;
        }
        catch (SearchFaultException fault)
        {
            return Broken(run.Case, fault.Order);
        }

        double? idealSnrDb = run.Case.FadesPerBlock || Axis is not SnrAxis ? null : run.Case.IdealSnrDb;
        var measured = result with { Margin = own?.ToMargin(Axis, idealSnrDb), NoMarginReason = own?.Reason };
        if (options.Baseline?.GateFor(run.Case, SnrDb) is not { } gate)
        {
            return Compared(measured);
        }

        var asGated = options.Baseline.AsGated(run.Case);
        try
        {
            return Compared(measured, Barred(result) is { } barred ? Baseline.Compare(gate, barred, Axis) : Gate(gate, asGated, own));
        }
        catch (SearchFaultException fault)
        {
            return Broken(asGated, fault.Order);
        }
    }

    private CaseResult Compared(CaseResult result, BaselineComparison? ofMargins = null) =>
        CaseJudge.WithBaseline(result, options.Baseline?.Compare(run.Case, result, ofMargins));

    private CaseResult Broken(TestCase testCase, TrialOrder order)
    {
        run.Close(new CaseFault(testCase, order.Series.Name, order.Fault!, order.SnrDb, order.Series.Source?.Scenario.Blocker?.LevelDbm, order.Seed));
        return Compared(run.Judged());
    }

    // The search starts from the case's own SNR, so --snr changes the margin's reference and nothing else.
    private SearchOutcome OwnSearch()
    {
        double widthDb = MarginSearch.WidthFor(options.Baseline?.ToleranceDb ?? options.ToleranceDb);
        double startDb = Axis is SnrAxis ? run.Case.Plan.SnrDb!.Value : Axis.OriginDb;
        return Axis.Search(runner, options.Seed, FirstSearchTrial, widthDb).Run(startDb, firstStepDb: 3);
    }

    // The baseline's own trials decide if they can. Otherwise today's margin does, measured as finely as the decision needs.
    private BaselineComparison Gate(MarginGate gate, TestCase asGated, SearchOutcome? own)
    {
        var (axis, seed) = (asGated.Plan.MarginAxis(SnrDb), options.Baseline!.Seed);
        var paired = gate.Pair(new AxisTrials(axis, seed, runner), seed);
        var comparison = paired?.Run(axis.LowestDb, axis.HighestDb);
        if (comparison is null)
        {
            bool ownDecides = own is not null && asGated.HasSameDefinition(run.Case) && (own.Crossing is not { } found || gate.IsDecided(found));
            var fresh = ownDecides
                ? own!
                : axis.Search(runner, options.Seed, FirstGateTrial, gate.FreshWidthDb).Run(gate.BaselineCrossingDb, firstStepDb: 1, gate.IsDecided);
            comparison = Baseline.Compare(gate, fresh, Axis);
        }

        if (comparison.Outcome != BaselineOutcome.Regressed || paired?.Examples() is not var (axisDb, numbers))
        {
            return comparison;
        }

        var (series, snrDb) = axis.At(axisDb);
        return comparison with { Replay = judge.Replay.For(asGated, series.Name, numbers, snrDb, series.Source?.Scenario.Blocker?.LevelDbm, seed) };
    }

    private SearchOutcome? Barred(CaseResult result)
    {
        // A shard holds too few of the noise-only trials to decide them, so it searches, and the merge judges.
        bool holdsPartOfTrials = options is { Trials: not null, Shard.Count: > 1 };
        var unmet = CaseJudge.UnmetNoiseCheck(run.Case.Plan, result.Checks);
        return unmet is null || (unmet.Verdict == Verdict.Inconclusive && holdsPartOfTrials)
            ? null
            : new SearchOutcome(null, CaseJudge.WhyNoMargin(unmet)) { IsUndecided = unmet.Verdict == Verdict.Inconclusive };
    }
}
