using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The compliance report as pages of shapes, in the order that an auditor reads them.</summary>
internal sealed class PdfLayout
{
    private const double LabelWidth = 118;

    private readonly Report report;
    private readonly FontChain fonts;
    private readonly PageFlow flow;

    public PdfLayout(Report report, FontChain fonts, Signature? signature = null)
    {
        (this.report, this.fonts, flow) = (report, fonts, new PageFlow(fonts));
        AddVerdict();
        AddFacts("Report", report.Identity);
        AddLeftEmpty();
        AddFacts("Laboratory", report.Laboratory);
        AddFacts("Customer", report.Customer);
        AddFacts("Device under test", report.Device);
        AddFacts("Test run", report.Run);
        AddFacts("Scope", report.Statements);
        flow.Section("How verdicts are reached");
        flow.Add(new Block(fonts).Text(Report.Method, Styles.Body).Space(4));
        AddLines(report.DecisionRule);
        AddFacts("Measurement uncertainty", report.Uncertainties);
        ResultsSection.Add(flow, report);
        MarginSection.Add(flow, report);
        ResultsSection.AddBaseline(flow, report);
        AddNotRun();
        AddFacts("Readings of the standard", report.Readings);
        AddFacts("Corrections made to captures", report.Corrections);
        AddInputs();
        DetailsSection.Add(flow, report);
        AddEnd(signature);
        Pages = [.. flow.Pages.Select((body, index) => Frame([.. body.SelectMany(shape => Flattening.Apply(fonts, shape))], index))];
    }

    /// <summary>The shapes of each page in its own coordinates, without insets, and with text that the font can set.</summary>
    public IReadOnlyList<IReadOnlyList<Shape>> Pages { get; }

    public IReadOnlyList<(string Title, int Page)> Sections => flow.Sections;

    private void AddVerdict()
    {
        var overview = report.Overview;
        flow.Add(new Block(fonts).Text(overview.Title, Styles.Title).Space(2).Text(overview.Receiver, new TextStyle(12, Palette.Muted)).Space(12));
        flow.Add(new Block(fonts).Panel(Styles.Colour(overview.Verdict.Tone), 9, panel => panel
            .Text(overview.Verdict.Text, Styles.Title.Toned(overview.Verdict))
            .Text($"{overview.Standing} · {overview.TallyText}", Styles.Strong with { Size = 9 })
            .Space(3)
            .Text(overview.Statement, Styles.Body)));
        if (!overview.Conformance)
        {
            flow.Add(new Block(fonts).Space(6).Panel(Palette.Caution, 6, panel => panel
                .Text("This report is no evidence of conformance to 3GPP.", Styles.Strong)
                .Text(string.Join('\n', overview.Caveats), Styles.Body)));
        }

        foreach (var notice in overview.Notices)
        {
            flow.Add(new Block(fonts).Space(4).Text($"{notice.Label}. {notice.Text}", Styles.Body));
        }

        flow.Add(new Block(fonts).Space(8).Text(Overview.Disclaimer, Styles.Body));
    }

    private void AddFacts(string title, IReadOnlyList<Fact> facts)
    {
        if (facts.Count > 0)
        {
            flow.Section(title);
        }

        AddLines(facts);
    }

    private void AddLines(IReadOnlyList<Fact> facts)
    {
        foreach (var fact in facts)
        {
            flow.Add(Line(fact));
        }
    }

    private Block Line(Fact fact) =>
        new Block(fonts).Row(new TableCell(fact.Label, Styles.Quiet, LabelWidth), new TableCell(fact.Text, Styles.Body)).Space(2.5);

    private void AddLeftEmpty()
    {
        if (report.LeftEmpty.Length > 0)
        {
            flow.Add(new Block(fonts).Space(4).Panel(Palette.Caution, 5, panel => panel
                .Text("Left empty in the lab file", Styles.Strong)
                .Text(report.LeftEmpty, Styles.Body)));
        }
    }

    /// <summary>One block, so that the end mark never stands on a page alone.</summary>
    private void AddEnd(Signature? signature)
    {
        flow.Section("Authorisation");
        var block = Line(new Fact("Authorised by", report.AuthorisedBy));
        foreach (var fact in signature?.Facts(report) ?? [new Fact("Digital signature", "None.")])
        {
            block.Add(Line(fact));
        }

        flow.Add(block.Space(8).Rule().Text($"End of report {report.Identifier}", Styles.Strong));
    }

    private void AddNotRun()
    {
        flow.Section("Rows not tested");
        var groups = report.NotRun;
        if (groups.Count == 0)
        {
            flow.Add(new Block(fonts).Text("None.", Styles.Body));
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

    /// <summary>Every page says whose it is and what kind of run it is from, so that none can mislead on its own.</summary>
    private Shape[] Frame(Shape[] body, int index)
    {
        const double Left = PageFlow.Left, Right = Left + PageFlow.TextWidth, HeadLine = 42, FootLine = PageFlow.PageHeight - 40;
        var overview = report.Overview;
        string standing = overview.Conformance ? $"{overview.Standing}: {overview.Verdict.Word}" : overview.Standing.ToUpperInvariant();
        var standingStyle = overview.Conformance ? Styles.Small : Styles.Strong with { Colour = Palette.Caution };
        string name =
            LineBreaker.Shortened(fonts, overview.Receiver, Styles.Small, PageFlow.TextWidth - PdfFonts.Width(standing, standingStyle) - 20);
        string origin = $"Baseband test, not an accredited RF certificate · {report.Tool} · seed {report.Seed} · {report.Started}".TrimEnd(' ', '·');
        string number = LineBreaker.Shortened(fonts, report.Number, Styles.Small, PageFlow.TextWidth - 140);
        bool spelledOut = body.OfType<Label>().Select(label => label.Text).Concat([name, number])
            .Any(text => text.Contains("[U+", StringComparison.Ordinal));
        const string Spelling = "[U+…] is the Unicode number of a character that no font could set. report.html shows the text as it was given.";
        return
        [
            new Label(Left, HeadLine - 10, $"Report {Report.Identify(number, report.Digest)}", Styles.SmallInk),
            new Label(Left, HeadLine, name, Styles.Small),
            new Label(Right, HeadLine, standing, standingStyle, HorizontalAlignment.Right),
            Stroke.Between(Left, HeadLine + 5, Right, HeadLine + 5, Palette.Rule),
            .. body,
            Stroke.Between(Left, FootLine - 10, Right, FootLine - 10, Palette.Rule),
            new Label(Left, FootLine, LineBreaker.Shortened(fonts, origin, Styles.Small, PageFlow.TextWidth - 75), Styles.Small),
            new Label(Right, FootLine, $"Page {NumberText.Count(index + 1)} of {NumberText.Count(flow.Pages.Count)}", Styles.Small,
                HorizontalAlignment.Right),
            .. spelledOut ? [new Label(Left, FootLine + 10, Spelling, Styles.Small)] : Array.Empty<Shape>(),
        ];
    }
}
