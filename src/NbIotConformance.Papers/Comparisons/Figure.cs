using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Papers.Comparisons.Measures;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>One metric of some methods along the sweep, with their closed forms.</summary>
internal sealed record Figure(string Title, Metric Metric, IReadOnlyList<int> Methods, bool WithTheory = true)
{
    /// <summary>The entries of `plots`, or else every metric of every method.</summary>
    public static IReadOnlyList<Figure> ReadAll(Fields keys, MethodComparison comparison)
    {
        var reader = new MeasureReader(comparison);
        int[] all = [.. Enumerable.Range(0, comparison.Methods.Count)];
        return keys.Has("plots")
            ? [.. keys.Sections("plots").Select(Read)]
            : [.. comparison.Metrics.Select(metric => new Figure(metric.Label, metric, all))];

        Figure Read(Fields plot)
        {
            var metric = reader.ReadMetric(plot.Only("title", "metric", "of", "theory"));
            return new(plot.Text("title", metric.Label), metric, plot.Has("of") ? reader.ReadMethods(plot, "of") : all, plot.Flag("theory", true));
        }
    }

    public Plot Draw(MethodComparison comparison, Jackknife trials)
    {
        var xs = comparison.Sweep.Points;
        PlotLine LineOf(string label, Func<int, (double? Value, double? Low, double? High)> at, bool theory) => new(
            label,
            [.. xs.Select((x, point) => at(point) is ({ } y, var low, var high) ? new PlotPoint(x, y, low, high) : null).OfType<PlotPoint>()],
            theory);

        var measured = Methods.Select(method =>
            LineOf(comparison.Methods[method].Label, point => Measure.Value(Curve.Measured(Metric, method), [point]).Shown(trials), theory: false));
        var known = Methods.Where(_ => WithTheory).Select(method => comparison.Plan.Theory(Metric, method) is { } theory
            ? LineOf($"{comparison.Methods[method].Label}, in theory", point => (Estimate.Tidy(Metric.Show(theory(point))), null, null), theory: true)
            : null);
        return new Plot(
            Title,
            comparison.Sweep.Axis.Label,
            Metric.ShownUnit.Length > 0 ? $"{Metric.Label}, {Metric.ShownUnit}" : Metric.Label,
            LogY: Metric is { Scale: MetricScale.Proportion, HigherIsBetter: false },
            [.. measured, .. known.OfType<PlotLine>()]);
    }
}
