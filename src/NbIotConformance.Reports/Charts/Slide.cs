using OxyPlot;

namespace NbIotConformance.Reports.Charts;

/// <summary>Charts side by side with all their words, as one picture that needs no page around it.</summary>
internal sealed class Slide
{
    private const double Margin = 20, Gutter = 24, KeyWidth = 32, LineSpacing = 1.45;
    private const int MostColumns = 3;

    // A lone chart is enlarged, so that a long title has room above it.
    private const double LoneScale = 1.5;

    // The guess at a text's width allows for wider fonts than the one that the file names.
    private const double WidthShare = 0.82;

    private static readonly TextStyle Title = new(20, Palette.Ink, Bold: true), Heading = new(14, Palette.Ink, Bold: true);
    private static readonly TextStyle Body = new(13, Palette.Ink), Quiet = new(13, Palette.Muted);

    private readonly List<Shape> shapes = [];
    private readonly double width;
    private double y = Margin;

    private Slide(double width) => this.width = width;

    public static Drawing Draw(string title, string subtitle, IReadOnlyList<Chart> charts, IEnumerable<string> footnotes)
    {
        int columns = charts.Count == 4 ? 2 : Math.Clamp(charts.Count, 1, MostColumns);
        double scale = columns == 1 ? LoneScale : 1;
        var slide = new Slide((2 * Margin) + (columns * ShapeRecorder.Width * scale) + ((columns - 1) * Gutter));
        slide.AddParagraph(title, Title);
        slide.AddParagraph(subtitle, Quiet);
        foreach (var row in charts.Chunk(columns))
        {
            slide.AddRow(row, scale);
        }

        slide.AddLegend([.. charts.SelectMany(chart => chart.Legend).DistinctBy(entry => entry.Text)]);
        foreach (string note in footnotes)
        {
            slide.AddParagraph(note, Quiet);
        }

        double height = slide.y + Margin;
        return new Drawing(slide.width, height, [Area.Box(0, 0, slide.width, height, OxyColors.White), .. slide.shapes]);
    }

    private static double WidthOf(string text, TextStyle style) =>
        WidthShare * (style.Bold ? 1.1 : 1) * style.Size / ShapeRecorder.FontSize * ShapeRecorder.TextWidth(text);

    // A line ends at its last space, or within a word that is too long for any line.
    private static IEnumerable<string> Wrapped(string text, TextStyle style, double room)
    {
        while (text.Length > 0)
        {
            int fits = 1;
            while (fits < text.Length && (char.IsLowSurrogate(text[fits]) || WidthOf(text[..(fits + 1)], style) <= room))
            {
                fits++;
            }

            int end = fits < text.Length && text.LastIndexOf(' ', fits) is > 0 and int space ? space : fits;
            yield return text[..end];
            text = text[end..].TrimStart();
        }
    }

    private void AddParagraph(string text, TextStyle style)
    {
        foreach (string line in Wrapped(PlainText.Shortened(text, 600), style, width - (2 * Margin)))
        {
            shapes.Add(new Label(Margin, y + style.Size, line, style));
            y += LineSpacing * style.Size;
        }
    }

    private void AddRow(Chart[] row, double scale)
    {
        const int LongestLabel = 64;
        double top = y + (2 * Heading.Size), chartWidth = ShapeRecorder.Width * scale;
        double bottom = top + (row.Max(chart => chart.Drawing.Height) * scale) + (1.4 * Body.Size);
        foreach (var (column, chart) in row.Index())
        {
            double left = Margin + (column * (chartWidth + Gutter));
            shapes.Add(new Label(left, top, PlainText.Shortened(chart.Title, LongestLabel), Heading));
            shapes.Add(new Inset(left, top + 4, scale, chart.Drawing));
            shapes.Add(new Label(left + (chartWidth / 2), bottom, PlainText.Shortened(chart.XLabel, LongestLabel), Body, HorizontalAlignment.Center));
        }

        y = bottom + Body.Size;
    }

    private void AddLegend(List<LegendEntry> entries)
    {
        double x = Margin, lineHeight = LineSpacing * Body.Size;
        foreach (var entry in entries)
        {
            string text = Wrapped(entry.Text, Body, width - (2 * Margin) - KeyWidth).FirstOrDefault("");
            double entryWidth = KeyWidth + WidthOf(text, Body);
            if (x > Margin && x + entryWidth > width - Margin)
            {
                (x, y) = (Margin, y + lineHeight);
            }

            shapes.Add(new Inset(x, y + 2, 1, entry.Key));
            shapes.Add(new Label(x + KeyWidth, y + Body.Size, text, Body));
            x += entryWidth + Gutter;
        }

        y += entries.Count > 0 ? lineHeight + 4 : 0;
    }
}
