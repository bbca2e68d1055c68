using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>Which cases and trials a run, or one shard of it, takes on.</summary>
internal static class RunPlan
{
    /// <summary>The cases in groups that share noise-only trials. A group runs together, with its trials shuffled.</summary>
    public static List<List<CaseRun>> Groups(RunOptions options, CaseJudge judge)
    {
        var cases = options.ApplicableCases.ToList();
        var (index, count) = options.Shard ?? (1, 1);
        bool withMargins = options.Margin || options.Baseline is not null;

        // Fixed trials are shared out by number, so every shard has every case. Otherwise the cases are shared out.
        TrialRange? range = options.Trials is { } trials ? RangeOf(trials, index, count) : null;
        var owned = range is null ? ShareByCost(cases, index, count, withMargins) : ShareInTurn(cases, index, count);
        var withWork = cases.Where(testCase => range?.Count > 0 || (owned.Contains(testCase.Id) && (range is null || withMargins)));

        var seriesRuns = new Dictionary<string, SeriesRun>();
        SeriesRun RunOf(TrialSeries series, TestCase testCase)
        {
            seriesRuns.TryAdd(series.Identity, new SeriesRun(series, judge.SnrOf(testCase) ?? 0, range));
            return seriesRuns[series.Identity];
        }

        CaseRun Start(TestCase testCase)
        {
            var ofVerdict = options.Purpose == Purpose.Conformance ? testCase.Plan.Series : [];
            return new(testCase, [.. ofVerdict.Select(series => RunOf(series, testCase))], judge) { OwnsMargin = owned.Contains(testCase.Id) };
        }

        return GroupsOf(withWork).ConvertAll(group => group.ConvertAll(Start));
    }

    /// <summary>The rows that do not apply, and those that have vanished since the baseline. The first shard reports them.</summary>
    public static List<CaseResult> ResultsWithoutTrials(RunOptions options, CaseJudge judge)
    {
        // A narrower declaration must not hide a row from the gate.
        CaseResult Exempt(TestCase testCase) => options.Purpose == Purpose.Gate && options.Baseline!.Ran(testCase.Id)
            ? judge.Unmeasured(testCase) with
            {
                Baseline = BaselineComparison.Of(
                    BaselineOutcome.NotCompared, "It ran in the baseline, and today's declaration leaves it out. Renew the baseline."),
            }
            : judge.Unmeasured(testCase);

        var exempt = options.Selection.Cases.Where(testCase => !Applicability.Applies(testCase, options.Declaration));
        return options.Shard is { Index: > 1 } ? [] : [.. exempt.Select(Exempt), .. options.Baseline?.Vanished(options.Selection) ?? []];
    }

    private static TrialRange RangeOf(long trials, int index, int count)
    {
        long first = trials * (index - 1) / count, end = trials * index / count;
        return new TrialRange(first, end - first);
    }

    private static List<List<TestCase>> GroupsOf(IEnumerable<TestCase> cases) =>
        [.. cases.GroupBy(SharedTrials).Select(group => group.ToList())];

    private static string SharedTrials(TestCase testCase) =>
        (testCase.Plan.Series.FirstOrDefault(series => !series.HasSnr) ?? testCase.Plan.Series[0]).Identity;

    private static HashSet<string> ShareInTurn(List<TestCase> cases, int index, int count) =>
        [.. cases.Where((_, place) => place % count == index - 1).Select(testCase => testCase.Id)];

    // Costliest first, each to the shard with the least so far. It depends on the cases alone, so every shard finds the same split.
    private static HashSet<string> ShareByCost(List<TestCase> cases, int index, int count, bool withMargins)
    {
        if (count == 1)
        {
            return ShareInTurn(cases, index, count);
        }

        // With more shards than groups, sharing noise-only trials saves less than it costs in idle machines.
        var groups = GroupsOf(cases);
        var parts = count > groups.Count ? [.. groups.SelectMany(group => group).Select(testCase => new List<TestCase> { testCase })] : groups;
        var loads = new double[Math.Min(count, parts.Count)];
        var mine = new HashSet<string>();
        foreach (var part in parts.OrderByDescending(part => CostOf(part, withMargins)))
        {
            int lightest = Array.IndexOf(loads, loads.Min());
            loads[lightest] += CostOf(part, withMargins);
            if (lightest == index - 1)
            {
                mine.UnionWith(part.Select(testCase => testCase.Id));
            }
        }

        return mine;
    }

    private static double CostOf(List<TestCase> group, bool withMargins)
    {
        double ofVerdicts = group.SelectMany(testCase => testCase.Plan.Series).DistinctBy(series => series.Identity)
            .Sum(series => series.Cost * series.Checks.Max(check => check.UsualTrials));
        var searched = group.Select(testCase => testCase.Plan).Where(plan => withMargins && plan.MarginCheck is not null);
        return ofVerdicts + searched.Sum(plan => MarginCost.SearchRequests(plan.Series[0]) * (plan.Scenario?.Cost ?? plan.Series[0].Cost));
    }
}
