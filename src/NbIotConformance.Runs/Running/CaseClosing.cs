using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>What follows the verdicts of one group of cases: each case's margin, and its comparison with the baseline.</summary>
internal sealed class CaseClosing(RunOptions options, CaseJudge judge)
{
    // The cases of a group share their noise-only trials.
    private readonly WatchedRuns ofOwnSeed = new(options.Seed), ofBaselineSeed = new(options.Baseline?.Seed ?? 0);

    /// <summary>The final result of a closed case.</summary>
    public CaseResult Finish(CaseRun run, ITrialRunner runner)
    {
        var result = run.Judged();
        if (!run.OwnsMargin || run.HasFault)
        {
            return run.OwnsMargin ? WithoutTrials(run.Case, result) : result;
        }

        var sending = run.Case;
        try
        {
            var own = new MarginStep(run.Case, options, judge, runner, ofOwnSeed);
            result = options.Margin ? own.Measure(result) : result;
            if (options.Baseline?.RowFor(run.Case, result.SnrDb) is { } row)
            {
                sending = row.Case;
                var ownSearch = row.Case.HasSameDefinition(run.Case) ? own.Search : null;
                return new GateStep(row, options, judge, runner, ofBaselineSeed).Compare(result, ownSearch);
            }

            if (options.Purpose == Purpose.Gate && options.Baseline!.WasDeclined(run.Case.Id))
            {
                // One trial shows whether it is still declined.
                ofOwnSeed.Send(runner, [(run.Case.Plan.Series[0], 1)], result.SnrDb ?? 0);
            }

            return WithoutTrials(run.Case, result);
        }
        catch (SearchFaultException fault)
        {
            var order = fault.Order;
            double? snrDb = order.Series.HasSnr ? order.SnrDb : result.SnrDb;
            run.Close(new CaseFault(sending, order.Series.Name, order.Fault!, snrDb, order.Series.Source?.Scenario.Blocker?.LevelDbm, order.Seed));
            return WithoutTrials(run.Case, run.Judged());
        }
    }

    private CaseResult WithoutTrials(TestCase testCase, CaseResult result) =>
        CaseJudge.WithBaseline(result, options.Baseline?.CompareWithoutTrials(testCase, result, options.Purpose));
}
