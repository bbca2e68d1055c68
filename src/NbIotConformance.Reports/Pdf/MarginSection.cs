using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The PDF's margin chart: a line for each row, so that it runs over any number of pages.</summary>
internal static class MarginSection
{
    private const double NameWidth = 160, TrackWidth = 220, Gap = 10;

    public static void Add(PageFlow flow, Report report)
    {
        flow.Section("Margins");
        if (report.Margins is not { } chart)
        {
            flow.Add(new Block(flow.Fonts).Text(report.NoMargins, Styles.Body));
            return;
        }

        var ticks = chart.Ticks;
        flow.KeepWithNext(new Block(flow.Fonts).Text(MarginChart.Explanation, Styles.Body).Space(4));
        foreach (var group in chart.Groups)
        {
            var labels = ticks.Select(tick => new Label(X(tick.Place), 7.2, tick.Text, Styles.Small, HorizontalAlignment.Center));
            string name = LineBreaker.Shortened(flow.Fonts, group.Name, Styles.SmallStrong, NameWidth - Gap);
            var head = Row(flow.Fonts, name, "dB (95 % interval)", Styles.SmallStrong, Styles.Small);
            flow.Head(new Block(flow.Fonts).Space(6).Add(head.Height + 2, [.. head.Strips.SelectMany(strip => strip.Shapes), .. labels]));
            foreach (var bar in group.Bars)
            {
                flow.Add(Line(flow.Fonts, bar, chart.Zero, ticks));
            }
        }
    }

    private static double X(double place) => NameWidth + Gap + (place * TrackWidth);

    private static Block Row(FontChain fonts, string name, string value, TextStyle nameStyle, TextStyle valueStyle) =>
        new Block(fonts)
            .Row(new TableCell(name, nameStyle, NameWidth), new TableCell("", nameStyle, TrackWidth + (2 * Gap)),
                new TableCell(value, valueStyle, Right: true));

    private static Block Line(FontChain fonts, MarginBar bar, double zero, IReadOnlyList<MarginTick> ticks)
    {
        var view = bar.Case;
        bool passed = view.Result.Verdict == Verdict.Pass;
        string value = view.Result.Margin is { } margin ? $"{NumberText.SignedDb(margin.Db)} ({view.MarginInterval})" : "none";
        var (name, style) = passed ? (bar.Name, Styles.SmallInk) : ($"{bar.Name}  {view.Verdict.Text}", Styles.Small.Toned(view.Verdict));
        var text = Row(fonts, name, value, style, Styles.SmallInk);
        var line = new Block(fonts);
        foreach (var (index, strip) in text.Strips.Index())
        {
            double height = strip.Height + 1;
            line.Add(
                height,
                [
                    .. ticks.Select(tick => Stroke.Between(X(tick.Place), 0, X(tick.Place), height, Palette.Grid)),
                    .. index == 0 && view.Result.Margin is not null ? Marks(bar, height / 2) : [],
                    Stroke.Between(X(zero), 0, X(zero), height, Palette.Ink),
                    .. strip.Shapes,
                ]);
        }

        return line;
    }

    private static IEnumerable<Shape> Marks(MarginBar bar, double y)
    {
        yield return Area.Box(X(bar.Start), y - 3.2, bar.Length * TrackWidth, 6.4, bar.Negative ? Palette.FailingBar : Palette.Bar);
        yield return Stroke.Between(X(bar.Low), y, X(bar.High), y, Palette.Ink);
        yield return Stroke.Between(X(bar.Low), y - 2, X(bar.Low), y + 2, Palette.Ink);
        yield return Stroke.Between(X(bar.High), y - 2, X(bar.High), y + 2, Palette.Ink);
        if (bar.Ideal is double ideal)
        {
            double x = X(ideal);
            yield return new Stroke([new(x - 2.6, y), new(x, y - 2.6), new(x + 2.6, y), new(x, y + 2.6), new(x - 2.6, y)], Palette.Muted, 0.6);
        }
    }
}
