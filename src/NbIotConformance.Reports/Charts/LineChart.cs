using NbIotConformance.Engine.Results;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NbIotConformance.Reports.Charts;

/// <summary>A straight line across a chart: a limit, or an SNR of note.</summary>
internal sealed record Guide(string Label, double Value, bool Vertical, OxyColor Colour, LineStyle Style);

/// <summary>What charts that stand side by side share. The scale must hold all their points and guides.</summary>
internal sealed record ChartFrame(double Height, LinearScale Across);

/// <summary>Draws lines with their confidence bands, and guides.</summary>
internal sealed class LineChart
{
    private const int MostMarkedPoints = 30, MostPoints = 500, MostDecades = 9, BandOpacity = 40;

    private const string LooseKey = "Fewer trials", BandKey = "95 % interval", FloorKey = "0, or off the scale";

    private static readonly Dictionary<string, string> Meanings = new()
    {
        [LooseKey] = "Faint dots have few trials.",
        [BandKey] = "The band is the interval of each point.",
        [FloorKey] = "A cross is a point with no error.",
    };

    private static readonly MarkerType[] Markers = [MarkerType.Circle, MarkerType.Square, MarkerType.Triangle, MarkerType.Diamond, MarkerType.Plus];
    private static readonly LineStyle[] Dashes = [LineStyle.Solid, LineStyle.Dash, LineStyle.DashDot, LineStyle.Dot, LineStyle.LongDash];

    private readonly PlotModel model;
    private readonly Axis x, y;
    private readonly List<LegendEntry> legend = [];
    private bool hasBand, hasLoosePoints, hasFloor;

    private LineChart(Plot plot, IReadOnlyList<Guide> guides, IEnumerable<PlotPoint> loose, LinearScale? across)
    {
        var points = plot.Lines.SelectMany(line => Drawable(line.Points)).Concat(loose.Select(point => new PlotPoint(point.X, point.Y))).ToList();
        var levels = guides.Where(guide => !guide.Vertical).Select(guide => guide.Value);
        var heights = points.SelectMany(point => new[] { point.Y, point.High ?? point.Y }).Concat(levels);
        var places = points.Select(point => point.X).Concat(guides.Where(guide => guide.Vertical).Select(guide => guide.Value));
        x = (across ?? LinearScale.Around(places, steps: 7)).ToAxis();
        x.MajorStep *= Math.Ceiling(Crowding(x));
        x.MajorGridlineStyle = LineStyle.Solid;
        y = plot.LogY ? Logarithmic(heights) : LinearScale.Around(heights.Concat(points.Select(point => point.Low ?? point.Y))).ToAxis();
        model = ShapeRecorder.NewModel(x, y);
    }

    public static Chart Draw(Plot plot) => Draw(plot, [], []);

    /// <param name="plot">A line without points keeps its colour and marker from the others, and is left out of the legend.</param>
    /// <param name="guides">Drawn under the lines.</param>
    /// <param name="loose">For each line, further points of few trials, which it does not run through.</param>
    /// <param name="frame">Null for the usual height, and an axis that suits this plot alone.</param>
    public static Chart Draw(Plot plot, IReadOnlyList<Guide> guides, IReadOnlyList<IReadOnlyList<PlotPoint>> loose, ChartFrame? frame = null)
    {
        var chart = new LineChart(plot, guides, loose.SelectMany(Drawable), frame?.Across);
        var lines = plot.Lines.Select((line, index) => (Line: line with { Points = [.. Drawable(line.Points)] }, Index: index))
            .Where(entry => entry.Line.Points.Count > 0).ToList();

        // The more bands lie on one another, the fainter each is.
        byte opacity = (byte)Math.Clamp(70 / Math.Max(1, lines.Count(entry => entry.Line.Points[0].Low is not null)), 6, BandOpacity);
        lines.ForEach(entry => chart.AddBand(entry.Line, OxyColor.FromAColor(opacity, Palette.Line(entry.Index))));
        var guideKeys = guides.Where(guide => LinearScale.CanShow(guide.Value)).Select(chart.AddGuide).ToList();
        lines.ForEach(entry => chart.AddLoosePoints(loose.ElementAtOrDefault(entry.Index) ?? [], entry.Index));
        lines.ForEach(entry => chart.AddLine(entry.Line, StyleIndex(plot, entry.Index)));
        chart.AddNotes(lines.Count == 1 ? Palette.Line(lines[0].Index) : Palette.Muted);
        return new Chart(
            PlainText.Capped(plot.Title),
            PlainText.Capped(plot.XLabel),
            plot.YLabel == plot.Title ? "" : PlainText.Capped(plot.YLabel),
            ShapeRecorder.Draw(chart.model, frame?.Height ?? ShapeRecorder.Height),
            [.. chart.legend, .. guideKeys]);
    }

    /// <summary>The same, with only the lines and guides in the legend, and the rest in a note.</summary>
    public static Chart WithNote(Plot plot, IReadOnlyList<Guide> guides, IReadOnlyList<IReadOnlyList<PlotPoint>> loose)
    {
        var chart = Draw(plot, guides, loose);
        var notes = chart.Legend.Where(entry => Meanings.ContainsKey(entry.Text) && !plot.Lines.Any(line => line.Label == entry.Text)).ToList();
        return chart with { Legend = [.. chart.Legend.Except(notes)], Note = string.Join(' ', notes.Select(entry => Meanings[entry.Text])) };
    }

    /// <summary>A theory labelled "LS, in theory" takes the colour of the line "LS".</summary>
    private static int StyleIndex(Plot plot, int index) => plot.Lines.Index()
        .Where(other => plot.Lines[index].Theory && plot.Lines[index].Label.StartsWith(other.Item.Label + ",", StringComparison.Ordinal))
        .Select(other => other.Index).FirstOrDefault(index);

    private static IEnumerable<PlotPoint> Drawable(IReadOnlyList<PlotPoint> points)
    {
        int stride = 1 + (points.Count / MostPoints);
        return points.Where((point, i) => i % stride == 0 || i == points.Count - 1)
            .Where(point => LinearScale.CanShow(point.X) && LinearScale.CanShow(point.Y));
    }

    /// <summary>The width of a label over the room between two ticks.</summary>
    private static double Crowding(Axis axis)
    {
        double[] ticks = [axis.Minimum, axis.Minimum + axis.MajorStep, axis.Maximum];
        double width = ticks.Max(tick => ShapeRecorder.TextWidth(axis.LabelFormatter(tick)));
        return (width + 8) * (axis.Maximum - axis.Minimum) / axis.MajorStep / Math.Max(100, ShapeRecorder.Width - 60 - (2 * width));
    }

    private static LogarithmicAxis Logarithmic(IEnumerable<double> values)
    {
        var decades = values.Where(value => value > 1e-100 && LinearScale.CanShow(value)).Select(Math.Log10).DefaultIfEmpty(0).ToList();
        double top = Math.Ceiling(decades.Max() - 1e-9), bottom = Math.Max(top - MostDecades, Math.Floor(decades.Min() - 0.1));
        return new LogarithmicAxis
        {
            // A tick exactly at an end of the axis would be dropped.
            Minimum = 0.999 * Math.Pow(10, bottom),
            Maximum = 1.001 * Math.Pow(10, top),
            IntervalLength = 0.8 * ShapeRecorder.Height / Math.Max(2, top - bottom),
            LabelFormatter = value =>
                bottom < -4 ? $"1e{NumberText.Decimals(Math.Log10(value), 0)}" : NumberText.Decimals(value, NumberText.DecimalsFor(value, 1)),
        };
    }

    private DataPoint Inside(double across, double up) => new(across, double.IsNaN(up) ? y.Minimum : Math.Clamp(up, y.Minimum, y.Maximum));

    private void AddBand(PlotLine line, OxyColor tint)
    {
        var bounded = line.Points.Where(point => point.Low is not null && point.High is not null).ToList();
        if (bounded.Count == 0)
        {
            return;
        }

        hasBand = true;
        var outline = bounded.Select(point => Inside(point.X, point.High!.Value))
            .Concat(Enumerable.Reverse(bounded).Select(point => Inside(point.X, point.Low!.Value)));
        if (bounded.Count == 1)
        {
            model.Series.Add(Series(outline, tint, LineStyle.Solid, thickness: 8));
            return;
        }

        var band = new OxyPlot.Annotations.PolygonAnnotation { Fill = tint, Layer = OxyPlot.Annotations.AnnotationLayer.BelowSeries };
        band.Points.AddRange(outline);
        model.Annotations.Add(band);
    }

    private LegendEntry AddGuide(Guide guide)
    {
        DataPoint[] ends = guide.Vertical
            ? [new(guide.Value, y.Minimum), new(guide.Value, y.Maximum)]
            : [Inside(x.Minimum, guide.Value), Inside(x.Maximum, guide.Value)];
        model.Series.Add(Series(ends, guide.Colour, guide.Style, thickness: 1.2));
        return new LegendEntry(ShapeRecorder.Key(guide.Colour, guide.Style), guide.Label);
    }

    private void AddLine(PlotLine line, int index)
    {
        var colour = Palette.Line(index);
        var marker = line.Theory || line.Points.Count > MostMarkedPoints ? MarkerType.None : Markers[index % Markers.Length];
        var style = line.Theory ? Dashes[1 + (index % (Dashes.Length - 1))] : Dashes[marker == MarkerType.None ? index % Dashes.Length : 0];

        // A logarithmic axis has no place for 0: the line breaks there, and a cross on the axis shows that the point was measured.
        bool Below(PlotPoint point) => y is LogarithmicAxis && point.Y < y.Minimum;
        var series = Series(line.Points.Select(point => Below(point) ? DataPoint.Undefined : Inside(point.X, point.Y)), colour, style, 1.6);
        model.Series.Add(Marked(series, marker));
        if (marker != MarkerType.None && line.Points.Any(Below))
        {
            hasFloor = true;
            var floor = line.Points.Where(Below).Select(point => new DataPoint(point.X, y.Minimum));
            model.Series.Add(Marked(Series(floor, colour, LineStyle.None, 0), MarkerType.Cross));
        }

        legend.Add(new LegendEntry(ShapeRecorder.Key(colour, style, marker), PlainText.Shortened(line.Label, 200)));
    }

    private void AddLoosePoints(IReadOnlyList<PlotPoint> points, int index)
    {
        hasLoosePoints |= points.Count > 0;
        var series = Series(Drawable(points).Select(point => Inside(point.X, point.Y)), Faint(Palette.Line(index)), LineStyle.None, 0);
        (series.MarkerType, series.MarkerFill, series.MarkerSize) = (MarkerType.Circle, series.Color, 1.8);
        model.Series.Add(series);
    }

    private void AddNotes(OxyColor colour)
    {
        if (hasLoosePoints)
        {
            legend.Add(new LegendEntry(new Drawing(26, 12, [new Dot(new(13, 6), 2, Faint(colour))]), LooseKey));
        }

        if (hasBand)
        {
            legend.Add(new LegendEntry(ShapeRecorder.Swatch(OxyColor.FromAColor(BandOpacity, colour)), BandKey));
        }

        if (hasFloor)
        {
            legend.Add(new LegendEntry(ShapeRecorder.Key(colour, LineStyle.None, MarkerType.Cross), FloorKey));
        }
    }

    private static OxyColor Faint(OxyColor colour) => OxyColor.FromAColor(130, colour);

    private static LineSeries Series(IEnumerable<DataPoint> points, OxyColor colour, LineStyle style, double thickness)
    {
        var series = new LineSeries { Color = colour, LineStyle = style, StrokeThickness = thickness };
        series.Points.AddRange(points);
        return series;
    }

    private static LineSeries Marked(LineSeries series, MarkerType marker)
    {
        (series.MarkerType, series.MarkerFill, series.MarkerStroke) = (marker, series.Color, series.Color);
        (series.MarkerSize, series.MarkerStrokeThickness) = (marker is MarkerType.Circle or MarkerType.Square ? 2.6 : 3.4, 1.5);
        return series;
    }
}
