using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Reports.Writers;

/// <summary>summary.md, for a pull request or a job summary: what needs attention comes first, and long lists are folded.</summary>
internal static class MarkdownWriter
{
    /// <summary>A pull-request comment holds 65,536 characters, so the detail of many failures is left to the HTML report.</summary>
    private const int MostExplained = 10, MostUnfolded = 12;

    public static string Write(Report report)
    {
        var page = new Markdown();
        var overview = report.Overview;
        page.Block($"## {overview.Verdict.Text}{(overview.Conformance ? "" : " (not a conformance run)")}: {Markdown.Escape(overview.Item)}");
        string[] standing = [overview.Subject.Length > 0 ? $"Tested: {overview.Subject}." : "", .. overview.FurtherCaveats];
        page.Block($"**{overview.Standing}.** {string.Join(' ', standing.Select(Markdown.Escape)).Trim()}".TrimEnd());
        page.Block($"**{overview.TallyText}.** {Markdown.Escape(overview.Statement)}");
        page.Facts(report.Explanation.Reasons, ":");
        if (report.Explanation.NextStep is { Length: > 0 } next)
        {
            page.Block($"**Next:** {Markdown.Escape(next)}");
        }

        page.Facts(overview.Notices);
        WriteClauses(page, overview.Clauses);
        WriteProblems(page, report);
        WriteBaseline(page, report);
        WriteRows(page, report);
        WriteClaims(page, report);
        WriteNotRun(page, report);
        if (overview.Background is [_, ..] background)
        {
            page.Folded("About this run", () => page.Facts(background));
        }

        string[] facts = [report.Tool, $"seed {report.Seed}", report.Specifications, report.Started];
        page.Block($"{Markdown.Escape(string.Join("; ", facts.Where(fact => fact.Length > 0)))}. {Overview.Disclaimer}");
        return page.ToString();
    }

    private static void WriteClauses(Markdown page, ClauseTable clauses)
    {
        if (clauses.Documents is [_, ..] documents)
        {
            var lines = documents.SelectMany(
                document => document.Lines,
                (document, line) => new[] { $"{document.Name} {line.Number}", line.Title, line.Status.Text, line.Detail });
            page.Folded("What was tested, clause by clause", () => page.Table(["Clause", "Requirement", "Result", "Detail"], lines));
        }
    }

    private static void WriteProblems(Markdown page, Report report)
    {
        var problems = report.Cases.Where(view => view.Result.Verdict is not (Verdict.Pass or Verdict.Skipped))
            .OrderBy(view => view.Result.Verdict == Verdict.Inconclusive).ToList();
        foreach (var view in problems.Take(MostExplained))
        {
            page.Block($"### {view.Verdict.Text}: {Markdown.Escape(view.Id)}");
            page.List(
            [
                .. view.Reason.Length > 0 ? [$"Reason: {Markdown.Escape(view.Reason)}"] : Array.Empty<string>(),
                .. view.Result.Checks.Where(check => check.Verdict != Verdict.Pass).Take(MostExplained)
                    .Select(check => $"{Badge.Of(check.Verdict).Word}: {Markdown.Escape(CheckText.Describe(check))}"),
                .. view.Diagnoses.Take(MostExplained).Select(diagnosis => $"Diagnosis: {Markdown.Escape(diagnosis)}"),
                $"Limits: {Markdown.Escape(view.Source)}",
            ]);

            if (view.Regression is { } worse)
            {
                page.Block($"{Markdown.Escape(worse.Label)}:");
                page.Code(PlainText.Capped(worse.Command));
            }

            foreach (var replay in view.Replays.Where(replay => replay != view.Regression))
            {
                page.Code(PlainText.Capped(replay.Command));
            }
        }

        if (problems.Count > MostExplained)
        {
            page.Block($"report.html explains the other {NumberText.Count(problems.Count - MostExplained)}.");
        }
    }

    private static void WriteBaseline(Markdown page, Report report)
    {
        if (!report.HasBaseline)
        {
            return;
        }

        page.Block("### Against the baseline");
        var changed = report.Cases.Where(view => view.Result.Baseline is { Outcome: not BaselineOutcome.Unchanged }).ToList();
        if (changed.Count == 0)
        {
            page.Block("No row changed beyond chance.");
            return;
        }

        page.Table(
            ["Row", "Outcome", "Change", "Finding"], changed.Select(view => new[] { view.Id, view.Baseline!.Text, view.Change, view.BaselineText }));
    }

    private static void WriteRows(Markdown page, Report report)
    {
        if (report.Applicable.Count == 0)
        {
            return;
        }

        string[] heads = ["Row", "Verdict", "SNR", "Measured (limit)", "Limits from", "Margin (95 % interval)", "Receiver's speed"];
        bool hasMargins = report.Cases.Any(view => view.Margin.Length + view.NoMarginReason.Length > 0);
        bool[] isShown = [true, true, true, true, true, hasMargins, report.Cases.Any(view => view.Speed.Length > 0)];
        string[] Shown(string[] cells) => [.. cells.Where((_, column) => isShown[column])];
        void Table() => page.Table(Shown(heads), report.Applicable.Select(view => Shown(Cells(view))));
        page.Block("### Rows");
        if (report.Applicable.Count <= MostUnfolded)
        {
            Table();
        }
        else
        {
            page.Folded($"All {NumberText.Count(report.Applicable.Count, "row")} of the run", Table);
        }
    }

    private static string[] Cells(CaseView view) =>
    [
        view.Id,
        view.Verdict.Text,
        view.Snr,
        string.Join("; ", view.Checks.Select(check => $"{check.Label} {check.Value} ({check.Limit})")),
        view.Source,
        view.Result.Margin is { } margin ? CheckText.Describe(margin) : view.NoMarginReason,
        view.Speed,
    ];

    private static void WriteClaims(Markdown page, Report report)
    {
        var rows = report.Cases.SelectMany(view => view.Claims, (view, claim) =>
            new[] { view.Id, claim.Text, claim.Claimed, claim.Measured, claim.Status.Text, claim.Cause }).ToList();
        if (rows.Count > 0)
        {
            page.Block("### Published claims");
            page.Folded(
                $"{NumberText.Count(rows.Count, "claim")}, which no verdict depends on",
                () => page.Table(["Row", "Claim", "Published", "Measured (95 % interval)", "Status", "Cause"], rows));
        }
    }

    private static void WriteNotRun(Markdown page, Report report)
    {
        var rows = report.NotRun.SelectMany(group => group.Tables.SelectMany(table => table.Ids), (group, id) => new[] { id, group.Reason }).ToList();
        if (rows.Count == 0)
        {
            return;
        }

        page.Block("### Rows not run");
        if (rows.Count <= MostUnfolded)
        {
            page.Table(["Row", "Reason"], rows);
        }
        else
        {
            page.Folded($"{NumberText.Count(rows.Count, "row")}, with reasons", () => page.Table(["Row", "Reason"], rows));
        }
    }
}
