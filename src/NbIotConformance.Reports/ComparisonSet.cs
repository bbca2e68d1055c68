using NbIotConformance.Reports.Comparing;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Html;
using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Reports;

/// <summary>A comparison in each of its formats.</summary>
public static class ComparisonSet
{
    /// <summary>Writes compare.html, compare.md and compare.csv, and returns their paths in that order.</summary>
    public static IReadOnlyList<string> Write(Comparison comparison, string folder)
    {
        string Save(string name, string text)
        {
            OutputFile.WriteText(Path.Combine(folder, name), text);
            return Path.Combine(folder, name);
        }

        return [Save("compare.html", HtmlWriter.Write(comparison)), Save("compare.md", ToMarkdown(comparison)),
            Save("compare.csv", ToCsv(comparison))];
    }

    public static string ToMarkdown(Comparison comparison)
    {
        var page = new Markdown();
        page.Block($"## Comparison: {Markdown.Escape(comparison.Title)}");
        foreach (var run in comparison.Runs)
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

        page.Block(Overview.Disclaimer);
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
