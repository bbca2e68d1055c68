using System.Globalization;
using NbIotConformance.Engine.Results;
using OxyPlot.Axes;

namespace NbIotConformance.Reports.Charts;

/// <summary>The horizontal axis of a histogram.</summary>
/// <param name="Axis">Its range and labels.</param>
/// <param name="Pitch">From one bar to the next, in the axis's own unit.</param>
/// <param name="LabelLines">The lines that its tallest label takes.</param>
/// <param name="Remark">What the labels cannot say, to follow the axis's title.</param>
internal sealed record BarAxis(LinearAxis Axis, double Pitch, int LabelLines, string Remark)
{
    /// <summary>Up to this many bars are categories, and each keeps its label.</summary>
    public const int MostCategories = 10;

    private const int WidestBinLabel = 64, MostLabelLines = 3;

    /// <param name="bars">From left to right.</param>
    /// <param name="slot">The width of a bar on the page.</param>
    public static BarAxis For(IReadOnlyList<Bar> bars, double slot) => Numeric(bars) ?? Labelled(bars, slot);

    public double Centre(int index) => Axis.Minimum + ((index + 0.5) * Pitch);

    /// <summary>Evenly spaced bins get round ticks in place of their centres. The two end bars may hold all that lies beyond.</summary>
    private static BarAxis? Numeric(IReadOnlyList<Bar> bars)
    {
        static double Parse(Bar bar) =>
            double.TryParse(bar.Label, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
        if (bars.Count <= MostCategories)
        {
            return null;
        }

        double pitch = (Parse(bars[^2]) - Parse(bars[1])) / (bars.Count - 3), first = Parse(bars[1]) - pitch, last = Parse(bars[^2]) + pitch;
        var odd = bars.Index().Where(bar => !(Math.Abs(Parse(bar.Item) - first - (bar.Index * pitch)) < pitch / 4)).ToList();
        if (odd.Any(bar => bar.Index > 0 && bar.Index < bars.Count - 1) || pitch < 0.01 || Math.Max(-first, last) > 9999)
        {
            return null;
        }

        var scale = LinearScale.Around([first, last], steps: 8);
        string ends = string.Join(" and ", odd.Select(bar => PlainText.Shortened(bar.Item.Label, 40)));
        var axis = NewAxis(first - (pitch / 2), last + (pitch / 2), scale.Step, scale.TickText);
        return new BarAxis(axis, pitch, 1, odd.Count > 0 ? $" (at the {(odd.Count > 1 ? "ends" : "end")}: {ends})" : "");
    }

    private static BarAxis Labelled(IReadOnlyList<Bar> bars, double slot)
    {
        bool few = bars.Count <= MostCategories;
        var texts = bars.Select(bar => PlainText.Shortened(bar.Label, 200));
        string[] labels = [.. texts.Select(text => few ? Wrapped(text, slot - 4) : Fitted(text, WidestBinLabel))];
        double stride = few ? 1 : Math.Ceiling((labels.Max(ShapeRecorder.TextWidth) + 12) / slot);
        string Label(double index) => double.IsInteger(index) ? labels.ElementAtOrDefault((int)index) ?? "" : "";
        int lines = labels.Select(label => label.Count('\n') + 1).DefaultIfEmpty(1).Max();
        return new BarAxis(NewAxis(-0.5, Math.Max(1, bars.Count) - 0.5, stride, Label), 1, lines, "");
    }

    private static LinearAxis NewAxis(double minimum, double maximum, double step, Func<double, string> label) =>
        new() { Minimum = minimum, Maximum = maximum, MajorStep = step, MinorStep = step, LabelFormatter = label };

    private static string Fitted(string line, double width)
    {
        while (line.Length > 2 && ShapeRecorder.TextWidth(line) > width)
        {
            line = PlainText.Shortened(line, line.Length - 1);
        }

        return line;
    }

    private static string Wrapped(string label, double width)
    {
        List<string> lines = [];
        foreach (string word in label.Split(' '))
        {
            if (lines.Count > 0 && (lines.Count == MostLabelLines || ShapeRecorder.TextWidth($"{lines[^1]} {word}") <= width))
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.Add(word);
            }
        }

        return string.Join('\n', lines.Select(line => Fitted(line, width)));
    }
}
