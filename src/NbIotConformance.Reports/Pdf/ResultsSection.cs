using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The PDF's table of rows, each with the clause that sets its limits, and its table of changes since the baseline.</summary>
internal static class ResultsSection
{
    private const double VerdictWidth = 76, LimitWidth = 66, ValueWidth = 66, IntervalWidth = 110, TrialsWidth = 62;

    public static void Add(PageFlow flow, Report report)
    {
        flow.Section("Results");
        if (report.Applicable.Count == 0)
        {
            flow.Add(new Block(flow.Fonts).Text("This run holds no rows.", Styles.Body));
            return;
        }

        flow.Head(Line(
            new Block(flow.Fonts), ["Row and check", "Limit", "Measured", "Interval", "Trials", "Verdict"], Styles.SmallStrong, Styles.SmallStrong)
            .Rule());
        foreach (var part in report.Parts)
        {
            if (part.Title.Length > 0)
            {
                flow.KeepWithNext(new Block(flow.Fonts).Space(5).Text(part.Title, Styles.Strong with { Colour = Palette.Accent }).Rule());
            }

            foreach (var view in part.Cases)
            {
                flow.Add(Row(flow.Fonts, view));
            }
        }
    }

    public static void AddBaseline(PageFlow flow, Report report)
    {
        if (!report.HasBaseline)
        {
            return;
        }

        Block Line(string id, string change, string finding, TableCell outcome, TextStyle style) =>
            new Block(flow.Fonts).Row(new TableCell(id, style, 165), new TableCell(change, style, 105), new TableCell(finding, style), outcome)
                .Rule(2);

        flow.Section("Against the baseline");
        flow.Head(Line("Row", "Change (95 % interval)", "Finding", new TableCell("Outcome", Styles.SmallStrong, VerdictWidth), Styles.SmallStrong));
        foreach (var view in report.Cases.Where(view => view.Baseline is not null))
        {
            string change = view.ChangeInterval.Length > 0 ? $"{view.Change} ({view.ChangeInterval})" : view.Change;
            var outcome = new TableCell(view.Baseline!.Text, Styles.SmallStrong.Toned(view.Baseline), VerdictWidth);
            flow.Add(Line(view.Id, change, view.BaselineText, outcome, Styles.SmallInk));
        }
    }

    private static Block Row(FontChain fonts, CaseView view)
    {
        string conditions = string.Join(" · ", new[] { view.Source, view.Conditions }.Where(part => part.Length > 0));
        var block = new Block(fonts)
            .Row(
                new TableCell(view.Id, Styles.Strong),
                new TableCell(view.Snr.Length > 0 ? $"SNR {view.Snr}" : "", Styles.Body, 84, Right: true),
                new TableCell(view.Verdict.Text, Styles.Strong.Toned(view.Verdict), VerdictWidth))
            .Row(new TableCell(conditions, Styles.Small), new TableCell("", Styles.Small, VerdictWidth))
            .Space(1);
        foreach (var check in view.Checks)
        {
            string[] cells = [check.Label, check.Limit, check.Value, check.Interval, check.Trials, check.Verdict?.Text ?? ""];
            Line(block, cells, Styles.SmallInk, Styles.Small.Toned(check.Verdict ?? Badge.NotRun));
        }

        return block.Text(view.Reason, Styles.Small.Toned(view.Verdict)).Rule(3);
    }

    private static Block Line(Block block, string[] cells, TextStyle style, TextStyle verdictStyle) => block.Row(
        new TableCell(cells[0], style),
        new TableCell(cells[1], style, LimitWidth),
        new TableCell(cells[2], style, ValueWidth),
        new TableCell(cells[3], style, IntervalWidth),
        new TableCell(cells[4], style, TrialsWidth, Right: true),
        new TableCell(cells[5], verdictStyle, VerdictWidth));
}
