using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The PDF's appendix: each case's charts, figures, claims, diagnoses and replay commands.</summary>
internal static class DetailsSection
{
    private const double Gutter = 16, ColumnWidth = (PageFlow.TextWidth - Gutter) / 2, KeyScale = 0.62, KeyWidth = 19;
    private const int LongestCaption = 300;

    public static void Add(PageFlow flow, Report report)
    {
        var cases = report.Applicable.Select(view => (View: view, Blocks: Blocks(flow.Fonts, view).Where(block => block.Height > 0).ToList()))
            .Where(entry => entry.Blocks.Count > 0).ToList();
        if (cases.Count > 0)
        {
            flow.Section("Details of each row");
        }

        foreach (var (view, blocks) in cases)
        {
            var verdict = new TableCell(view.Verdict.Text, Styles.Strong.Toned(view.Verdict), 80, Right: true);
            var (id, source) = (PlainText.Shortened(view.Id, LongestCaption), PlainText.Shortened(view.Source, LongestCaption));
            flow.Head(new Block(flow.Fonts).Space(9).Row(new TableCell(id, Styles.Strong), verdict).Text(source, Styles.Small).Rule());
            blocks.ForEach(block => flow.Add(block.Space(3)));
        }
    }

    private static IEnumerable<Block> Blocks(FontChain fonts, CaseView view)
    {
        foreach (string diagnosis in view.Diagnoses)
        {
            yield return new Block(fonts).Panel(Styles.Colour(view.Verdict.Tone), 3, panel => panel.Text($"Diagnosis: {diagnosis}", Styles.SmallInk));
        }

        yield return new Block(fonts).Text(view.NoMarginReason.Length > 0 ? $"No margin: {view.NoMarginReason}" : "", Styles.SmallInk);

        // A chart without a neighbour has the figures beside it.
        List<Drawing> halves = [.. view.Charts.Select(chart => Figure(fonts, chart))];
        var column = Figures(fonts, view.Figures, columns: 1).ToDrawing();
        bool beside = halves.Count % 2 == 1 && column.Height <= halves[^1].Height;
        foreach (var pair in (beside ? [.. halves, column] : halves).Chunk(2))
        {
            yield return SideBySide(fonts, pair);
        }

        yield return Figures(fonts, beside ? [] : view.Figures, columns: 2);
        yield return Claims(fonts, view.Claims);
        yield return new Block(fonts).Text(string.Join('\n', view.Notes), Styles.Small);
        foreach (var replay in view.Replays)
        {
            yield return new Block(fonts).Text($"{replay.Label}:", Styles.Small).Text(PlainText.Capped(replay.Command), Styles.SmallInk);
        }
    }

    public static Block SideBySide(FontChain fonts, Drawing[] pair) => new Block(fonts).Add(
        pair.Max(half => half.Height), [.. pair.Select((half, side) => new Inset(side * (ColumnWidth + Gutter), 0, 1, half))]);

    public static Drawing Figure(FontChain fonts, Chart chart)
    {
        double scale = ColumnWidth / chart.Drawing.Width;
        var block = new Block(fonts, ColumnWidth)
            .Text(PlainText.Shortened(chart.Title, LongestCaption), Styles.SmallStrong)
            .Text(PlainText.Shortened(chart.YLabel, LongestCaption), Styles.Small)
            .Add(scale * chart.Drawing.Height, new Inset(0, 0, scale, chart.Drawing));
        foreach (string line in LineBreaker.Wrap(fonts, PlainText.Shortened(chart.XLabel, LongestCaption), Styles.Small, ColumnWidth))
        {
            block.Add(Styles.LineHeight(Styles.Small), new Label(ColumnWidth / 2, 6, line, Styles.Small, HorizontalAlignment.Center));
        }

        return block.Add(Legend(fonts, chart.Legend)).Text(chart.Note, Styles.Small).ToDrawing();
    }

    /// <summary>Entries share a line while they fit.</summary>
    private static Block Legend(FontChain fonts, IReadOnlyList<LegendEntry> entries)
    {
        const int MostEntries = 24;
        var block = new Block(fonts, ColumnWidth);
        double left = 0, height = Styles.LineHeight(Styles.SmallInk);
        foreach (var entry in entries.Take(MostEntries))
        {
            foreach (var (index, text) in LineBreaker.Wrap(fonts, entry.Text, Styles.SmallInk, ColumnWidth - KeyWidth).Take(2).Index())
            {
                double width = KeyWidth + PdfFonts.Width(text, Styles.SmallInk);
                if (left > 0 && (index > 0 || left + width > ColumnWidth))
                {
                    block.Space(height);
                    left = 0;
                }

                Shape[] key = index == 0 ? [new Inset(left, 1, KeyScale, entry.Key)] : [];
                block.Add(0, [.. key, new Label(left + KeyWidth, 7.2, text, Styles.SmallInk)]);
                left += width + 8;
            }
        }

        return block.Space(left > 0 ? height : 0).Text(entries.Count > MostEntries ? "The HTML page has the whole legend." : "", Styles.Small);
    }

    private static Block Figures(FontChain fonts, IReadOnlyList<Fact> figures, int columns)
    {
        const double LabelWidth = 148;
        var block = new Block(fonts, columns == 1 ? ColumnWidth : PageFlow.TextWidth);
        int rows = (figures.Count + columns - 1) / columns;
        foreach (int row in Enumerable.Range(0, rows))
        {
            var line = Enumerable.Range(0, columns).Select(column => figures.ElementAtOrDefault((column * rows) + row) ?? new Fact("", ""));
            block.Row([.. line.SelectMany(
                fact => new[] { new TableCell(fact.Label, Styles.Small, LabelWidth), new TableCell(fact.Text, Styles.SmallInk) })]);
        }

        return block;
    }

    private static Block Claims(FontChain fonts, IReadOnlyList<ClaimView> claims)
    {
        var block = new Block(fonts);
        void Line(string claim, string published, string measured, string status, TextStyle style, TextStyle statusStyle) => block
            .Row(new TableCell(claim, style), new TableCell(published, style, 62), new TableCell(measured, style, 118),
                new TableCell(status, statusStyle, 98)).Rule(2);

        if (claims.Count > 0)
        {
            Line("Published claim (no verdict depends on it)", "Published", "Measured (95 % interval)", "Status", Styles.SmallStrong,
                Styles.SmallStrong);
        }

        foreach (var claim in claims)
        {
            string text = claim.Cause.Length > 0 ? $"{claim.Text}\nCause: {claim.Cause}" : claim.Text;
            Line(text, claim.Claimed, claim.Measured, claim.Status.Text, Styles.SmallInk, Styles.Small.Toned(claim.Status));
        }

        return block;
    }
}
