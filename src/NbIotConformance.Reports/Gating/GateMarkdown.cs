using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Reports.Gating;

/// <summary>A gate's summary.md, as a comment on a pull request: the answer, the rows that changed, and what to do next.</summary>
internal static class GateMarkdown
{
    // A comment holds 65,536 characters.
    private const int MostRows = 60, MostReplays = 3;

    public static string Write(GateReport gate)
    {
        var page = new Markdown();
        page.Block($"## {gate.Answer.Text}: {Markdown.Escape(gate.Subject)}");
        page.Block($"**{gate.TallyText}.** {Markdown.Escape(gate.Caveat)}".TrimEnd());
        var shown = gate.IsRecording ? gate.Rows : gate.Notable;
        if (shown.Count > 0)
        {
            WriteRows(page, shown);
        }

        foreach (var (row, replay) in gate.Notable.SelectMany(row => row.Replays.Take(1), (row, replay) => (row, replay)).Take(MostReplays))
        {
            page.Block($"{replay.Label} ({Markdown.Escape(row.Id)}):");
            page.Code(PlainText.Capped(replay.Command));
        }

        if (gate.Renewal is { } renewal)
        {
            page.Block($"{Markdown.Escape(renewal.Label)}:");
            page.Code(PlainText.Capped(renewal.Command));
        }

        page.Facts(gate.Notices);
        page.Block($"<sub>{Markdown.Escape(gate.Byline)}. {GateReport.Disclaimer}</sub>");
        return page.ToString();
    }

    private static void WriteRows(Markdown page, IReadOnlyList<GateRow> rows)
    {
        string[] heads = ["Row", "Outcome", "Margin", "Finding"];
        var lines = rows.Take(MostRows).Select(row => new[] { row.Id, row.Outcome.Text, row.Margin, row.Finding }).ToList();
        IEnumerable<string> Filled(string[] cells) => cells.Where((_, column) => lines.Exists(line => line[column] != ""));
        page.Table([.. Filled(heads)], lines.Select(Filled));
        if (rows.Count > MostRows)
        {
            page.Block($"report.html has the other {NumberText.Count(rows.Count - MostRows, "row")}.");
        }
    }
}
