using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Pdf;

/// <summary>compare.pdf as pages of shapes: the conclusion, each receiver, each row, and the curves.</summary>
internal static class ComparisonLayout
{
    private const string Title = "NB-IoT receiver comparison";

    public static PdfContent Of(Comparison comparison, FontChain fonts, Signature? signature = null)
    {
        var flow = new PageFlow(fonts);
        flow.Add(new Block(fonts).Text(Title, Styles.Title).Space(2).Text(comparison.Title, new TextStyle(12, Palette.Muted)).Space(12));
        flow.Add(new Block(fonts).Panel(Styles.Colour(comparison.Tone), 9, panel => panel.Text(comparison.Conclusion, Styles.Heading)));
        flow.Add(new Block(fonts).Space(8).Text(Overview.Disclaimer, Styles.Body));
        AddReceivers(flow, comparison);
        FactSection.Add(flow, "Issued by", comparison.Issuer);
        AddRows(flow, comparison);
        FactSection.Add(flow, "Rows not compared", comparison.NotCompared);
        AddCurves(flow, comparison);

        List<(string, byte[])> attachments =
            [.. comparison.Reports.Select((report, index) => (FormattableString.Invariant($"results-{index + 1}.json"), report.ResultsFile))];
        FactSection.AddEnd(
            flow,
            [.. Report.Facts([("Authorised by", comparison.Form.AuthorisedBy)]), .. signature?.FactsOfComparison() ?? Signature.None],
            $"End of comparison {comparison.Identifier}");
        bool isConformance = comparison.Runs.All(run => run.Overview.Conformance);
        var frame = new PageFrame(
            $"Comparison {comparison.Identifier}",
            comparison.Title,
            isConformance ? "Of conformance runs" : "NOT ALL ARE CONFORMANCE RUNS",
            !isConformance,
            $"nbiot {ToolBuild.Version}");
        return new PdfContent($"{Title}: {comparison.Title}", comparison.Conclusion, frame.Around(flow), flow.Sections, attachments);
    }

    private static void AddReceivers(PageFlow flow, Comparison comparison)
    {
        flow.Section("The receivers, the best first");
        foreach (var run in comparison.Ranked)
        {
            var verdict = new TableCell(run.Overview.Verdict.Text, Styles.Strong.Toned(run.Overview.Verdict), 90, Right: true);
            flow.KeepWithNext(new Block(flow.Fonts).Space(5).Row(new TableCell(run.Name, Styles.Strong), verdict).Rule());
            string standing = string.Join(' ', [$"{run.Overview.Standing}.", .. run.Overview.Caveats]);
            FactSection.AddLines(flow, [new("Standing", standing), .. run.Standings, new("File", run.Path)]);
        }
    }

    // A line for each receiver, so that any number of them fits the page.
    private static void AddRows(PageFlow flow, Comparison comparison)
    {
        flow.Section("Row by row");
        flow.Add(new Block(flow.Fonts).Text(Comparison.Method, Styles.Body).Space(4));
        foreach (var row in comparison.Rows)
        {
            var block = new Block(flow.Fonts)
                .Row(new TableCell(row.Id, Styles.Strong), new TableCell(row.Ahead, Styles.SmallInk, 200, Right: true))
                .Text(row.Source, Styles.Small);
            foreach (var cell in row.Cells)
            {
                block.Row(
                    new TableCell(cell.Run, Styles.SmallInk, 170),
                    new TableCell(cell.Verdict.Text, Styles.SmallStrong.Toned(cell.Verdict), 80),
                    new TableCell(cell.Margin, Styles.SmallInk, 50),
                    new TableCell(cell.Detail, Styles.Small));
            }

            flow.Add(block.Rule(3));
        }
    }

    private static void AddCurves(PageFlow flow, Comparison comparison)
    {
        if (comparison.HasCurves)
        {
            flow.Section("Curves");
        }

        foreach (var pair in comparison.Rows.Select(row => row.Chart).OfType<Chart>().Chunk(2))
        {
            flow.Add(DetailsSection.SideBySide(flow.Fonts, [.. pair.Select(chart => DetailsSection.Figure(flow.Fonts, chart))]).Space(8));
        }
    }
}
