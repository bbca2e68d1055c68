using System.Text.Json.Nodes;
using System.Xml.Linq;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting.Programs;
using NbIotConformance.Library;
using NbIotConformance.NUnit;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Tests.Releases;

namespace NbIotConformance.Tests.Gating;

/// <summary>`nbiot gate` as its users call it.</summary>
internal sealed class GateCommandTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5", Data = "36.104/npusch1/a16-5-r2-etu1";

    private static readonly TempFolder Shared = new();
    private static readonly Lazy<string> Recorded = new(() =>
    {
        Nbiot.Run("gate", Ack, Data, "--record", "--tolerance", "1", "--seed", "5", "--set", "signal.cellId=7", "--out", Shared.PathOf("baseline"))
            .ExitCode.Should().Be(0);
        return Shared.PathOf("baseline/results.json");
    });

    [OneTimeTearDown]
    public static void DeleteBaseline() => Shared.Dispose();

    [Test]
    public void It_takes_cases_and_settings_from_the_baseline_and_its_results_read_back()
    {
        using var folder = new TempFolder();
        folder.Write("report.pdf", "of an earlier run");
        var outcome = Nbiot.Run("gate", "--baseline", Recorded.Value, "--label", "<b>1|2", "--name", "mine", "--out", folder.Root);

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        outcome.Output.Should().Contain("NO REGRESSION: 2 cases (2 unchanged), receiver mine").And.NotContain("PASS");
        StoredResults.Read(Product.Catalog, folder.Root).Settings.Should()
            .Match<RunSettings>(settings => settings.Seed == 5 && settings.ToleranceDb == 1 && settings.Set!.Count == 1);
        File.ReadAllText(folder.PathOf("summary.md")).Should().StartWith("## ✓ No regression: mine").And.Contain("&lt;b&gt;1&#124;2");
        File.ReadAllText(folder.PathOf("report.html")).Should().NotContain("<b>1");
        File.Exists(folder.PathOf("report.pdf")).Should().BeFalse();
        Nbiot.Run("gate", "--baseline", folder.Root, "--out", folder.PathOf("again")).Error.Should().Contain("are no baseline");
    }

    [Test]
    public void Its_junit_fails_only_regressions_and_its_command_renews_the_whole_baseline()
    {
        using var folder = new TempFolder();
        string baseline = folder.Write("my baseline.json", File.ReadAllText(Recorded.Value));
        string[] gate = ["gate", "--baseline", baseline, "--receiver", "ls", "--out", folder.PathOf("gate")];
        Nbiot.Run(gate).ExitCode.Should().Be(1);
        XDocument.Load(folder.PathOf("gate/junit.xml")).Descendants("failure").Should().NotBeEmpty()
            .And.OnlyContain(failure => failure.Attribute("type")!.Value == "regression");

        string renew = Nbiot.Run([.. gate, Ack]).Output.Split("intended: nbiot ")[1].Split('\n')[0];
        string config = folder.Write("nbiot.yaml", "out: reports");
        Nbiot.Run([.. ProgramCommand.Split(renew), "--config", config]).ExitCode.Should().Be(0);

        Nbiot.Run([.. gate, "--quick"]).Output.Should().Contain("2 cases (1 declined, 1 unchanged)");
        XDocument.Load(folder.PathOf("gate/junit.xml")).Descendants("failure").Should().BeEmpty();
        Nbiot.Run("gate", "--baseline", baseline, "--out", folder.PathOf("gate")).Error.Should().Contain("Name today's with --receiver");
    }

    [TestCase("\"seed\":5", "\"seed\":6")]
    [TestCase("\"toleranceDb\":1", "\"toleranceDb\":9")]
    [TestCase("\"purpose\":\"record\",", "")]
    [TestCase("\"seal\"", "\"gone\"")]
    public void An_edited_baseline_is_refused_and_a_reformatted_one_is_not(string text, string edit)
    {
        using var folder = new TempFolder();
        string compact = JsonNode.Parse(File.ReadAllText(Recorded.Value))!.ToJsonString();
        compact.Should().Contain(text);
        int ExitOf(string json) => Nbiot.Run("gate", "--baseline", folder.Write("b.json", json), "--dry-run").ExitCode;
        (ExitOf(compact), ExitOf(compact.Replace(text, edit, StringComparison.Ordinal))).Should().Be((0, 2));
    }

    [Test]
    public void A_baseline_that_is_missing_or_of_other_rows_is_refused()
    {
        Nbiot.Run("gate").Should().Match<Outcome>(outcome => outcome.ExitCode == 2 && outcome.Error.Contains("--record"));
        Nbiot.Run("gate", "--baseline", Shared.PathOf("none")).ExitCode.Should().Be(2);
        Nbiot.Run("gate", "36.104/nprach", "--baseline", Recorded.Value).Error.Should().Contain("shares no row");
    }

    [Test]
    public void A_dry_run_gives_the_requests_that_are_then_sent_and_their_time()
    {
        var receiver = BuiltInReceivers.Create();
        long requests = 0;
        var options = FakeRuns.Of(new CaseSelection(Product.Catalog, [Ack]).With(["signal.cellId=7"]), (request, reply) =>
        {
            requests++;
            receiver.Receive(request, reply);
        });
        (options with { Purpose = Purpose.Gate, Baseline = Baseline.Read(Product.Catalog, Recorded.Value, null) }).Execute();

        Nbiot.Run("gate", Ack, "--baseline", Recorded.Value, "--dry-run", "--reply-time", "0.2", "--jobs", "2").Output.Should()
            .MatchRegex($"Total +{requests} +{requests} .* {Math.Round(requests / 10.0)} s");
    }

    [Test]
    public void Shards_merge_and_a_gate_resumes()
    {
        using var folder = new TempFolder();
        string[] Part(int index) => ["gate", "--baseline", Recorded.Value, "--quick", "--shard", $"{index}/2", "--out", folder.PathOf($"{index}")];
        (Nbiot.Run(Part(1)).ExitCode, Nbiot.Run(Part(2)).ExitCode, Nbiot.Run([.. Part(2), "--resume"]).ExitCode).Should().Be((0, 0, 0));

        Nbiot.Run("report", folder.PathOf("1"), "--out", folder.PathOf("all")).ExitCode.Should().Be(3);
        XDocument.Load(folder.PathOf("all/junit.xml")).Descendants("error").Should().ContainSingle();
        Nbiot.Run("report", folder.PathOf("1"), folder.PathOf("2"), "--out", folder.PathOf("all")).Output.Should().Contain("(2 unchanged)");
    }

    [TestCase("0.1.0", "36.104/npusch1/*", "*fresh trials*only if it is large*--quick saved nothing*--record*")]
    [TestCase("0.2.0", "36.104/npusch2/*", "*Quick look*")]
    public void A_baseline_of_an_earlier_release_serves_and_the_gate_says_what_it_cannot_show(string release, string pattern, string notices)
    {
        using var folder = new TempFolder();
        string baseline = new Kept(release)["results/baseline.json"];
        string row = StoredResults.Read(Product.Catalog, baseline).Cases
            .First(result => result.Id.StartsWith(pattern[..^1], StringComparison.Ordinal)).Id;
        var outcome = Nbiot.Run("gate", row, "--quick", "--baseline", baseline, "--out", folder.Root);

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        outcome.Output.Should().Match(notices);
        Nbiot.Run("history", baseline, folder.Root, "--out", folder.PathOf("history")).Output.Should().Contain("0 changes");
    }

    [Test]
    public void The_library_and_the_nunit_package_gate_too()
    {
        using var folder = new TempFolder();
        var rows = ConformanceCase.Load(folder.Write("cases.yaml", Faulty.Rows("t/a", "t/b")));
        Func<IReceiver> Receiver(double lossDb) => () => new FakeReceiver(new Faulty { LossDb = lossDb }.NewAnswer());
        new Runner { Mode = RunMode.Record, ToleranceDb = 1, ReportFolder = folder.PathOf("b") }.Run(rows.Select(row => row.Case), Receiver(12));
        var gate = new ConformanceOptions { Mode = RunMode.QuickGate, BaselineFile = folder.PathOf("b") };

        rows[0].Run(Receiver(12), gate).Should().NotRegress().And.Subject.Verdict.Should().Be(ConformanceVerdict.Inconclusive);
        var worse = rows[1].Run(Receiver(15), gate);
        (worse.Case.Change, worse.Run.Verdict, worse.Run.IsConformanceRun).Should().Be((BaselineChange.Regressed, TestVerdict.Fail, false));
        worse.Invoking(result => result.Should().NotRegress()).Should().Throw<AssertionException>().WithMessage("*REGRESSED*Lost*");
        rows[0].Run(Receiver(0)).Invoking(result => result.Should().NotRegress()).Should().Throw<AssertionException>().WithMessage("*BaselineFile*");
    }
}
