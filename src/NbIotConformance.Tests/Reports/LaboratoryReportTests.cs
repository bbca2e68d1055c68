using System.Security.Cryptography;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

/// <summary>The contents that ISO/IEC 17025:2017 clause 7.8 lists.</summary>
internal sealed class LaboratoryReportTests
{
    private const string WholeLab = """
        laboratory: {Name: Example Lab, Address: Kiel, place_of_test: Bench 2}
        customer: {name: Example Radio, E-mail: radio@example.org}
        device: {Model: BS-100, serialNumber: 0042, Condition: Undamaged, Received: 2026-03-02}
        report: {Number: 2026-017, Issued: 2026-03-09, authorised by: A. Jensen}
        """;

    [Test]
    public void Every_page_has_the_identifier_and_only_the_last_the_end_mark()
    {
        var results = WithLab(WholeLab);
        var rendered = Rendered.Of(results);
        string identifier = new Report(results).Identifier;

        identifier.Should().MatchRegex("^2026-017 / [0-9a-f]{16}$");
        rendered.PageTexts.Should().HaveCountGreaterThan(2).And.OnlyContain(page => page.Contains($"Report {identifier}"));
        rendered.PageTexts.Where(page => page.Contains("End of report")).Should().Equal(rendered.PageTexts.Last());
        rendered.Prose[..2].Should().AllSatisfy(text => text.Should()
            .ContainAll($"End of report {identifier}", "Example Radio", "0042", "2026-03-02", "2026-03-04", "2026-03-09", "A. Jensen")
            .And.ContainAll("None is claimed", "±0.12 dB", "±0.34 dB", "±1 ns", "as it was received")
            .And.NotContainAny("Left empty", "Signed"));
    }

    [Test]
    public void A_reissue_with_any_change_has_another_identifier() =>
        new Report(WithLab(WholeLab.Replace("Kiel", "Köln"))).Identifier.Should().NotBe(new Report(WithLab(WholeLab)).Identifier);

    [Test]
    public void What_the_lab_file_leaves_empty_is_named()
    {
        new Report(WithLab(WholeLab.Replace("A. Jensen", "' ', Amends: ~").Replace("0042", "~"))).LeftEmpty
            .Should().Be("device: Serial number; report: Authorised by; report: Amends");
        Rendered.Of(SampleRuns.Passing() with { Lab = null }).Prose[..2].Should().AllSatisfy(text =>
            text.Should().Contain("no lab file was given").And.NotContain("Left empty"));
        Rendered.Of(SampleRuns.Passing()).Prose[..2].Should().AllSatisfy(text =>
            text.Should().ContainAll("Left empty in the lab file", "customer: Name", "Nobody is named"));
    }

    [Test]
    public void A_lab_file_of_two_sections_keeps_its_report_number()
    {
        var report = new Report(WithLab("device: {Model: BS-100}\nlaboratory: {Name: Example Lab, Report number: 17}"));

        report.Identifier.Should().StartWith("17 / ");
        report.LeftEmpty.Should().Contain("customer: Name").And.NotContainAny("report: Number", "Model", "laboratory: Name");
    }

    [Test]
    public void The_date_of_scoring_is_not_taken_for_the_date_of_the_test()
    {
        var results = WithLab(WholeLab);
        var report = new Report(results with { Settings = results.Settings with { ExportVersion = "1.2.3" } });

        report.LeftEmpty.Should().Be("report: Tested");
        report.Identity.Select(fact => fact.Label).Should().Contain("Answers scored").And.NotContain("Test begun");
        report.Statements.Select(fact => fact.Label).Should().Contain("From outside");
        report.Uncertainties[^1].Text.Should().Contain("generator");
    }

    [Test]
    public void The_declaration_is_the_customers_and_the_rule_has_its_own_risk()
    {
        var settings = new RunSettings { Declaration = FakeRuns.Declared("duplex: fdd"), Decision = Decision.SharedRisk };

        Rendered.Of(SampleRuns.Passing() with { Settings = settings }).Prose[..2].Should().AllSatisfy(text =>
            text.Should().ContainAll("Supplied by the customer, and not verified: duplex fdd", "about half the time").And.NotContain("at most 5 %"));
    }

    [Test]
    public void Results_of_another_version_are_not_credited_with_these_bounds()
    {
        static string Basis(string version) => new Report(SampleRuns.Passing() with { ToolVersion = version }).Uncertainties[2].Text;

        Basis("0.1.0").Should().Contain("may not hold");
        Basis(ToolBuild.Version).Should().NotContain("may not hold");
    }

    [Test]
    public void A_run_on_a_capture_lists_its_corrections_under_the_hash_of_its_results()
    {
        const string Signal = "{channel: nprach, format: '0', repetitions: 1, cellId: 0, preamble: 3}";
        using var folder = new TempFolder();
        Nbiot.Run("generate", folder.Write("signal.yaml", Signal), "--out", folder.PathOf("burst.cf32"), "--sample-rate", "240000");
        File.WriteAllBytes(folder.PathOf("burst.cf32"), [.. Mirrored(File.ReadAllBytes(folder.PathOf("burst.cf32"))), .. new byte[8000]]);
        string cases = folder.Write("cases.yaml", $$"""
            defaults:
              capture: {path: burst.cf32, sampleRateHz: 240000, mirrored: true, carrierOffsetHz: 25, startSample: 0}
              signal: {{Signal}}
            cases:
              - {id: as-recorded, kind: recording}
              - {id: in-noise, kind: nprach-detection, snrDb: 0, limits: {detection: 0.9} }
            """);

        var run = Nbiot.Run("run", cases, "--trials", "2", "--jobs", "1", "--out", folder.PathOf("out"));

        run.Output.Should().Contain("Reports in", run.ToString());
        var report = new Report(ResultsFile.Read(folder.PathOf("out")));
        report.Corrections.Should().HaveCount(2).And.AllSatisfy(fact =>
            fact.Text.Should().ContainAll("given as 240000 Hz", "mirrored", "offset of 25 Hz", "from sample 0"));
        report.Corrections[1].Text.Should().ContainAll("level was set", "Its own delay of");
        report.Uncertainties[^1].Text.Should().Contain("Rows that use a capture");
        string hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(folder.PathOf("out/results.json"))));
        File.ReadAllText(folder.PathOf("out/report.html")).Should().Contain($"End of report {hash[..16]}");
    }

    [Test]
    public void A_named_device_is_not_credited_with_the_built_in_receivers_result()
    {
        const string Notice = "not by the device that the lab file names";
        using var folder = new TempFolder();
        string lab = folder.Write("lab.yaml", WholeLab);

        var run = Nbiot.Run("run", "36.104/npusch2/15khz-r1-epa5", "--trials", "1", "--jobs", "1", "--out", folder.PathOf("run"));
        var report = Nbiot.Run("report", folder.PathOf("run"), "--lab", lab, "--out", folder.PathOf("named"));

        run.Output.Should().NotContain(Notice);
        report.ExitCode.Should().Be(run.ExitCode);
        Rendered.Of(ResultsFile.Read(folder.PathOf("named"))).Prose.Should().AllSatisfy(text => text.Should().Contain(Notice));
    }

    private static IEnumerable<byte> Mirrored(byte[] cf32) => cf32.Chunk(8).SelectMany(sample => sample[4..].Concat(sample[..4]));

    private static RunResults WithLab(string yaml)
    {
        using var folder = new TempFolder();
        return SampleRuns.Passing(8) with { Lab = LabFile.Read(folder.Write("lab.yaml", yaml)) };
    }
}
