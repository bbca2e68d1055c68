using NbIotConformance.Engine.Margins;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;

namespace NbIotConformance.Reports.Histories;

/// <summary>One row's margin against the labels of a history, with its interval and its changes.</summary>
internal sealed class HistoryChart
{
    private const double Width = ShapeRecorder.Width, Height = 170, Left = 36, Right = Width - 8, Top = 8, Bottom = Height - 22;
    private const int MostLabels = 4, LongestLabel = 14, MostDots = 40, MostInLegend = 6;

    private static readonly TextStyle Text = new(ShapeRecorder.FontSize, Palette.Muted);

    private readonly LinearScale scale;
    private readonly int count;

    private HistoryChart(IEnumerable<HistoryPoint> points, int count) => (scale, this.count) = (
        LinearScale.Around(
            points.SelectMany(point => new[] { point.MarginDb!.Value - Reach(point), point.MarginDb.Value + Reach(point) }), steps: 4), count);

    /// <summary>Null if no point has a margin.</summary>
    public static Chart? Draw(
        string id, List<(int Number, HistoryPoint Point)> points, List<HistoryChange> changes, IReadOnlyList<HistoryEntry> entries)
    {
        var measured = points.FindAll(pair => pair.Point.MarginDb is not null);
        if (measured.Count == 0)
        {
            return null;
        }

        var chart = new HistoryChart(measured.Select(pair => pair.Point), entries.Count);
        var marks = changes.Select(change => Stroke.Between(chart.X(change.Number), Top, chart.X(change.Number), Bottom, ColourOf(change), 1.2));
        var legend = changes.TakeLast(MostInLegend).Select(change =>
            new LegendEntry(ShapeRecorder.Key(ColourOf(change), LineStyle.Solid), $"{change.Kind.Word} at {PlainText.Shortened(change.Label, 40)}"));
        return new Chart(id, "", "Margin (dB)", new Drawing(Width, Height, [.. chart.Axes(entries), .. chart.Line(measured), .. marks]), [.. legend]);
    }

    private static double Reach(HistoryPoint point) => Math.Max(0.05, CrossingFit.Z95 * point.ErrorDb);

    private static OxyColor ColourOf(HistoryChange change) => change.Kind.Tone == Tone.Good ? Palette.Pass : Palette.Fail;

    private double X(double number) => Left + ((Right - Left) * (number - 0.5) / count);

    private double Y(double db) => Bottom - ((Bottom - Top) * scale.Fraction(db));

    private IEnumerable<Shape> Axes(IReadOnlyList<HistoryEntry> entries)
    {
        foreach (double tick in scale.Ticks)
        {
            yield return Stroke.Between(Left, Y(tick), Right, Y(tick), Math.Abs(tick) < scale.Step / 2 ? Palette.Ink : Palette.Rule);
            yield return new Label(Left - 6, Y(tick) + 4, scale.TickText(tick), Text, HorizontalAlignment.Right);
        }

        // Each label stands in the middle of an equal part of the axis, so that none overlap.
        int labels = Math.Min(MostLabels, count);
        foreach (int number in Enumerable.Range(0, labels).Select(part => 1 + (int)((part + 0.5) * count / labels)))
        {
            yield return Stroke.Between(X(number), Bottom, X(number), Bottom + 4, Palette.Muted);
            yield return new Label(
                X(number), Height - 4, PlainText.Shortened(entries[number - 1].Label, LongestLabel), Text, HorizontalAlignment.Center);
        }
    }

    private IEnumerable<Shape> Line(List<(int Number, HistoryPoint Point)> points)
    {
        // Of a level stretch only the ends are drawn, which keeps the page small for hundreds of unchanged gates.
        List<ScreenPoint> Along(int side)
        {
            var all = points.ConvertAll(pair => new ScreenPoint(X(pair.Number), Y(pair.Point.MarginDb!.Value + (side * Reach(pair.Point)))));
            return [.. all.Where((at, i) => i == 0 || i == all.Count - 1 || all[i - 1].Y != at.Y || all[i + 1].Y != at.Y)];
        }

        yield return new Area([.. Along(1), .. Enumerable.Reverse(Along(-1))], OxyColor.FromAColor(40, Palette.Accent));
        yield return new Stroke(Along(0), Palette.Accent, 1.6);
        foreach (var (number, point) in points.Count <= MostDots ? points : [])
        {
            yield return new Dot(new(X(number), Y(point.MarginDb!.Value)), 2.6, Palette.Accent);
        }
    }
}
