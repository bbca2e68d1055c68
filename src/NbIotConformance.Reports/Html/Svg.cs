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
        var svg = new StringBuilder($"<svg viewBox=\"0 0 {Number(drawing.Width)} {Number(drawing.Height)}\" {role}>");

        // Neighbours of one style, such as grid lines, bars and markers, share a path.
        string? open = null;
        foreach (var shape in drawing.Shapes)
        {
            string? style = Style(shape);
            svg.Append(open is not null && style != open ? "\"/>" : "").Append(style is not null && style != open ? $"<path {style} d=\"" : "");
            svg.Append(Content(shape));
            open = style;
        }

        return svg.Append(open is null ? "" : "\"/>").Append("</svg>").ToString();
    }

    private static string? Style(Shape shape) => shape switch
    {
        Stroke stroke => $"fill=\"none\" stroke=\"{Colour(stroke.Colour)}\" stroke-width=\"{Number(stroke.Thickness)}\""
            + (stroke.Dashes is null ? "" : $" stroke-dasharray=\"{string.Join(' ', stroke.Dashes.Select(Number))}\""),
        Area area => $"fill=\"{Colour(area.Fill)}\"",
        _ => null,
    };

    private static string Content(Shape shape) => shape switch
    {
        Stroke stroke => Outline(stroke.Points),
        Area area => Outline(area.Points) + "z",
        Dot dot => $"<circle cx=\"{Number(dot.Centre.X)}\" cy=\"{Number(dot.Centre.Y)}\" r=\"{Number(dot.Radius)}\" fill=\"{Colour(dot.Fill)}\"/>",
        Label label => $"<text x=\"{Number(label.X)}\" y=\"{Number(label.Y)}\"{Anchor(label.Align)}>{WebUtility.HtmlEncode(label.Text)}</text>",
        _ => throw new NotSupportedException($"A chart cannot hold a {shape.GetType().Name}."),
    };

    private static string Anchor(HorizontalAlignment align) =>
        align switch { HorizontalAlignment.Center => " text-anchor=\"middle\"", HorizontalAlignment.Right => " text-anchor=\"end\"", _ => "" };

    private static string Outline(IEnumerable<ScreenPoint> points) =>
        "M" + string.Join(' ', points.Select(point => $"{Number(point.X)},{Number(point.Y)}"));

    private static string Colour(OxyColor colour) =>
        "#" + Convert.ToHexStringLower(colour.A == 255 ? [colour.R, colour.G, colour.B] : [colour.R, colour.G, colour.B, colour.A]);

    private static string Number(double value) => NumberText.Decimals(value, 1);
}
