using OxyPlot;

namespace NbIotConformance.Reports.Charts;

/// <summary>Draws symbols of mean power 1 on square axes.</summary>
internal static class ConstellationChart
{
    private const double Reach = 1.5, Side = ShapeRecorder.Height - 22, Left = (ShapeRecorder.Width - Side) / 2, Top = 4;

    public static Chart Draw(IReadOnlyList<Iq> symbols)
    {
        static double X(double value) => Left + (Side * (Math.Clamp(value, -Reach, Reach) + Reach) / (2 * Reach));
        static double Y(double value) => Top + Side - (X(value) - Left);
        var text = new TextStyle(ShapeRecorder.FontSize, Palette.Muted);
        var shapes = new List<Shape>();
        foreach (double line in (double[])[-Reach, -1, 0, 1, Reach])
        {
            var colour = line == 0 ? Palette.Rule : Palette.Grid;
            shapes.AddRange(
                Stroke.Between(X(line), Y(-Reach), X(line), Y(Reach), colour, 1), Stroke.Between(X(-Reach), Y(line), X(Reach), Y(line), colour, 1));
        }

        foreach (int tick in (int[])[-1, 0, 1])
        {
            shapes.Add(new Label(X(tick), Y(-Reach) + 14, NumberText.Decimals(tick, 0), text, HorizontalAlignment.Center));
            shapes.Add(new Label(Left - 6, Y(tick) + 4, NumberText.Decimals(tick, 0), text, HorizontalAlignment.Right));
        }

        // Squares of one colour share a path, which keeps a page of many bursts small.
        shapes.AddRange(
            symbols.Where(symbol => float.IsFinite(symbol.Power)).Select(symbol => (X: Math.Round(X(symbol.I)), Y: Math.Round(Y(symbol.Q))))
            .Distinct().Select(point => Area.Box(point.X - 1, point.Y - 1, 2, 2, Palette.Accent)));
        return new("Constellation", "I", "Q, after the equaliser", new(ShapeRecorder.Width, ShapeRecorder.Height, shapes), []);
    }
}
