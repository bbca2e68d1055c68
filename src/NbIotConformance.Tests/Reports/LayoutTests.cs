using NbIotConformance.Engine.Results;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Pdf;
using OxyPlot;

namespace NbIotConformance.Tests.Reports;

/// <summary>Charts and PDF pages, measured with the font's own widths.</summary>
internal sealed class LayoutTests
{
    private static readonly Dictionary<string, Func<RunResults>> Runs = new()
    {
        ["every outcome"] = SampleRuns.Mixed,
        ["a whole suite"] = () => SampleRuns.Passing(51),
        ["nothing"] = () => new RunResults { Schema = 1, Verdict = Verdict.Inconclusive, Cases = [] },
        ["empty text"] = () => SampleRuns.WithText(""),
        ["other scripts"] = () => SampleRuns.WithText(SampleRuns.Hostile),
        ["one endless word"] = () => SampleRuns.WithText(new string('W', 20_000)),
        ["endless sentences"] = () => SampleRuns.WithText(string.Concat(Enumerable.Repeat("The receiver said no.\n", 150))),
        ["odd numbers"] = OddNumbers,
    };

    private static IEnumerable<string> Names => Runs.Keys;

    [TestCaseSource(nameof(Names))]
    public void Nothing_in_the_pdf_is_clipped_or_overlaps(string run)
    {
        var rendered = Rendered.Of(Runs[run]());

        rendered.Html.Should().NotContainAny("NaN", "Infinity", "OxyPlot");
        foreach (var page in rendered.Pages)
        {
            var boxes = page.OfType<Label>().Select(label => (label.Text, Box: BoxOf(label))).OrderBy(entry => entry.Box.Top).ToList();
            var corners = page.OfType<Stroke>().SelectMany(stroke => stroke.Points).Concat(page.OfType<Area>().SelectMany(area => area.Points));
            var overlaps = boxes.SelectMany((first, i) => boxes.Skip(i + 1).TakeWhile(second => second.Box.Top < first.Box.Bottom)
                .Where(second => second.Box.Left < first.Box.Right && first.Box.Left < second.Box.Right).Select(second => (first.Text, second.Text)));

            boxes.Where(entry => !IsOnPaper(entry.Box.TopLeft) || !IsOnPaper(entry.Box.BottomRight)).Should().BeEmpty();
            corners.Where(point => !IsOnPaper(point)).Should().BeEmpty();
            overlaps.Should().BeEmpty();
        }
    }

    [Test]
    public void A_curve_crosses_its_limit_where_the_data_do()
    {
        // An error rate of 10 % at 0 dB and 0.1 % at 2 dB is 1 % at 1 dB on a logarithmic axis.
        var result = SampleRuns.Passing(1).Cases[0];
        var margin = result.Margin! with { RequiredSnrDb = 1, Curve = [new(0, 0.9, 0.8, 0.95, 100), new(2, 0.999, 0.998, 0.9995, 9000)] };

        var strokes = CurveChart.Draw(result with { Margin = margin })!.Drawing.Shapes.OfType<Stroke>().ToList();

        var curve = strokes.Single(stroke => stroke.Colour == Palette.Accent && stroke.Dashes is null).Points;
        strokes.Single(stroke => stroke.Colour == Palette.Fail).Points[0].Y.Should().BeApproximately((curve[0].Y + curve[1].Y) / 2, 0.01);
        strokes.Single(stroke => stroke.Colour == Palette.Ink && stroke.Thickness > 1).Points[0].X.Should().BeApproximately(curve[2].X, 0.01);
        curve[0].Y.Should().BeLessThan(curve[1].Y, "more errors lie higher");
    }

    [Test]
    public void Every_measured_point_is_drawn_and_the_line_runs_through_those_with_many_trials()
    {
        var result = SampleRuns.Passing(1).Cases[0];
        CurvePoint[] curve = [new(0, 0.98, 0.97, 0.99, 5000), new(0.5, 0.9, 0.8, 0.99, 50), new(1, 0.995, 0.99, 0.999, 5000)];

        var shapes = CurveChart.Draw(result with { Margin = result.Margin! with { Curve = curve } })!.Drawing.Shapes;

        shapes.OfType<Dot>().Should().HaveCount(4, "the verdict's trials are a point too");
        shapes.OfType<Stroke>().Single(stroke => stroke.Colour == Palette.Accent && stroke.Dashes is null).Points.Should().HaveCount(3);
    }

    [Test]
    public void A_bin_stands_over_its_own_value_and_the_end_bins_are_named()
    {
        var bins = Enumerable.Range(-10, 21).Select(bin => new Bar(NumberText.General(bin * 0.4), bin == 5 ? 9 : 0));

        var chart = HistogramChart.Draw(new Histogram("", "µs", [new Bar("< -4.2", 0), .. bins]));

        chart.XLabel.Should().Be("µs (at the end: < -4.2)");
        chart.Drawing.Shapes.OfType<Area>().Single().Points.Average(corner => corner.X).Should()
            .BeApproximately(chart.Drawing.Shapes.OfType<Label>().Single(label => label is { Text: "2", Align: HorizontalAlignment.Center }).X, 0.01);
    }

    [Test]
    public void Zero_on_a_logarithmic_axis_is_marked_and_not_dropped()
    {
        var chart = LineChart.Draw(new Plot("", "", "", true, [new PlotLine("BER", [new(0, 0.1), new(1, 0.01), new(2, 0)])]));

        chart.Drawing.Shapes.OfType<Dot>().Should().HaveCount(2);
        chart.Drawing.Shapes.OfType<Stroke>().Where(stroke => stroke.Colour == Palette.Accent)
            .Should().HaveCount(3, "there is the line, and a cross");
        chart.Legend.Select(entry => entry.Text).Should().Contain("0, or off the scale");
    }

    [Test]
    public void A_whole_suite_makes_seven_small_files_and_a_pdf_whose_text_can_be_extracted()
    {
        using var folder = new TempFolder();

        var results = SampleRuns.Passing(51) with { Receiver = new("x", "Приёмник 基站", "1", 240000) };

        var paths = ReportSet.Write(results, folder.PathOf("out"), new PdfOptions { Installed = [] });

        paths.Select(Path.GetFileName).Should()
            .Equal("results.json", "report.html", "report.pdf", "junit.xml", "summary.md", "results.csv", "curves.csv");
        Directory.GetFiles(folder.PathOf("out")).Should().BeEquivalentTo(paths).And.OnlyContain(path => new FileInfo(path).Length < 600_000);
        Shell.Run(Needs.Program("pdftotext"), "-layout", paths[2], "-").Output.Should()
            .ContainAll("Приёмник [U+57FA][U+7AD9]", "✓ Pass", "≥ 99 %", "Table 8.5.3.2.1-1", "a16-1-r50", "Example Lab", SampleRuns.Passing()
                .Inputs[0].Sha256);
        Shell.Run(Needs.Program("pdffonts"), paths[2]).Output.Trim().Split('\n')[2..].Should().HaveCount(2)
            .And.OnlyContain(font => font.Contains("yes yes yes"));
    }

    [Test]
    public void A_report_that_cannot_be_replaced_does_not_cost_the_others()
    {
        using var folder = new TempFolder();
        Directory.CreateDirectory(folder.PathOf("report.pdf"));

        FluentActions.Invoking(() => ReportSet.Write(SampleRuns.Passing(), folder.Root)).Should().Throw<InputException>()
            .WithMessage("*report.pdf*");

        Directory.GetFiles(folder.Root).Should().HaveCount(6);
    }

    private static OxyRect BoxOf(Label label) =>
        new(PdfWriter.Start(label), label.Y - (0.76 * label.Style.Size), PdfFonts.Width(label.Text, label.Style), label.Style.Size);

    private static bool IsOnPaper(ScreenPoint point) =>
        point.X is >= PageFlow.Left - 0.5 and <= PageFlow.Left + PageFlow.TextWidth + 0.5 && point.Y is >= 25 and <= PageFlow.PageHeight - 25;

    private static RunResults OddNumbers()
    {
        double[][] series =
            [[], [0], [0, 0], [5, 5], [-1, -2], [1e-300, 1], [1e14, -1e14], [1000000.001, 1000000.002], [double.NaN, double.PositiveInfinity, 1]];
        var good = SampleRuns.Passing(1).Cases[0];
        CaseResult Odd(double[] values, int index) => good with
        {
            Id = $"odd/{index}",
            Checks = [good.Checks[0] with { Value = null, Low = null, High = null, Trials = 0 }],
            Margin = good.Margin! with { Curve = [.. values.Select(value => new CurvePoint(value, value, value, value, 0))] },
            Details = new CaseDetails
            {
                Quantities = [.. values.Select(value => new Quantity("q", "Q", value))],
                Plots = [.. new[] { true, false }.Select(log =>
                    new Plot("P", "x", "y", log, [new("L", [.. values.Select(value => new PlotPoint(value, value, 0, value))])]))],
                Histograms = [new Histogram("H", "x",
                    [.. Enumerable.Range(0, index * index * index).Select(bin => new Bar($"{bin}", bin % 3 * (1L << (4 * index)), bin % 7 == 1))])],
            },
        };
        return SampleRuns.Passing() with { Cases = [.. series.Select(Odd)] };
    }
}
