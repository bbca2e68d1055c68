using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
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

    public Plot Draw(MethodComparison comparison, Tally tally)
    {
        SweptCurve CurveOf(int method) => SweptCurve.Read(
            comparison.Methods[method].Label,
            [.. comparison.MetersOf(Metric, method, tally.Trials).Select(meter => (meter.X!.Value, meter, tally, PointStop.Trials))]);

        var lines = SweptCurve.LinesOf([.. Methods.Select(CurveOf)]);
        return new Plot(
            Title,
            comparison.Sweep.Axis.Label,
            Metric.ShownUnit.Length > 0 ? $"{Metric.Label}, {Metric.ShownUnit}" : Metric.Label,
            LogY: Metric is { Scale: MetricScale.Proportion, HigherIsBetter: false },
            [.. lines.Where(line => WithTheory || !line.Theory)]);
    }
}
