using System.Globalization;
using System.Net;
using System.Xml.Linq;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Sweeps;
using NbIotConformance.Tests.Hosting;

namespace NbIotConformance.Tests.Sweeps;

internal sealed class SweepCommandTests
{
    private const string AckRow = "36.104/npusch2/15khz-r1-epa5";
    private const string Heading = "case,receiver,x,check,value,low,high,trials,stop,axis";

    [Test]
    public void It_writes_a_table_a_page_and_a_picture_with_the_limit_the_SNR_and_the_ideal()
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run(
            "sweep", "36.104/nprach/fdd-f0-r8-awgn", "--receiver", "reference", "--receiver", "differential", "--snr", "-12:2:-8", "--trials", "30",
            "--out", folder.Root);

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        outcome.Output.Should().Contain("Missed detection   o reference   + differential   - limit").And.Contain("trial count");
        var rows = Rows(folder.PathOf("sweep.csv"));
        rows.Where(row => row[3] == "detection").Select(row => $"{row[1]} {row[2]} {row[7]} {row[8]}").Should().Equal(
            "reference -12 30 trials", "reference -10 30 trials", "reference -8 30 trials",
            "differential -12 30 trials", "differential -10 30 trials", "differential -8 30 trials");
        rows.Select(row => row[3]).Distinct().Should().Equal("detection", "timingErrorUs", "falseAlarm");
        rows.Should().OnlyContain(row => Number(row[5]) <= Number(row[4]) && Number(row[4]) <= Number(row[6]));
        string words = XDocument.Load(folder.PathOf("36.104_nprach_fdd-f0-r8-awgn.svg")).Root!.Value;
        foreach (string text in (string[])[words, WebUtility.HtmlDecode(File.ReadAllText(folder.PathOf("sweep.html")))])
        {
            text.Should().ContainAll("Limit 1 %", "The case's SNR, -2.1 dB", "An ideal receiver meets the limit at -9.0 dB", "False alarm");
        }
    }

    [Test]
    public void The_ideal_is_left_out_once_the_case_is_changed()
    {
        using var folder = new TempFolder();

        Nbiot.Run("sweep", "36.104/npusch1/a16-5-r2-etu1", "--set", "antennas=1", "--snr", "0,3", "--trials", "2", "--out", folder.Root);

        File.ReadAllText(folder.PathOf("sweep.html")).Should().Contain("Limit 70 %").And.NotContain("ideal receiver");
    }

    [TestCase("--snr", "5:1:0", "It runs backwards")]
    [TestCase("--snr", "5:-1:0", "It runs backwards")]
    [TestCase("--snr", "0:0:5", "Its step is 0")]
    [TestCase("--snr", "", "A number is missing")]
    [TestCase("--snr", "0:0.001:5", "It has 5,001 points. Use FROM:STEP:TO, rising and with at most 200 points")]
    [TestCase("--snr", "-10:10:2", "Its step of 10 does not lead to 2")]
    [TestCase("--snr", "0:0,5:3", "Write a decimal point")]
    [TestCase("--snr", "0:100:500", "Use numbers from -100 to 100")]
    [TestCase("--over", "propagation.profile=epa,etu", "only numbers can be swept. The keys of * include *propagation.dopplerHz")]
    [TestCase("--over", "source=1,2", "not a number in case")]
    [TestCase("--over", "propagation.doppler=1,2", "Did you mean 'dopplerHz'")]
    [TestCase("--over", "dopplerHz=-1,2", "Use a number from 0 to 1000")]
    [TestCase("--over", "dopplerHz", "Use KEY=V1,V2")]
    public void Bad_points_exit_2_with_what_is_allowed(string option, string value, string message)
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run("sweep", AckRow, option, value, "--out", folder.Root);

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Match($"error: *{message}*");
        Directory.GetFiles(folder.Root).Should().BeEmpty();
    }

    [Test]
    public void A_program_that_breaks_exits_4_and_keeps_the_case_that_it_finished()
    {
        using var program = new FakeProgram("garbage");

        var outcome = Nbiot.Run(
            "sweep", AckRow, FakeProgram.Nprach, "--receiver", program.Spec, "--snr", "0", "--trials", "5", "--jobs", "1", "--out",
            program.Folder.Root);

        outcome.ExitCode.Should().Be(4);
        Rows(program.Folder.PathOf("sweep.csv")).Select(row => row[3]).Should().Equal("missedAck", "dtxToAck");
    }

    [Test]
    public void A_sweep_that_measures_nothing_says_why_and_exits_3()
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run("sweep", AckRow, "--receiver", "differential", "--out", folder.Root);

        outcome.ExitCode.Should().Be(3);
        outcome.Output.Should().Contain("differential declined the case: The receiver does not offer npusch2.");
    }

    [Test]
    public void A_comparison_is_drawn_with_the_figures_of_its_run_or_at_other_points()
    {
        using var folder = new TempFolder();
        string[] comparison = ["papers/sequential-mmse/flat-0db", "--trials", "40", "--out", folder.Root];

        Nbiot.Run(["run", .. comparison]);
        Nbiot.Run(["sweep", .. comparison]).ExitCode.Should().Be(0);

        var line = Nbiot.Results(folder.Root).GetProperty("cases")[0].GetProperty("details").GetProperty("plots")[0].GetProperty("lines")[0];
        Rows(folder.PathOf("sweep.csv")).Where(row => row[1] == line.GetProperty("label").GetString()).Select(row => Number(row[4]))
            .Should().NotBeEmpty().And.Equal(line.GetProperty("points").EnumerateArray().Select(point => point.GetProperty("y").GetDouble()));
        Nbiot.Run(["sweep", .. comparison, "--over", "copies=3:2:7"]).ExitCode.Should().Be(0);
        Rows(folder.PathOf("sweep.csv")).Select(row => row[2]).Distinct().Should().Equal("3", "5", "7");
    }

    [Test]
    public void Margin_curves_get_the_same_table_which_a_run_without_them_takes_away()
    {
        using var folder = new TempFolder();
        var results = (FakeRuns.Of(MatchedFilter.Yaml(10, "detection: 0.7"), new MatchedFilter(0.02).Answer) with { Margin = true }).Execute();

        ReportSet.Write(results, folder.Root);

        Rows(folder.PathOf("curves.csv")).Select(row => (Number(row[2]), row[3], Number(row[4]))).Should().NotBeEmpty()
            .And.Equal(results.Cases[0].Margin!.Curve.Select(point => (point.SnrDb, "detection", point.Value)));
        CurveCsv.OfMargins(results with { Cases = [] }, folder.Root).Should().BeEmpty();
        File.Exists(folder.PathOf("curves.csv")).Should().BeFalse();
    }

    [Test]
    public void A_search_that_finds_no_crossing_has_its_points_in_that_table_too()
    {
        using var folder = new TempFolder();
        var results = (FakeRuns.Of(MatchedFilter.Yaml(10, "detection: 0.7"), (_, _) => { }) with { Margin = true }).Execute();

        ReportSet.Write(results, folder.Root);

        results.Cases[0].Margin.Should().BeNull();
        Rows(folder.PathOf("curves.csv")).Select(row => (Number(row[2]), row[3], Number(row[4]), row[9])).Should().NotBeEmpty()
            .And.Equal(results.Cases[0].Curve!.Select(point => (point.SnrDb, "detection", 0.0, "snrDb")));
    }

    [Test]
    public void The_library_sweeps_too_and_users_text_stays_text()
    {
        using var folder = new TempFolder();
        const string Name = "=<script>\"x\", y";
        var cases = HarnessCase.Load(folder.Write("cases.yaml", MatchedFilter.Yaml(10, "detection: 0.7", "'../<b>'", "'../<B>'")));
        var sweeper = new Sweeper { Key = "propagation.delayUs", Values = [0, 2], SnrDb = 20, MaxTrials = 30, Names = [Name] };

        var outcome = sweeper.Run(cases, [() => new FakeReceiver(new MatchedFilter(0.02).Answer)]);
        var files = outcome.WriteReports(folder.PathOf("out"));

        outcome.Points.Where(point => point.Check == "detection").Should().HaveCount(4)
            .And.OnlyContain(point => point.Receiver == Name && point.Value > 0.8 && point.Trials == 30 && point.Stop == SweepStop.Trials);
        files.Select(Path.GetFileName).Should().Equal("sweep.csv", "sweep.html", "__b_.svg", "__B_-2.svg");
        File.ReadAllText(files[0]).Should().Contain("\"'=<script>\"\"x\"\", y\"");
        File.ReadAllText(files[1]).Should().NotContainAny("<script>", "<b>");
        XDocument.Load(files[2]).Root!.Value.Should().ContainAll(Name, "../<b>");
        (sweeper with { Values = null }).Invoking(other => other.RunNamed(cases, ["reference"])).Should().Throw<InputException>();
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static List<string[]> Rows(string path)
    {
        string[] lines = File.ReadAllLines(path);
        lines[0].Should().Be(Heading);
        return [.. lines.Skip(1).Select(line => line.Split(','))];
    }
}
