using NbIotConformance.Engine.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Series;

namespace NbIotConformance.Reports.Charts;

/// <summary>Draws counts as bars. Those that count as errors carry a cross as well as a colour.</summary>
internal sealed class HistogramChart
{
    private static readonly OxyColor Zone = OxyColor.FromAColor(18, Palette.Fail);

    private readonly IReadOnlyList<Bar> bars;
    private readonly BarAxis across;
    private readonly PlotModel model;
    private readonly double top, slot;

    private HistogramChart(IReadOnlyList<Bar> bars)
    {
        this.bars = bars;
        var scale = LinearScale.Around([0, Math.Max(4, 1.2 * bars.Select(bar => (double)bar.Count).DefaultIfEmpty().Max())], steps: 5);
        top = scale.Maximum;
        slot = (ShapeRecorder.Width - 30 - ShapeRecorder.TextWidth(scale.TickText(top))) / Math.Max(1, bars.Count);
        across = BarAxis.For(bars, slot);
        model = ShapeRecorder.NewModel(across.Axis, scale.ToAxis(), across.LabelLines);
    }

    public static Chart Draw(Histogram histogram)
    {
        var chart = new HistogramChart(histogram.Bars);
        chart.AddErrorZones();
        chart.AddBars();
        var cross = ShapeRecorder.Key(Palette.Fail, LineStyle.None, MarkerType.Cross);
        var key = cross with { Shapes = [.. ShapeRecorder.Swatch(Zone).Shapes, .. cross.Shapes] };
        return new Chart(
            PlainText.Capped(histogram.Title),
            PlainText.Capped(histogram.AxisLabel) + chart.across.Remark,
            "Count",
            ShapeRecorder.Draw(chart.model),
            histogram.Bars.Any(bar => bar.Failing) ? [new LegendEntry(key, "Shaded: counts as an error")] : []);
    }

    /// <summary>Shows where the limit lies, even if nothing fell beyond it.</summary>
    private void AddErrorZones()
    {
        RectangleAnnotation? zone = null;
        foreach (var (index, bar) in bars.Index())
        {
            if (bar.Failing && zone is null)
            {
                zone = new RectangleAnnotation { MinimumY = 0, MaximumY = top, Fill = Zone, Layer = AnnotationLayer.BelowSeries };
                zone.MinimumX = across.Centre(index) - (across.Pitch / 2);
                model.Annotations.Add(zone);
            }

            zone = bar.Failing ? zone : null;
            zone?.MaximumX = across.Centre(index) + (across.Pitch / 2);
        }
    }

    private void AddBars()
    {
        var boxes = new RectangleBarSeries { StrokeThickness = 0, LabelFormatString = null };
        var crosses = new LineSeries { LineStyle = LineStyle.None, MarkerType = MarkerType.Cross, MarkerStroke = Palette.Fail };
        (crosses.MarkerSize, crosses.MarkerStrokeThickness) = (3.4, 1.5);
        foreach (var (index, bar) in bars.Index())
        {
            // One error among thousands of trials must stay visible.
            double x = across.Centre(index), half = 0.42 * across.Pitch, height = bar.Count > 0 ? Math.Clamp(bar.Count, top / 150, top) : 0;
            bool crossed = bar is { Failing: true, Count: > 0 };
            if (height > 0)
            {
                boxes.Items.Add(new RectangleBarItem(x - half, 0, x + half, height) { Color = crossed ? Palette.FailingBar : Palette.Bar });
            }

            if (crossed)
            {
                crosses.Points.Add(new DataPoint(x, height + (0.035 * top)));
            }

            AddCount(NumberText.Count(bar.Count), new DataPoint(x, height + (crossed ? 0.06 * top : 0)));
        }

        model.Series.Add(boxes);
        model.Series.Add(crosses);
    }

    private void AddCount(string count, DataPoint place)
    {
        if (bars.Count <= BarAxis.MostCategories && ShapeRecorder.TextWidth(count) <= slot)
        {
            model.Annotations.Add(new TextAnnotation { Text = count, TextPosition = place, StrokeThickness = 0 });
        }
    }
}
