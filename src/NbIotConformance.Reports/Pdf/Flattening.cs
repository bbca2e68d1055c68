using NbIotConformance.Reports.Charts;
using OxyPlot;

namespace NbIotConformance.Reports.Pdf;

/// <summary>Resolves insets, so that every shape is in the page's own coordinates.</summary>
internal static class Flattening
{
    public static IEnumerable<Shape> Apply(FontChain fonts, Shape shape, double x = 0, double y = 0, double scale = 1)
    {
        ScreenPoint Move(ScreenPoint point) => new(x + (scale * point.X), y + (scale * point.Y));
        return shape switch
        {
            Inset inset =>
                inset.Drawing.Shapes.SelectMany(inner => Apply(fonts, inner, x + (scale * inset.X), y + (scale * inset.Y), scale * inset.Scale)),
            Stroke(var points, var colour, var thickness, var dashes) =>
                [new Stroke([.. points.Select(Move)], colour, scale * thickness, dashes?.Select(dash => scale * dash).ToArray())],
            Area area => [area with { Points = [.. area.Points.Select(Move)] }],
            Dot dot => [new Dot(Move(dot.Centre), scale * dot.Radius, dot.Fill)],
            Label { Text.Length: > 0 } label =>
            [
                new Label(
                    x + (scale * label.X),
                    y + (scale * label.Y),
                    fonts.Printable(label.Text, label.Style),
                    label.Style with { Size = scale * label.Style.Size },
                    label.Align),
            ],
            _ => [],
        };
    }
}
