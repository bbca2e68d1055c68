using OxyPlot;

namespace NbIotConformance.Reports.Charts;

/// <summary>A picture that SVG and PDF both paint. The origin is at the top left, and y points down.</summary>
public sealed record Drawing(double Width, double Height, IReadOnlyList<Shape> Shapes);

public abstract record Shape;

/// <summary>An open line. Its dashes are lengths, on and off in turn.</summary>
internal sealed record Stroke(IReadOnlyList<ScreenPoint> Points, OxyColor Colour, double Thickness, double[]? Dashes = null) : Shape
{
    public static Stroke Between(double x0, double y0, double x1, double y1, OxyColor colour, double thickness = 0.5) =>
        new([new(x0, y0), new(x1, y1)], colour, thickness);
}

internal sealed record Area(IReadOnlyList<ScreenPoint> Points, OxyColor Fill) : Shape
{
    public static Area Box(double x, double y, double width, double height, OxyColor fill) =>
        new([new(x, y), new(x + width, y), new(x + width, y + height), new(x, y + height)], fill);
}

internal sealed record Dot(ScreenPoint Centre, double Radius, OxyColor Fill) : Shape;

/// <summary>One line of text whose baseline is at <paramref name="Y"/>.</summary>
internal sealed record Label(double X, double Y, string Text, TextStyle Style, HorizontalAlignment Align = HorizontalAlignment.Left) : Shape;

/// <summary>A PNG image, stretched over a rectangle. Only SVG paints it.</summary>
internal sealed record Raster(OxyRect Place, byte[] Png) : Shape;

/// <summary>A drawing inside another.</summary>
internal sealed record Inset(double X, double Y, double Scale, Drawing Drawing) : Shape;

internal sealed record TextStyle(double Size, OxyColor Colour, bool Bold = false);

/// <summary>A plot with its words kept apart, so that each format can wrap them and none is clipped.</summary>
public sealed record Chart(string Title, string XLabel, string YLabel, Drawing Drawing, IReadOnlyList<LegendEntry> Legend)
{
    /// <summary>How to read it, where that would crowd the legend.</summary>
    public string Note { get; init; } = "";
}

public sealed record LegendEntry(Drawing Key, string Text);
