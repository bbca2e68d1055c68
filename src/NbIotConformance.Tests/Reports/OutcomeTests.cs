using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Pdf;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

/// <summary>For each outcome, the head of a report says what was tested, the answer, why, and what to do next.</summary>
internal sealed class OutcomeTests
{
    private const string Preambles = "36.104/nprach/fdd-f0-r8-awgn", Acks = "36.104/npusch2/15khz-r1-epa5";

    private static readonly RunResults Good = SampleRuns.Passing(4);

    private static readonly Dictionary<string, Func<RunResults>> Outcomes = new()
    {
        ["pass"] = () => Good,
        ["partial"] = () => Good with { NotTested = SampleRuns.Mixed().NotTested },
        ["fail"] = () => Ending(Verdict.Fail, SampleRuns.Mixed().Cases[1]),
        ["regression"] = () => Ending(Verdict.Fail, SampleRuns.Mixed().Cases[2]),
        ["broken"] = () => Ending(Verdict.Error, SampleRuns.Mixed().Cases[4]),
        ["trial cap"] = () => Ending(Verdict.Inconclusive, SampleRuns.Mixed().Cases[5]),
        ["declined"] = () => Ending(Verdict.Inconclusive, SampleRuns.Bare("36.104/npusch1/a16-2", Verdict.Skipped, "no 15 kHz")),
        ["interrupted"] = () => Ending(Verdict.Inconclusive, Good.Cases[1] with { Verdict = Verdict.Inconclusive, Finished = false }),
        ["declared away"] = () => Good with { Verdict = Verdict.Inconclusive, Uncovered = ["No row of NPRACH."], Deviations = ["No row of NPRACH."] },
        ["transmitter"] = () => Good with
        {
            Verdict = Verdict.Fail,
            ConformanceRun = false,
            Cases =
            [
                SampleRuns.Bare("tx/burst-1", Verdict.Fail) with
                {
                    Kind = "device-transmitter", StandardRow = false, AsksReceiver = false, SnrDb = null, CaseFile = "transmitter.yaml",
                    Checks = [SampleRuns.Check("evmPercent", Bound.AtMost, 17.5, (21, 20, 22), 1, Verdict.Fail) with { Unit = "%" }],
                },
            ],
        },
        ["played"] = () => Ending(Verdict.Fail, SampleRuns.Mixed().Cases[1]) with { Settings = new RunSettings { ExportVersion = "1" } },
    };

    [Test]
    public Task The_head_of_each_outcome() => Snapshot.Match(string.Join("\n\n", Outcomes.Select(outcome =>
        $"== {outcome.Key}\n" + Rendered.Of(outcome.Value()).Markdown.Split(["<details>", "### "], StringSplitOptions.None)[0].Trim())), "md");

    [Test]
    public void A_fail_names_its_row_its_shortfall_and_its_cause_and_no_margin_of_a_row_that_passed()
    {
        foreach (string head in Heads(Outcomes["fail"]()))
        {
            head.Should().ContainAll("fdd-f0-r9-epa1", "95.31 %", "needs 1.2 dB more SNR", "Likely cause: Timing is 4.2 µs late", "bringup")
                .And.NotContainAny("+6.5", "smallest margin is");
        }
    }

    [Test]
    public void A_declined_row_is_the_reason_and_the_decision_rule_stands_apart()
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", Preambles, Acks, "--receiver", "differential", "--out", folder.Root);

        outcome.ExitCode.Should().BeOneOf(1, 3);
        var results = StoredResults.Read(Product.Catalog, folder.Root);
        foreach (string head in Heads(results).Append(outcome.Output))
        {
            head.Should().ContainAll(Acks, "the receiver declined it").And.NotContain("Decision rule");
        }

        Rendered.Of(results).Prose.Should().AllSatisfy(text => text.Should().Contain("Decision rule"));
    }

    [Test]
    public void A_row_shows_its_timing_limit_and_a_chart_that_agrees_with_its_table()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", Preambles, "--out", folder.Root).ExitCode.Should().Be(0);
        var results = StoredResults.Read(Product.Catalog, folder.Root);
        var row = results.Cases[0];

        Rendered.Of(results).Prose.Should().AllSatisfy(text =>
            text.Should().ContainAll("≤ 3.646 µs", "part of TS 36.104 clause 8.5.3").And.NotContain("wrong"));

        // The search's own look at the row's SNR had few trials, and so a band up to 5 %.
        CurvePoint[] curve = [new(-9, 0.98, 0.97, 0.99, 3000), new(-8, 0.995, 0.992, 0.997, 3000), new(row.SnrDb!.Value, 1, 0.95, 1, 900)];
        var chart = CurveChart.Draw(row with { Curve = curve })!;
        var limitY = chart.Drawing.Shapes.OfType<Stroke>().Single(stroke => stroke.Colour == Palette.Fail).Points[0].Y;
        var band = chart.Drawing.Shapes.OfType<Area>().Single().Points;
        band.Where(corner => corner.X == band.Max(other => other.X)).Should().OnlyContain(corner => corner.Y >= limitY);
        chart.Title.Should().Be("Missed detection against SNR");
        chart.Legend.Select(entry => entry.Text).Should().Equal("Measured", "Limit ≤ 1 %", "The case's SNR, -2.1 dB");
    }

    [TestCase(-0.2, "So they agree")]
    [TestCase(2, "That does not explain it")]
    public void A_crossing_under_the_ideal_is_explained(double idealSnrDb, string words) =>
        new CaseView(Good.Cases[0] with { Margin = Good.Cases[0].Margin! with { IdealSnrDb = idealSnrDb } }).Notes
            .Should().ContainMatch($"*{words}*");

    [Test]
    public void A_satellite_report_cites_no_terrestrial_test_specification()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", "36.108/npusch2", "--trials", "2", "--decision", "shared-risk", "--out", folder.Root);

        Rendered.Of(StoredResults.Read(Product.Catalog, folder.Root)).Prose.Should().AllSatisfy(text =>
            text.Should().Contain("TS 36.108 clause 8.5.2").And.NotContain("36.141"));
    }

    [Test]
    public void Every_built_in_row_is_in_a_clause_whose_cases_select_it() =>
        Product.Catalog.Names.SelectMany(suite => Product.Catalog.Load(suite)).Where(row => row.IsStandardRow())
            .Should().HaveCountGreaterThan(500).And.OnlyContain(row => row.Id.StartsWith(Clause.Of(row.Source)!.Cases + "/"));

    [Test]
    public void A_dossier_has_a_line_for_each_clause_and_its_summary_fits_two_pages()
    {
        var report = new Report(Dossier.Results);

        report.Overview.Title.Should().EndWith("TS 36.104 clauses 7.2, 7.3, 7.5 (standalone) and 8.5");
        report.Overview.TallyText.Should().Contain(" 0 not run");
        report.Overview.Clauses.Documents.Single().Lines.Select(line => (line.Number, line.Status.Word)).Should()
            .Contain([("7.2", "Inconclusive"), ("7.4", "Beyond a baseband test"), ("7.5", "Not applicable"), ("8.5.3", "Inconclusive")]);
        report.Parts.Should().HaveCount(6);
        new PdfLayout(report, new FontChain([])).Content.Sections.Single(section => section.Title.EndsWith("Test run", StringComparison.Ordinal))
            .Page.Should().BeLessThan(2);
    }

    private static RunResults Ending(Verdict verdict, CaseResult row) => Good with { Verdict = verdict, Cases = [Good.Cases[0], row] };

    private static string[] Heads(RunResults results)
    {
        var prose = Rendered.Of(results).Prose;
        return [prose[0].Split("<header>")[1].Split("<nav")[0], prose[1].Split("What was tested")[0], prose[3].Split("<details>")[0]];
    }
}
