using OxyPlot;

namespace NbIotConformance.Reports.Charts;

/// <summary>Power over time and frequency.</summary>
/// <param name="Columns">For each stretch of time, the level in each band in dB, lowest first.</param>
/// <param name="TimeMs">Of all columns together.</param>
/// <param name="FrequencyKhz">Of all bands together.</param>
/// <param name="Marks">The things in it that are named.</param>
public sealed record Spectrogram(IReadOnlyList<double[]> Columns, Interval TimeMs, Interval FrequencyKhz, IReadOnlyList<SpectrogramMark> Marks);

/// <param name="Number">Shown alone where there is no room for the name.</param>
/// <param name="Name">A word or two.</param>
/// <param name="TimeMs">Where it lies.</param>
/// <param name="FrequencyKhz">The same.</param>
/// <param name="IsAnalysed">Picks its colour.</param>
public sealed record SpectrogramMark(string Number, string Name, Interval TimeMs, Interval FrequencyKhz, bool IsAnalysed);

/// <summary>Draws a spectrogram with a frame around each mark, and its name above.</summary>
internal sealed class SpectrogramChart
{
    private const double Width = 1180, PlotHeight = 300, Left = 48, Right = 20, Bottom = 22, RangeDb = 70;
    private const int LabelRows = 4;

    private static readonly TextStyle Text = new(ShapeRecorder.FontSize, Palette.Muted);
    private static readonly OxyColor Analysed = Palette.Line(1), Skipped = Palette.Muted;

    private readonly Spectrogram data;
    private readonly OxyRect area = new(Left, (LabelRows * ShapeRecorder.LineHeight) + 8, Width - Left - Right, PlotHeight);
    private readonly List<Shape> shapes = [];

    private SpectrogramChart(Spectrogram data) => this.data = data;

    public static Chart Draw(Spectrogram data)
    {
        var chart = new SpectrogramChart(data);
        var (lowDb, highDb) = chart.AddImage();
        chart.AddAxes();
        chart.AddMarks();
        LegendEntry[] legend =
        [
            new(ShapeRecorder.Swatch(Palette.Accent), $"The strongest; white is {NumberText.Decimals(highDb - lowDb, 0)} dB lower"),
            new(ShapeRecorder.Key(Analysed, LineStyle.Solid), "Recovered"),
            new(ShapeRecorder.Key(Skipped, LineStyle.Dash), "Not analysed"),
        ];
        return new(
            "Spectrogram", "Time, ms", "Frequency in the capture as it is stored, kHz", new(Width, chart.area.Bottom + Bottom, chart.shapes), legend);
    }

    private static double Share(double value, Interval range) => Math.Clamp((value - range.Lowest) / (range.Highest - range.Lowest), 0, 1);

    private static IEnumerable<(double Value, string Text)> Ticks(Interval range, int steps)
    {
        var scale = LinearScale.Around([range.Lowest, range.Highest], steps);
        return scale.Ticks.Where(tick => tick >= range.Lowest && tick <= range.Highest).Select(tick => (tick, scale.TickText(tick)));
    }

    private double X(double ms) => area.Left + (area.Width * Share(ms, data.TimeMs));

    private double Y(double khz) => area.Bottom - (area.Height * Share(khz, data.FrequencyKhz));

    private (double LowDb, double HighDb) AddImage()
    {
        double[] sorted = [.. data.Columns.SelectMany(column => column).Order()];
        double highDb = sorted[^1], lowDb = Math.Clamp(sorted[sorted.Length / 4], highDb - RangeDb, highDb - 6);
        int rows = data.Columns[0].Length;
        var pixels = new OxyColor[data.Columns.Count, rows];
        foreach (var (x, column) in data.Columns.Index())
        {
            for (int row = 0; row < rows; row++)
            {
                double share = Share(column[row], new(lowDb, highDb));
                pixels[x, rows - 1 - row] = OxyColor.Interpolate(OxyColors.White, Palette.Accent, share * Math.Sqrt(share));
            }
        }

        shapes.Add(new Raster(area, OxyImage.Create(pixels, ImageFormat.Png).GetData()));
        return (lowDb, highDb);
    }

    private void AddAxes()
    {
        shapes.Add(new Stroke([area.TopLeft, area.TopRight, area.BottomRight, area.BottomLeft, area.TopLeft], Palette.Rule, 1));
        foreach (var (ms, text) in Ticks(data.TimeMs, 12))
        {
            shapes.Add(Stroke.Between(X(ms), area.Bottom, X(ms), area.Bottom + 4, Palette.Muted, 1));
            shapes.Add(new Label(X(ms), area.Bottom + 17, text, Text, HorizontalAlignment.Center));
        }

        foreach (var (khz, text) in Ticks(data.FrequencyKhz, 8))
        {
            shapes.Add(Stroke.Between(area.Left - 4, Y(khz), area.Left, Y(khz), Palette.Muted, 1));
            shapes.Add(new Label(area.Left - 7, Y(khz) + 4, text, Text, HorizontalAlignment.Right));
        }
    }

    // Each label takes the highest row that has room. Where names do not all fit, numbers stand for them.
    private void AddMarks()
    {
        var named = Place(mark => $"{mark.Number} {mark.Name}");
        var labels = named.Count == data.Marks.Count ? named : Place(mark => mark.Number);
        foreach (var mark in data.Marks)
        {
            var (left, right) = (X(mark.TimeMs.Lowest) - 1.5, X(mark.TimeMs.Highest) + 1.5);
            var (top, bottom) = (Y(mark.FrequencyKhz.Highest) - 1.5, Y(mark.FrequencyKhz.Lowest) + 1.5);
            ScreenPoint[] frame = [new(left, top), new(right, top), new(right, bottom), new(left, bottom), new(left, top)];
            shapes.Add(new Stroke(frame, mark.IsAnalysed ? Analysed : Skipped, 1.2, mark.IsAnalysed ? null : [4, 3]));
            if (labels.TryGetValue(mark, out var label))
            {
                shapes.Add(Stroke.Between(left, top, left, label.Y - 9, OxyColor.FromAColor(110, mark.IsAnalysed ? Analysed : Skipped), 0.8));
                shapes.Add(label);
            }
        }
    }

    private Dictionary<SpectrogramMark, Label> Place(Func<SpectrogramMark, string> textOf)
    {
        var (labels, freeFrom) = (new Dictionary<SpectrogramMark, Label>(), new double[LabelRows]);
        foreach (var mark in data.Marks.OrderBy(mark => mark.TimeMs.Lowest))
        {
            double width = 0.8 * ShapeRecorder.TextWidth(textOf(mark)), x = Math.Min(X(mark.TimeMs.Lowest) + 1, Width - width);

            // A label goes under the one before it, so that its line crosses no text.
            int row = Array.FindIndex(freeFrom, free => free <= x);
            if (row >= 0)
            {
                freeFrom[row] = x + width + 4;
                labels[mark] = new Label(x, (row + 1) * ShapeRecorder.LineHeight, textOf(mark), Text);
            }
        }

        return labels;
    }
}
