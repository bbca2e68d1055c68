using NbIotConformance.Reports.Model;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NbIotConformance.Reports.Charts;

/// <summary>Draws counts as bars. Those that count as errors carry a cross as well as a colour.</summary>
internal static class HistogramChart
{
    private const int MostCountedBars = 10, LongestLabel = 9, MostLabelLines = 3;

    /// <summary>The width of the bars together, beside a wide axis.</summary>
    private const double Room = ShapeRecorder.Width - 80;

    private static readonly OxyColor Zone = OxyColor.FromAColor(18, Palette.Fail);

    public static Chart Draw(Histogram histogram)
    {
        var bars = histogram.Bars;
        string[] labels = Labels(bars);
        var scale = LinearScale.Around([0, Math.Max(4, 1.2 * bars.Select(bar => (double)bar.Count).DefaultIfEmpty().Max())], steps: 5);
        var across = new LinearAxis
        {
            Minimum = -0.5,
            Maximum = Math.Max(1, bars.Count) - 0.5,
            MajorStep = Stride(labels),
            MinorStep = Stride(labels),
            LabelFormatter = index => labels.ElementAtOrDefault((int)Math.Round(index)) ?? "",
        };
        var up = new LinearAxis { Minimum = 0, Maximum = scale.Maximum, MajorStep = scale.Step, MinorStep = scale.Step, LabelFormatter = scale.TickText };
        var model = ShapeRecorder.NewModel(across, up, labels.Select(label => label.Count('\n') + 1).DefaultIfEmpty(1).Max());
        AddBars(model, bars, scale.Maximum);
        AddErrorZones(model, bars, scale.Maximum);
        var cross = ShapeRecorder.Key(Palette.Fail, LineStyle.None, MarkerType.Cross);
        var key = cross with { Shapes = [.. ShapeRecorder.Swatch(Zone).Shapes, .. cross.Shapes] };
        LegendEntry[] legend = bars.Any(bar => bar.Failing) ? [new(key, "Shaded: counts as an error")] : [];
        return new Chart(PlainText.Capped(histogram.Title), PlainText.Capped(histogram.AxisLabel), "Count", ShapeRecorder.Draw(model), legend);
    }

    private static void AddBars(PlotModel model, IReadOnlyList<Bar> bars, double top)
    {
        var boxes = new RectangleBarSeries { StrokeThickness = 0, LabelFormatString = null };
        var crosses = new LineSeries { LineStyle = LineStyle.None, MarkerType = MarkerType.Cross, MarkerStroke = Palette.Fail, MarkerSize = 3.4 };
        crosses.MarkerStrokeThickness = 1.5;
        foreach (var (index, bar) in bars.Index())
        {
            // One error among thousands of trials must stay visible.
            double height = bar.Count > 0 ? Math.Max(bar.Count, top / 150) : 0;
            bool crossed = bar is { Failing: true, Count: > 0 };
            if (height > 0)
            {
                boxes.Items.Add(new RectangleBarItem(index - 0.42, 0, index + 0.42, height) { Color = crossed ? Palette.FailingBar : Palette.Bar });
            }

            if (crossed)
            {
                crosses.Points.Add(new DataPoint(index, height + (0.035 * top)));
            }

            if (bars.Count <= MostCountedBars && NumberText.Count(bar.Count) is var count && count.Length <= Characters(bars.Count))
            {
                var place = new DataPoint(index, height + (crossed ? 0.06 * top : 0));
                model.Annotations.Add(new TextAnnotation { Text = count, TextPosition = place, StrokeThickness = 0, TextColor = Palette.Ink });
            }
        }

        model.Series.Add(boxes);
        model.Series.Add(crosses);
    }

    /// <summary>Shows where the limit lies, even if nothing fell beyond it.</summary>
    private static void AddErrorZones(PlotModel model, IReadOnlyList<Bar> bars, double top)
    {
        RectangleAnnotation? zone = null;
        foreach (var (index, bar) in bars.Index())
        {
            if (bar.Failing && zone is null)
            {
                zone = new RectangleAnnotation { MinimumX = index - 0.5, MinimumY = 0, MaximumY = top, Fill = Zone, Layer = AnnotationLayer.BelowSeries };
                model.Annotations.Add(zone);
            }

            zone = bar.Failing ? zone : null;
            zone?.MaximumX = index + 0.5;
        }
    }

    private static int Characters(int bars) => (int)(Room / Math.Max(1, bars) / ShapeRecorder.CharacterWidth);

    /// <summary>A few bars are categories, and each keeps its label, wrapped. Many are bins, and only some are labelled.</summary>
    private static string[] Labels(IReadOnlyList<Bar> bars) => bars.Count <= MostCountedBars
        ? [.. bars.Select(bar => Wrapped(PlainText.Capped(bar.Label), Characters(bars.Count)))]
        : [.. bars.Select(bar => PlainText.Shortened(bar.Label, LongestLabel))];

    private static int Stride(string[] labels) => labels.Length <= MostCountedBars
        ? 1
        : (int)Math.Ceiling((labels.Max(label => label.Length) + 1.5) * ShapeRecorder.CharacterWidth * labels.Length / Room);

    private static string Wrapped(string label, int characters)
    {
        List<string> lines = [];
        foreach (string word in label.Split(' '))
        {
            if (lines.Count > 0 && (lines.Count == MostLabelLines || lines[^1].Length + 1 + word.Length <= characters))
            {
                lines[^1] += " " + word;
            }
            else
            {
                lines.Add(word);
            }
        }

        return string.Join('\n', lines.Select(line => PlainText.Shortened(line, characters + 1)));
    }
}
