using NbIotConformance.Library;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Gating;

/// <summary>No row leaves a baseline or a gate unnoticed.</summary>
internal sealed class WholeBaselineTests
{
    [Test]
    public void A_recording_that_fails_leaves_the_baseline_in_its_folder()
    {
        using var folder = new TempFolder();
        string baseline = Record(folder), file = Path.Combine(baseline, "results.json"), before = File.ReadAllText(file);
        string[] broken = ["gate", folder.PathOf("cases"), "--record", "--receiver", "exec:dotnet no-such.dll", "--out"];

        var outcome = Nbiot.Run([.. broken, baseline]);
        outcome.ExitCode.Should().Be(4);
        outcome.Output.Should().Contain("holds a whole baseline");
        new Runner { Mode = RunMode.Record, ReportFolder = baseline }
            .Run(HarnessCase.Load(folder.PathOf("cases")), () => new FakeReceiver((_, reply) => reply.Decline("no")))
            .Verdict.Should().Be(TestVerdict.Inconclusive);
        File.ReadAllText(file).Should().Be(before);

        Nbiot.Run([.. broken, folder.PathOf("new")]).Output.Should().Contain("Reports in");
    }

    [Test]
    public void A_renewal_whose_out_is_the_baseline_keeps_the_other_rows()
    {
        using var folder = new TempFolder();
        string baseline = Record(folder);
        Nbiot.Run("gate", folder.PathOf("cases/a.yaml"), "--record", "--baseline", baseline, "--out", baseline).ExitCode.Should().Be(0);
        StoredResults.Read(Product.Catalog, baseline).Cases.Select(result => result.Id).Should().Equal("t/a", "t/b");
    }

    [Test]
    public void A_case_file_that_is_gone_regresses_its_folder_and_leaves_the_baseline_only_with_that_folder()
    {
        using var folder = new TempFolder();
        string baseline = Record(folder);
        File.Delete(folder.PathOf("cases/b.yaml"));
        Outcome Gate(string cases, string how) =>
            Nbiot.Run("gate", folder.PathOf(cases), how, "--baseline", baseline, "--config", folder.Write("nbiot.yaml", "out: reports"));

        Gate("cases", "--quick").ExitCode.Should().Be(1);
        Gate("cases/a.yaml", "--quick").Should().Match<Outcome>(gate => gate.ExitCode == 0 && gate.Error.Contains("leave out 1 row"));
        Gate("cases/a.yaml", "--record").Should().Match<Outcome>(gate => gate.ExitCode == 2 && gate.Error.Contains("Name it among the CASES"));
        Gate("cases", "--record").Should().Match<Outcome>(gate => gate.ExitCode == 0 && gate.Error.Contains("has not measured 1 row"));
        Gate("cases", "--quick").Should().Match<Outcome>(gate => gate.ExitCode == 0 && !gate.Error.Contains("warning"));
    }

    [Test]
    public void One_shard_does_not_pass_for_the_baseline()
    {
        using var folder = new TempFolder();
        string part = Record(folder, "--shard", "1/2");
        Nbiot.Run("report", part, "--out", folder.PathOf("merged")).ExitCode.Should().Be(3);
        Outcome Gate(string baseline) => Nbiot.Run("gate", "--quick", "--baseline", baseline, "--out", folder.PathOf("gate"));

        Gate(part).Should().Match<Outcome>(gate => gate.ExitCode == 2 && gate.Error.Contains("only a part"));
        Gate(folder.PathOf("merged")).ExitCode.Should().BeOneOf(2, 3);
    }

    [Test]
    public void The_library_does_not_seem_to_renew_a_baseline_that_it_leaves_alone() =>
        new Runner { Mode = RunMode.Record, BaselineFile = "baseline.json" }
            .Invoking(runner => runner.RunNamed(HarnessCase.Load("36.104/npusch2"), "reference"))
            .Should().Throw<InputException>().WithMessage("*ReportFolder*");

    private static string Record(TempFolder folder, params string[] options)
    {
        folder.Write("cases/a.yaml", MatchedFilter.Yaml(20, "detection: 0.8", "t/a"));
        folder.Write("cases/b.yaml", MatchedFilter.Yaml(20, "detection: 0.8", "t/b"));
        string baseline = folder.PathOf("baseline");
        Nbiot.Run(["gate", folder.PathOf("cases"), "--record", "--tolerance", "2", "--out", baseline, .. options]).ExitCode.Should().Be(0);
        return baseline;
    }
}
