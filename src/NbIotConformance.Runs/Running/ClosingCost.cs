using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Forecasting;
using NbIotConformance.Runs.Gating;

namespace NbIotConformance.Runs.Running;

/// <summary>What the margins and the gate of one group of cases are expected to take, for a receiver that has not changed.</summary>
internal sealed class ClosingCost(RunOptions options)
{
    // The cases of a group send their noise-only trials once.
    private readonly HashSet<string> recorded = [], compared = [], changed = [];

    public Workload Of(TestCase testCase)
    {
        var ofMargin = options.Margin ? OfMargin(testCase) : default;
        return options.Baseline?.RowFor(testCase, options.SnrDb ?? testCase.Plan.SnrDb) is { } row ? ofMargin.Plus(OfGate(row)) : ofMargin;
    }

    /// <summary>What the gate takes if it must send all the trials that the baseline holds of a case.</summary>
    public Workload IfChanged(TestCase testCase)
    {
        if (options.Baseline?.RowFor(testCase, options.SnrDb ?? testCase.Plan.SnrDb) is not { } row)
        {
            return default;
        }

        var plan = row.Case.Plan;
        var watched = row.Watched.Where(before => changed.Add(before.Series.Identity))
            .Select(before => Workload.OfTrial(plan, before.Series).Times(CheckGate.FullLook(before)));
        long ofSearch = (row.Before.Margin ?? row.Before.WatchedCrossing)?.Curve.Sum(point => point.Trials) ?? 0;
        return Workload.Sum(watched).Plus(Workload.OfTrial(plan, plan.Series[0]).Times(ofSearch));
    }

    private static Workload OfRequests(CasePlan plan, double requests)
    {
        var trial = Workload.OfTrial(plan, plan.Series[0]);
        return trial.Times(requests / Math.Max(1, trial.Requests));
    }

    private Workload OfMargin(TestCase testCase)
    {
        // A verdict that passes has run all the noise-only trials that a gate needs.
        var plan = testCase.Plan;
        var watched = MarginStep.WatchedSeries(testCase, options)
            .Where(series => (series.HasSnr || options.Purpose == Purpose.Record) && recorded.Add(series.Identity))
            .Select(series => Workload.OfTrial(plan, series).Times(WatchedTrials.CountFor(series)));
        long ofSearch = plan.MarginCheck is null ? 0 : MarginCost.SearchRequests(plan.Series[0], MarginStep.WidthDb(options));
        return Workload.Sum(watched).Plus(OfRequests(plan, ofSearch));
    }

    private Workload OfGate(BaselineRow row)
    {
        var plan = row.Case.Plan;
        bool isQuick = options.IsQuick && (row.Gate is null || row.Gate.FirstLookTrials() is not null);
        var watched = row.Watched
            .Where(before => (options.Purpose == Purpose.Gate || before.Series.Checks[0] is RateCheck) && compared.Add(before.Series.Identity))
            .Select(before => Workload.OfTrial(plan, before.Series).Times(CheckGate.FirstLook(before, isQuick)));
        return Workload.Sum(watched).Plus(OfRequests(plan, MarginCost.GateRequests(plan.Series[0], row.Gate, isQuick)));
    }
}
