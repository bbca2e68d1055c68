using System.Text;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Reports;

/// <summary>A comparison in each of its formats.</summary>
public static class ComparisonSet
{
    /// <summary>Writes compare.html, compare.md, compare.csv and compare.pdf, and returns their paths in that order.</summary>
    public static IReadOnlyList<string> Write(Comparison comparison, string folder, PdfOptions? pdf = null)
    {
        string Save(string name, byte[] content)
        {
            OutputFile.Write(Path.Combine(folder, name), stream => stream.Write(content));
            return Path.Combine(folder, name);
        }

        const string PdfName = "compare.pdf";
        pdf ??= new PdfOptions();
        var signature = pdf.Certificate is { } certificate ? new Signature(certificate, pdf.Clock.GetUtcNow(), fromStoredResults: true) : null;
        if (signature is null && Signature.IsIn(Path.Combine(folder, PdfName)))
        {
            pdf.Warn(Signature.Replaced(Path.Combine(folder, PdfName)));
        }

        return
        [
            Save("compare.html", Encoding.UTF8.GetBytes(HtmlWriter.Write(comparison))),
            Save("compare.md", Encoding.UTF8.GetBytes(ToMarkdown(comparison))),
            Save("compare.csv", Encoding.UTF8.GetBytes(ToCsv(comparison))),
            Save(PdfName, PdfWriter.Write(fonts => ComparisonLayout.Of(comparison, fonts, signature), pdf, signature)),
        ];
    }

    public static string ToMarkdown(Comparison comparison)
    {
        var page = new Markdown();
        page.Block($"## Comparison: {Markdown.Escape(comparison.Title)}");
        page.Block($"**{Markdown.Escape(comparison.Conclusion)}**");
        foreach (var run in comparison.Ranked)
        {
            page.Block($"**{Markdown.Escape(run.Name)}** ({Markdown.Escape(run.Path)})");
            page.List(run.Summary.Select(Markdown.Escape));
        }

        page.Block(Comparison.Method);
        page.Table(
            ["Row", .. comparison.Runs.Select(run => run.Name), "Ahead", "Limits from"],
            comparison.Rows.Select(
                row => (string[])[row.Id, .. row.Cells.Select(cell => $"{cell.Verdict.Mark} {cell.Text}"), row.Ahead, row.Source]));
        if (comparison.NotCompared.Count > 0)
        {
            page.Block("### Rows not compared");
            page.Table(["Row", "Reason"], comparison.NotCompared.Select(row => new[] { row.Label, row.Text }));
        }

        page.Block($"Comparison {Markdown.Escape(comparison.Identifier)}. {Overview.Disclaimer}");
        return page.ToString();
    }

    /// <summary>A line for each row and run, which suits a pivot table and keeps users' text out of the headings.</summary>
    public static string ToCsv(Comparison comparison)
    {
        var lines = comparison.Rows.SelectMany(row => row.Cells.Zip(comparison.Runs, (cell, run) => new Line(row.Id, run, row, cell.View, null)))
            .Concat(comparison.NotCompared.SelectMany(row => comparison.Runs.Select(run => new Line(row.Label, run, null, null, row.Text))));
        return Csv.Table(
            lines,
            [
                ("id", line => line.Id),
                ("receiver", line => line.Run.Name),
                ("verdict", line => line.View is not null ? line.View.Result.Verdict : line.Row is null ? "notCompared" : "notTested"),
                ("snrDb", line => line.View?.Result.SnrDb),
                ("marginDb", line => line.View?.Result.Margin?.Db),
                ("marginLowDb", line => line.View?.Result.Margin?.LowDb),
                ("marginHighDb", line => line.View?.Result.Margin?.HighDb),
                ("requiredSnrDb", line => line.View?.Result.Margin is { InterfererDbm: null } margin ? margin.RequiredSnrDb : null),
                ("ahead", line => line.Row?.Leader == line.Run.Name),
                ("reason", line => line.Difference ?? line.View?.Result.Reason ?? line.View?.NoMarginReason),
                ("source", line => line.Row?.Source),
                ("conformanceRun", line => line.Run.Overview.Conformance),
                ("file", line => line.Run.Path),
                ("notices", line => line.Run.Overview.NoticeText),
            ]);
    }

    private sealed record Line(string Id, ComparedRun Run, ComparedRow? Row, CaseView? View, string? Difference);
}
