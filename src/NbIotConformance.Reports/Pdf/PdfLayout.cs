using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The compliance report as pages of shapes, in the order that an auditor reads them.</summary>
internal sealed class PdfLayout
{
    private readonly Report report;
    private readonly FontChain fonts;
    private readonly PageFlow flow;

    public PdfLayout(Report report, FontChain fonts, Signature? signature = null)
    {
        (this.report, this.fonts, flow) = (report, fonts, new PageFlow(fonts));
        AddVerdict();
        AddClauses();
        FactSection.Add(flow, "Device under test", report.Device);
        FactSection.Add(flow, "Report", report.Identity);
        FactSection.Add(flow, "Laboratory", report.Laboratory);
        FactSection.Add(flow, "Customer", report.Customer);

        // Here the summary ends, and the evidence begins.
        FactSection.Add(flow, "Test run", report.Run);
        FactSection.Add(flow, "Scope", report.Statements);
        flow.Section("How verdicts are reached");
        flow.Add(new Block(fonts).Text(Report.Method, Styles.Body).Space(4));
        FactSection.AddLines(flow, report.DecisionRule);
        FactSection.Add(flow, "Measurement uncertainty", report.Uncertainties);
        ResultsSection.Add(flow, report);
        MarginSection.Add(flow, report);
        ResultsSection.AddBaseline(flow, report);
        AddNotRun();
        FactSection.Add(flow, "Readings of the standard", report.Readings);
        FactSection.Add(flow, "Corrections made to captures", report.Corrections);
        AddInputs();
        DetailsSection.Add(flow, report);
        AddEnd(signature);
        var overview = report.Overview;
        Content = new PdfContent(
            $"{overview.Title}: {overview.Item}",
            $"Verdict: {overview.Verdict.Word}. {overview.Standing}.",
            Frame().Around(flow),
            flow.Sections,
            [(ResultsJson.FileName, report.ResultsFile)]);
    }

    public PdfContent Content { get; }

    private void AddVerdict()
    {
        var (overview, explanation) = (report.Overview, report.Explanation);
        var title = Styles.Title with { Size = 14 };
        flow.Add(new Block(fonts).Text(overview.Title, title).Space(2).Text(overview.Item, new TextStyle(12, Palette.Muted)).Space(12));
        flow.Add(new Block(fonts).Panel(Styles.Colour(overview.Verdict.Tone), 9, panel =>
        {
            panel.Text(overview.Verdict.Text, Styles.Title.Toned(overview.Verdict))
                .Text(overview.Subject.Length > 0 ? $"Tested: {overview.Subject}" : "", Styles.Strong with { Size = 10 })
                .Text($"{overview.Standing} · {overview.TallyText}", Styles.Strong with { Size = 9 })
                .Space(3)
                .Text(overview.Statement, Styles.Body);
            foreach (var reason in explanation.Reasons)
            {
                panel.Space(4).Text(reason.Label, Styles.Strong).Text(reason.Text, Styles.Body);
            }

            if (explanation.NextStep.Length > 0)
            {
                panel.Space(4).Text("Next", Styles.Strong).Text(explanation.NextStep, Styles.Body);
            }
        }));
        if (!overview.Conformance)
        {
            flow.Add(new Block(fonts).Space(6).Panel(Palette.Caution, 6, panel => panel
                .Text("This report is no evidence of conformance to 3GPP.", Styles.Strong)
                .Text(string.Join('\n', overview.FurtherCaveats), Styles.Body)));
        }

        foreach (var notice in overview.Notices)
        {
            flow.Add(new Block(fonts).Space(4).Text($"{notice.Label}. {notice.Text}", Styles.Body));
        }

        flow.Add(new Block(fonts).Space(8).Text(Overview.Disclaimer, Styles.Body));
    }

    private void AddClauses()
    {
        var documents = report.Overview.Clauses.Documents;
        if (documents.Count > 0)
        {
            flow.Section("What was tested");
        }

        foreach (var document in documents)
        {
            flow.Head(new Block(fonts).Space(3).Text(document.Name, Styles.Strong).Rule(2));
            foreach (var line in document.Lines)
            {
                flow.Add(new Block(fonts).Row(
                    new TableCell(line.Number, Styles.SmallInk, 48),
                    new TableCell(line.Title, Styles.SmallInk),
                    new TableCell(line.Status.Text, Styles.SmallStrong.Toned(line.Status), 116),
                    new TableCell(line.Detail, Styles.Small, 172)).Rule(2));
            }
        }
    }

    private void AddEnd(Signature? signature)
    {
        var facts = Report.Facts([("Authorised by", report.AuthorisedBy), ("Left empty in the lab file", report.LeftEmpty)]);
        FactSection.AddEnd(flow, [.. facts, .. signature?.Facts(report) ?? Signature.None], $"End of report {report.Identifier}");
    }

    private void AddNotRun()
    {
        flow.Section("Rows not tested");
        var groups = report.NotRun;
        if (groups.Count == 0)
        {
            flow.Add(new Block(fonts).Text(report.AllRan, Styles.Body));
        }

        foreach (var group in groups)
        {
            flow.KeepWithNext(new Block(fonts).Space(2).Text(group.Heading, Styles.Strong));
            foreach (var table in group.Tables)
            {
                var block = new Block(fonts).Text(table.Source, Styles.Small);
                foreach (string[] pair in table.Ids.Chunk(2))
                {
                    block.Row([.. pair.Select(id => new TableCell(id, Styles.SmallInk))]);
                }

                flow.Add(block.Space(3));
            }
        }
    }

    private void AddInputs()
    {
        var inputs = report.Inputs;
        if (inputs.Count > 0)
        {
            flow.Section("Inputs, with their SHA-256");
        }

        foreach (var input in inputs)
        {
            flow.Add(new Block(fonts).Row(new TableCell(input.Label, Styles.SmallInk), new TableCell(input.Text, Styles.Small, 292)).Space(2));
        }
    }

    private PageFrame Frame()
    {
        var overview = report.Overview;
        string number = LineBreaker.Shortened(fonts, report.Number, Styles.Small, PageFlow.TextWidth - 140);
        return new PageFrame(
            $"Report {Report.Identify(number, report.Digest)}",
            overview.Clauses.Scope is { Length: > 0 } scope ? $"{overview.Item} · {scope}" : overview.Item,
            overview.Conformance ? $"{overview.Standing}: {overview.Verdict.Word}" : overview.Standing.ToUpperInvariant(),
            IsCaution: !overview.Conformance,
            $"{report.Tool} · seed {report.Seed} · {report.Started}");
    }
}
