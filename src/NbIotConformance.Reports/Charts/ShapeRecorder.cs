using OxyPlot;
using OxyPlot.Axes;

namespace NbIotConformance.Reports.Charts;

/// <summary>
/// Keeps what OxyPlot draws as shapes, so that one layout serves HTML and PDF, at a fraction of the size of OxyPlot's own SVG.
/// Nothing is clipped: every chart's axes hold all of its data.
/// </summary>
internal sealed class ShapeRecorder : ClippingRenderContext
{
    public const double Width = 440, Height = 230, FontSize = 12;

    public const double LineHeight = 1.2 * FontSize;

    private readonly List<Shape> shapes = [];

    /// <summary>A generous guess, since a browser picks its own font and the PDF spells out the scripts that its font lacks.</summary>
    public static double TextWidth(string line) => FontSize * line.Sum(letter => letter switch
    {
        ' ' or '.' or ',' or '-' => 0.37,
        (>= '0' and <= '9') or (>= 'a' and <= 'z' and not ('m' or 'w')) => 0.64,
        < '\u0530' or (>= '\u2000' and < '\u2300') => 1,
        _ => 5.5,
    });

    /// <param name="x">With its range and its labels' formatter set.</param>
    /// <param name="y">Likewise.</param>
    /// <param name="labelLines">The lines that the tallest label of <paramref name="x"/> takes.</param>
    public static PlotModel NewModel(Axis x, Axis y, int labelLines = 1)
    {
        double[] levels = [y.Minimum, y.Maximum, y.Minimum + (double.IsNaN(y.MajorStep) ? 0 : y.MajorStep)];
        double left = Math.Max(levels.Max(level => TextWidth(y.LabelFormatter(level))) + 8, TextWidth(x.LabelFormatter(x.Minimum)) / 2);
        double right = Math.Max(18, TextWidth(x.LabelFormatter(x.Maximum)) / 2);
        (x.Position, y.Position) = (AxisPosition.Bottom, AxisPosition.Left);
        (x.AxislineStyle, x.AxislineColor, x.TicklineColor) = (LineStyle.Solid, Palette.Muted, Palette.Muted);
        (y.MajorGridlineStyle, y.TickStyle) = (LineStyle.Solid, TickStyle.None);
        var model = new PlotModel
        {
            PlotAreaBorderThickness = new OxyThickness(0),
            Padding = new OxyThickness(2, 10, right, 2),
            PlotMargins = new OxyThickness(left, 0, 0, 10 + (labelLines * LineHeight)),
            TitlePadding = 0,
            DefaultFontSize = FontSize,
            TextColor = Palette.Muted,
        };
        foreach (var axis in new[] { x, y })
        {
            (axis.MinorTickSize, axis.MajorTickSize, axis.MajorGridlineColor) = (0, 4, Palette.Grid);
            model.Axes.Add(axis);
        }

        return model;
    }

    public static Drawing Draw(PlotModel model, double height = Height)
    {
        var recorder = new ShapeRecorder();
        ((IPlotModel)model).Update(true);
        ((IPlotModel)model).Render(recorder, new OxyRect(0, 0, Width, height));
        return new Drawing(Width, height, recorder.shapes);
    }

    /// <summary>The sample of a legend: a line, a marker, or both.</summary>
    public static Drawing Key(OxyColor colour, LineStyle line, MarkerType marker = MarkerType.None)
    {
        var recorder = new ShapeRecorder();
        if (line != LineStyle.None)
        {
            recorder.DrawLine([new(0, 6), new(26, 6)], colour, 1.5, EdgeRenderingMode.Automatic, line.GetDashArray(), LineJoin.Round);
        }

        recorder.DrawMarker(new ScreenPoint(13, 6), marker, null, 3.5, colour, colour, 1.5, EdgeRenderingMode.Automatic);
        return new Drawing(26, 12, recorder.shapes);
    }

    public static Drawing Swatch(OxyColor colour) => new(26, 12, [Area.Box(0, 1, 26, 10, colour)]);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[]? dashArray, LineJoin lineJoin)
    {
        if (points.Count > 1 && stroke.IsVisible() && thickness > 0 && points.Any(point => !point.Equals(points[0])))
        {
            // OxyPlot's gaps are too narrow to survive printing.
            shapes.Add(
                new Stroke([.. points], stroke, thickness, dashArray?.Select((length, i) => (length + (1.5 * (i % 2))) * thickness).ToArray()));
        }
    }

    public override void DrawPolygon(
        IList<ScreenPoint> points,
        OxyColor fill,
        OxyColor stroke,
        double thickness,
        EdgeRenderingMode edgeRenderingMode,
        double[]? dashArray,
        LineJoin lineJoin)
    {
        if (points.Count > 2 && fill.IsVisible())
        {
            shapes.Add(new Area([.. points], fill));
        }
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        shapes.Add(new Dot(rect.Center, rect.Width / 2, fill));

    public override void DrawText(
        ScreenPoint p,
        string text,
        OxyColor fill,
        string fontFamily,
        double fontSize,
        double fontWeight,
        double rotate,
        HorizontalAlignment halign,
        VerticalAlignment valign,
        OxySize? maxSize)
    {
        string[] lines = text.Split('\n');
        double top = p.Y - (lines.Length * LineHeight * valign switch { VerticalAlignment.Top => 0, VerticalAlignment.Middle => 0.5, _ => 1 });
        shapes.AddRange(lines.Select((line, i) => new Label(p.X, top + ((i + 0.8) * LineHeight), line, new TextStyle(FontSize, fill), halign)));
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        string[] lines = string.IsNullOrEmpty(text) ? [] : text.Split('\n');
        return lines.Length == 0 ? OxySize.Empty : new OxySize(lines.Max(TextWidth) + 2, lines.Length * LineHeight);
    }

    protected override void SetClip(OxyRect clippingRectangle)
    {
    }

    protected override void ResetClip()
    {
    }
}
