using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Charts;
using OxyPlot;

namespace NbIotConformance.Reports.Sweeps;

/// <summary>One receiver's points as rows of text, under their headings.</summary>
public sealed record PointTable(string Receiver, IReadOnlyList<string> Headings, IReadOnlyList<IReadOnlyList<string>> Rows);

/// <summary>A swept case, as the terminal, the page and the picture show it.</summary>
public sealed class SweptCaseView(SweptCase swept)
{
    private const double ChartHeight = 320;

    // A guide that lies further than this from the points, and than twice their span, would squeeze the curves into a sliver.
    private const double GuideReachDb = 15;

    private readonly ILookup<bool, MetricView> byConstancy = MetricView.AllOf(swept).ToLookup(metric => metric.IsConstant);

    public string Id => PlainText.Line(swept.Id);

    public string Conditions => PlainText.Capped(swept.Conditions);

    public string AxisLabel => swept.Axis.Label;

    /// <summary>The metrics that get a chart: those that the axis can change, or else all.</summary>
    public IReadOnlyList<MetricView> Drawn => [.. byConstancy[!byConstancy[false].Any()]];

    /// <summary>The figures that are the same at every point, and then the case's notes.</summary>
    public IReadOnlyList<string> Notes => [.. byConstancy[true].Select(DescribeConstant), .. swept.Notes.Select(PlainText.Capped)];

    public IReadOnlyList<PointTable> Tables =>
        [.. Enumerable.Range(0, Drawn.Count == 0 ? 0 : Drawn[0].Curves.Count).Select(TableOf).Where(table => table.Rows.Count > 0)];

    public IReadOnlyList<Chart> Charts => [.. Drawn.Select(ChartOf)];

    internal Drawing Picture() => Slide.Draw(Id, Conditions, Charts, Notes);

    private static string Describe(PointStop stop) => stop switch
    {
        PointStop.Errors => "enough errors",
        PointStop.Trials => "trial count",
        PointStop.Broke => "receiver broke",
        _ => "interrupted",
    };

    private static string DescribeConstant(MetricView metric)
    {
        string Figure(string receiver, SweptPoint point) =>
            $"{PlainText.Line(receiver)} {metric.Describe(point.Measured)} in {NumberText.Count(point.Trials, "trial")}"
            + (point.Stop == PointStop.Trials ? "" : $" ({Describe(point.Stop)})");

        var figures = metric.Curves.Where(curve => curve.Points.Count > 0).Select(curve => Figure(curve.Receiver, curve.Points[0]));
        return $"{metric.Label} at every point{(metric.Limit is null ? "" : $", limit {metric.DescribeLimit()}")}: {string.Join("; ", figures)}.";
    }

    // A point may have several series, such as ACKs and silence, which stop apart.
    private PointTable TableOf(int line)
    {
        var curves = Drawn.Select(metric => metric.Curves[line]).ToList();
        IReadOnlyList<string> RowAt(double x)
        {
            var points = curves.ConvertAll(curve => curve.Points.FirstOrDefault(point => point.X == x));
            var series = points.OfType<SweptPoint>().DistinctBy(point => (point.Trials, point.Stop)).ToList();
            return
            [
                Numbers.Show(x),
                .. Drawn.Zip(points, (metric, point) => point is null ? NumberText.None : metric.Describe(point.Measured)),
                string.Join(" / ", series.Select(point => NumberText.Count(point.Trials))),
                string.Join(" / ", series.Select(point => Describe(point.Stop))),
            ];
        }

        var xs = curves.SelectMany(curve => curve.Points).Select(point => point.X).Distinct().Order();
        return new PointTable(
            PlainText.Capped(curves[0].Receiver), [AxisLabel, .. Drawn.Select(metric => metric.Label), "Trials", "Stopped on"],
            [.. xs.Select(RowAt)]);
    }

    private Chart ChartOf(MetricView metric, int index)
    {
        var xs = swept.Curves.SelectMany(curve => curve.Points).Select(point => point.X).ToList();
        double reach = Math.Max(swept.Axis.IsSnr ? GuideReachDb : 0, 2 * (xs.Max() - xs.Min()));
        bool IsNear(Guide guide) => guide.Value >= xs.Min() - reach && guide.Value <= xs.Max() + reach;
        var marks = Marks(isFirstMetric: index == 0).ToLookup(IsNear);
        Guide[] limit = metric.LimitHeight is { } height ? [new($"Limit {metric.DescribeLimit()}", height, false, Palette.Fail, LineStyle.Dash)] : [];

        var plot = new Plot(metric.Title, AxisLabel, metric.Title, metric.IsLogarithmic, metric.Lines);
        var places = xs.Concat(Marks(isFirstMetric: true).Where(IsNear).Select(guide => guide.Value))
            .Concat(swept.Curves.SelectMany(curve => curve.Theory).Select(point => point.X));
        var chart = LineChart.Draw(plot, [.. limit, .. marks[true]], [], new ChartFrame(ChartHeight, LinearScale.Around(places, steps: 12)));
        var farOff = marks[false].Select(guide => new LegendEntry(ShapeRecorder.Key(guide.Colour, guide.Style), $"{guide.Label}, off the scale"));
        return chart with { Legend = [.. chart.Legend, .. farOff] };
    }

    private IEnumerable<Guide> Marks(bool isFirstMetric)
    {
        if (swept.OwnX is { } own)
        {
            string label = swept.Axis.IsSnr ? $"The case's SNR, {NumberText.Snr(own)} dB" : $"The case's own value, {Numbers.Show(own)}";
            yield return new(label, own, true, Palette.Ink, LineStyle.Solid);
        }

        if (isFirstMetric && swept.IdealSnrDb is { } idealDb)
        {
            yield return new($"An ideal receiver meets the limit at {NumberText.Db(idealDb)} dB", idealDb, true, Palette.Muted, LineStyle.Dot);
        }
    }
}
