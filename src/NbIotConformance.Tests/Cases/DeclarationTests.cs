using System.Text.Json;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Content;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Cases;

internal sealed class DeclarationTests
{
    [TestCase("36.104", "{}", 51)]
    [TestCase("36.104", "duplex: [fdd]", 35)]
    [TestCase("36.104", "duplex: FDD\nnprachFormats: [0, 1]", 23 + 8)]
    [TestCase("36.104/npusch*", "spacingKhz: [15]", 17)]
    [TestCase("36.104/npusch1/*", "tones: [1]", 6)]
    [TestCase("36.104/npusch1/*", "twoBlocks: false\nqam16: false", 15)]
    [TestCase("sensitivity/36.104/reference*", "class: home\nspacingKhz: 15", 1)]
    public void A_declaration_selects_the_rows_that_apply(string cases, string declaration, int rows)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("list", cases, "--json", "--declare", folder.Write("station.yaml", declaration));
        var listed = JsonElement.Parse(outcome.Output).EnumerateArray().ToLookup(row => row.GetProperty("applicable").GetBoolean());

        listed[true].Should().HaveCount(rows);
        listed[false].Where(row => !row.GetProperty("reason").GetString()!.Contains("TS 36.141")).Should().BeEmpty();
    }

    [Test]
    public void A_station_that_passes_every_row_that_applies_has_a_full_conformance_run()
    {
        using var folder = new TempFolder();
        var declaration = FakeRuns.Declared("{class: home, operation: standalone, spacingKhz: 15}");
        var options = new RunOptions(new CaseSelection(Product.Catalog, ["sensitivity"]), new("reference", () => BuiltInReceivers.Create()));
        ReportSet.Write((options with { Declaration = declaration }).Execute(), folder.Root);
        var results = StoredResults.Read(Product.Catalog, folder.Root);

        (results.ExitCode, new Overview(results).Standing).Should().Be((0, "Conformance run"));
        results.Cases.Where(result => !result.Applicable).Should().NotBeEmpty().And.OnlyContain(result => result.Verdict == Verdict.Skipped);
        foreach (string name in new[] { "report.html", "summary.md", "junit.xml", "results.csv" })
        {
            File.ReadAllText(folder.PathOf(name)).Should().ContainAll("class home", "TS 36.141 4.2", "TS 36.141 4.6.9", "Confident");
        }
    }

    [TestCase(null, 0)]
    [TestCase(false, 0)]
    [TestCase(true, 3)]
    public void An_optional_row_may_be_declined_unless_it_is_declared(bool? qam16, int exitCode)
    {
        var reference = BuiltInReceivers.Create();
        var options =
            FakeRuns.Of(new CaseSelection(Product.Catalog, ["36.104/npusch1/a16-7-r1-etu1", "36.104/npusch1/a16-5-r2-etu1"]), (request, reply) =>
        {
            if (request.Signal is Npusch1Config { Modulation: Modulation.Qam16 })
            {
                reply.Decline("no 16QAM");
            }
            else
            {
                reference.Receive(request, reply);
            }
        });
        (options with { Declaration = FakeRuns.Declared(qam16 is null ? "{}" : $"qam16: {qam16}") }).Execute().ExitCode.Should().Be(exitCode);
    }

    [TestCase("0", true)]
    [TestCase("0-a", false)]
    public void A_format_that_only_TDD_has_makes_its_rows_mandatory(string format, bool isOptional) =>
        Applicability.IsOptional(
            Product.Catalog.Find($"36.104/nprach/tdd-f{format.Replace("-", "")}-r8-awgn")!, FakeRuns.Declared($"nprachFormats: '{format}'"))
            .Should().Be(isOptional);

    [Test]
    public void A_declaration_that_leaves_no_row_is_never_a_pass([Values("--allow-skips", "--shard=1/2")] string option)
    {
        using var folder = new TempFolder();
        string[] arguments = ["36.104/nprach/tdd*", "--declare", folder.Write("station.yaml", "duplex: fdd"), "--out", folder.PathOf("out")];

        Nbiot.Run(["export", .. arguments]).ExitCode.Should().Be(2);
        Nbiot.Run(["run", option, .. arguments]).ExitCode.Should().Be(3);
        ResultsFile.Read(folder.PathOf("out")).Receiver.Should().Be(ReceiverDescription.None);
    }

    [TestCase("duplx: [fdd]", "*line 1*duplx*duplex*")]
    [TestCase("duplex: [hdd]", "*line 1*hdd*fdd and tdd*")]
    [TestCase("duplex: []", "*duplex*fdd and tdd*")]
    [TestCase("spacingKhz: [30]", "*30*3.75 and 15*")]
    [TestCase("qam16: maybe", "*maybe*true or false*")]
    [TestCase("duplex: fdd\nnprachFormats: [0-a]", "*None of them is a format of fdd*")]
    public void A_wrong_declaration_exits_2_with_what_is_allowed(string declaration, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("list", "--declare", folder.Write("station.yaml", declaration));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Match(message);
    }

    [Test]
    public void Set_lays_keys_over_every_case_and_ends_the_conformance_run()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", "36.104/npusch2/15khz-r1-epa5", "--set", "antennas=1", "--set", "signal.cellId=17", "--trials", "300", "--out", folder.Root);
        var results = StoredResults.Read(Product.Catalog, folder.Root);

        (results.ConformanceRun, results.Cases[0].StandardRow).Should().Be((false, false));
        results.Cases[0].Definition!.Value.GetProperty("signal").GetProperty("cellId").GetInt32().Should().Be(17);
        string[] replay = results.Cases[0].Replays[0].Command.Split(' ');
        Nbiot.Run([.. replay[1..^2]]).ExitCode.Should().Be(1, "the replay must make the same trial");
    }
}
