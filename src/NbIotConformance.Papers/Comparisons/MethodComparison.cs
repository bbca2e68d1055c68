using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons.Measures;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>What one case compares, and where its scores lie.</summary>
internal sealed record MethodComparison(IReadOnlyList<Metric> Metrics, IReadOnlyList<Method> Methods, Sweep Sweep, ExperimentPlan Plan)
{
    public ScoreSheet Sheet { get; } = new(Metrics, Methods);

    public void Run(Bench bench)
    {
        Plan.Run(bench, new Scores(Sheet, bench));
        ScoreSheet.CountTrial(bench);
    }

    /// <summary>One for each metric, method and point.</summary>
    public IReadOnlyList<Meter> Meters(long trials) =>
        [.. Metrics.SelectMany(metric => Enumerable.Range(0, Methods.Count).SelectMany(method => MetersOf(metric, method, trials)))];

    public IEnumerable<Meter> MetersOf(Metric metric, int method, long trials) => Sweep.Points.Select(
        (x, point) => new CellMeter(this, new Cell(metric, method, point), trials) { Method = Methods[method].Label, X = x });

    private sealed class CellMeter(MethodComparison comparison, Cell cell, long trials) : Meter(cell.Metric)
    {
        public override long? FixedTrials => trials;

        public override double? Theory =>
            comparison.Plan.Theory(Metric, cell.Method) is { } theory ? Estimate.Tidy(Metric.Show(theory(cell.Point))) : null;

        public override Measured? Read(Tally tally)
        {
            var measure = Measure.Value(Curve.Measured(Metric, cell.Method), [cell.Point]);
            return !measure.IsBrokenIn(tally) && measure.Shown(comparison.Sheet.Read(tally)) is ({ } value, var low, var high)
                ? new Measured(value, low, high)
                : null;
        }
    }
}
