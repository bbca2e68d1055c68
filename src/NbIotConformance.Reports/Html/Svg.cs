using System.Net;
using System.Text;
using NbIotConformance.Reports.Charts;
using OxyPlot;

namespace NbIotConformance.Reports.Html;

/// <summary>A drawing as inline SVG. It has no ids, so any number can share a page. report.css sets the font.</summary>
internal static class Svg
{
    /// <param name="drawing">The picture.</param>
    /// <param name="description">What a screen reader says; without it the picture is decoration.</param>
    public static string Of(Drawing drawing, string description)
    {
        string role = description.Length > 0 ? $"role=\"img\" aria-label=\"{WebUtility.HtmlEncode(description)}\"" : "aria-hidden=\"true\"";
        return $"<svg viewBox=\"0 0 {Number(drawing.Width)} {Number(drawing.Height)}\" {role}>{Elements(drawing, isFile: false)}</svg>";
    }

    /// <summary>A file of its own. Office programs know neither style sheets nor colours with an alpha channel, so it has plain attributes.</summary>
    public static string FileOf(Drawing drawing, string title)
    {
        var (width, height) = (Number(drawing.Width), Number(drawing.Height));
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" "
            + $"font-family=\"Arial, Helvetica, sans-serif\"><title>{WebUtility.HtmlEncode(title)}</title>{Elements(drawing, isFile: true)}</svg>\n";
    }

    private static string Elements(Drawing drawing, bool isFile)
    {
        var svg = new StringBuilder();

        // Neighbours of one style, such as grid lines, bars and markers, share a path.
        string? open = null;
        foreach (var shape in drawing.Shapes)
        {
            string? style = Style(shape, isFile);
            svg.Append(open is not null && style != open ? "\"/>" : "").Append(style is not null && style != open ? $"<path {style} d=\"" : "");
            svg.Append(Content(shape, isFile));
            open = style;
        }

        return svg.Append(open is null ? "" : "\"/>").ToString();
    }

    private static string? Style(Shape shape, bool isFile) => shape switch
    {
        Stroke stroke => $"fill=\"none\" {Paint("stroke", stroke.Colour, isFile)} stroke-width=\"{Number(stroke.Thickness)}\""
            + (stroke.Dashes is null ? "" : $" stroke-dasharray=\"{string.Join(' ', stroke.Dashes.Select(Number))}\""),
        Area area => Paint("fill", area.Fill, isFile),
        _ => null,
    };

    private static string Content(Shape shape, bool isFile) => shape switch
    {
        Stroke stroke => Outline(stroke.Points),
        Area area => Outline(area.Points) + "z",
        Dot dot => $"<circle cx=\"{Number(dot.Centre.X)}\" cy=\"{Number(dot.Centre.Y)}\" r=\"{Number(dot.Radius)}\" "
            + $"{Paint("fill", dot.Fill, isFile)}/>",
        Label label => $"<text x=\"{Number(label.X)}\" y=\"{Number(label.Y)}\"{Anchor(label.Align)}{(isFile ? Font(label.Style) : "")}>"
            + $"{WebUtility.HtmlEncode(label.Text)}</text>",
        Raster raster => $"<image x=\"{Number(raster.Place.Left)}\" y=\"{Number(raster.Place.Top)}\" width=\"{Number(raster.Place.Width)}\" "
            + $"height=\"{Number(raster.Place.Height)}\" preserveAspectRatio=\"none\" "
            + $"href=\"data:image/png;base64,{Convert.ToBase64String(raster.Png)}\"/>",
        Inset inset => $"<g transform=\"translate({Number(inset.X)} {Number(inset.Y)}) scale({Number(inset.Scale)})\">"
            + $"{Elements(inset.Drawing, isFile)}</g>",
        _ => throw new NotSupportedException($"A chart cannot hold a {shape.GetType().Name}."),
    };

    private static string Anchor(HorizontalAlignment align) =>
        align switch { HorizontalAlignment.Center => " text-anchor=\"middle\"", HorizontalAlignment.Right => " text-anchor=\"end\"", _ => "" };

    private static string Outline(IEnumerable<ScreenPoint> points) =>
        "M" + string.Join(' ', points.Select(point => $"{Number(point.X)},{Number(point.Y)}"));

    private static string Font(TextStyle style) =>
        $" font-size=\"{Number(style.Size)}\" fill=\"{Colour(style.Colour)}\"{(style.Bold ? " font-weight=\"bold\"" : "")}";

    private static string Paint(string attribute, OxyColor colour, bool isFile) => isFile && colour.A < 255
        ? $"{attribute}=\"{Colour(OxyColor.FromAColor(255, colour))}\" {attribute}-opacity=\"{NumberText.Decimals(colour.A / 255.0, 2)}\""
        : $"{attribute}=\"{Colour(colour)}\"";

    private static string Colour(OxyColor colour) =>
        "#" + Convert.ToHexStringLower(colour.A == 255 ? [colour.R, colour.G, colour.B] : [colour.R, colour.G, colour.B, colour.A]);

    private static string Number(double value) => NumberText.Decimals(value, 1);
}
