using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Runs;

/// <summary>Which cases and trials a run, or one shard of it, takes on.</summary>
internal static class RunPlan
{
    // A margin search takes about this many times the signal trials of a verdict.
    private const int MarginCostFactor = 50;

    /// <summary>The cases in groups that share noise-only trials. A group runs together, with its trials shuffled.</summary>
    public static List<List<CaseRun>> Groups(RunOptions options)
    {
        var (index, count) = options.Shard ?? (1, 1);
        var groups = options.Selection.Cases.GroupBy(SharedTrials).Select(group => group.ToList()).ToList();
        bool withMargins = options.Margin || options.Baseline is not null;
        (long First, long Count)? range = null;
        if (options.Trials is { } trials)
        {
            long first = trials * (index - 1) / count;
            range = (first, (trials * index / count) - first);
        }
        else
        {
            groups = ShareOf(groups, index, count, withMargins);
        }

        // With ranges of trials every shard has every case, and each margin is left to one of them.
        var owners = options.Selection.Cases.Index().ToDictionary(pair => pair.Item.Id, pair => range is null ? index : (pair.Index % count) + 1);
        var shared = new Dictionary<string, SeriesRun>();
        SeriesRun RunOf(TestCase testCase, TrialSeries series) =>
            shared.TryGetValue(series.Identity, out var run)
                ? run
                : shared[series.Identity] = new SeriesRun(series, options.SnrOf(testCase) ?? 0, range);

        bool OwnsMargin(TestCase testCase) => owners[testCase.Id] == index;
        bool HasWork(TestCase testCase) => range?.Count != 0 || (withMargins && OwnsMargin(testCase));
        CaseRun Start(TestCase testCase) =>
            new(testCase, options.SnrOf(testCase), [.. testCase.Plan.Series.Select(series => RunOf(testCase, series))], OwnsMargin(testCase));

        return [.. groups.Select(group => group.Where(HasWork).Select(Start).ToList()).Where(group => group.Count > 0)];
    }

    private static string SharedTrials(TestCase testCase) =>
        (testCase.Plan.Series.FirstOrDefault(series => !series.HasSnr) ?? testCase.Plan.Series[0]).Identity;

    // Costliest first, each to the shard with the least so far. It depends on the cases alone, so every shard finds the same split.
    private static List<List<TestCase>> ShareOf(List<List<TestCase>> groups, int index, int count, bool withMargins)
    {
        double CostOf(List<TestCase> group) => group.SelectMany(testCase => testCase.Plan.Series).DistinctBy(series => series.Identity)
            .Sum(series => series.Cost * series.Checks.Max(check => check.UsualTrials) * (withMargins && series.HasSnr ? MarginCostFactor : 1));

        // With more shards than groups, sharing saves less than it costs in idle machines.
        var parts = count > groups.Count ? [.. groups.SelectMany(group => group).Select(testCase => new List<TestCase> { testCase })] : groups;
        var loads = new double[Math.Min(count, parts.Count)];
        var mine = new HashSet<string>();
        foreach (var part in count == 1 ? parts : [.. parts.OrderByDescending(CostOf)])
        {
            int lightest = Array.IndexOf(loads, loads.Min());
            loads[lightest] += count == 1 ? 0 : CostOf(part);
            mine.UnionWith(lightest == index - 1 ? part.Select(testCase => testCase.Id) : []);
        }

        return [.. groups.Select(group => group.Where(testCase => mine.Contains(testCase.Id)).ToList())];
    }
}
