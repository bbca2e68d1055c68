using System.Reflection;
using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Vectors.Export;
using static NbIotConformance.Tests.Releases.Kept;

namespace NbIotConformance.Tests.Releases;

/// <summary>What release 0.1.0 wrote or built must open whole, and give the figures that it gave.</summary>
internal sealed class Release010Tests
{
    private const string Throughput = "36.104/npusch1/a16-5-r2-etu1";

    private static readonly Kept Files = new("0.1.0");

    private static IEnumerable<string> ResultsFiles => Files.ResultsFiles;

    [TestCaseSource(nameof(ResultsFiles))]
    public void Its_results_are_reported_with_the_same_verdicts_and_figures(string name)
    {
        using var folder = new TempFolder();
        var before = ResultsFile.Read(Files[$"results/{name}"]);
        var outcome = Nbiot.Run("report", Files[$"results/{name}"], "--out", folder.Root);

        outcome.Output.Should().Contain("should be renewed", outcome.Error);
        Figures(StoredResults.Read(Product.Catalog, Files[$"results/{name}"])).Should().Equal(Figures(before));
        StoredResults.Read(Product.Catalog, folder.Root).ExitCode.Should().Be(outcome.ExitCode)
            .And.Be(before.Settings.Shard is null ? before.ExitCode : 3);
    }

    [TestCase("shard", "shards-merged")]
    [TestCase("range", "ranges-merged")]
    public void Its_shards_merge_as_they_did(string part, string merged)
    {
        using var folder = new TempFolder();
        Nbiot.Run("report", Files[$"results/{part}-1.json"], Files[$"results/{part}-2.json"], "--out", folder.Root);
        Figures(StoredResults.Read(Product.Catalog, folder.Root)).Should().Equal(Figures(ResultsFile.Read(Files[$"results/{merged}.json"])));
    }

    [Test]
    public void Its_case_files_mean_what_they_meant()
    {
        var before = JsonElement.Parse(File.ReadAllText(Files["listed.json"])).EnumerateArray();
        var today = new CaseSelection(Product.Catalog, [Files["cases.yaml"], Files["papr.yaml"]]).Cases;
        before.Zip(today, (one, other) => CaseDifference.InDefinition(one, other.Definition, "fading"))
            .Should().HaveSameCount(today).And.OnlyContain(difference => difference == null);
    }

    [TestCase("rows")]
    [TestCase("own")]
    [TestCase("mistuned")]
    public void Its_exports_score_as_they_did(string name)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("score", Files[$"exports/{name}"], Files[$"exports/{name}.answers.jsonl"], "--out", folder.Root);
        var before = ResultsFile.Read(Files[$"results/scored-{name}.json"]);

        outcome.Output.Should().Contain("should be renewed", outcome.Error);
        var today = StoredResults.Read(Product.Catalog, folder.Root);
        Figures(today).Should().Equal(Figures(before));
        (today.ExitCode, today.Cases.Count(result => result.StandardRow)).Should()
            .Be((before.ExitCode, before.Cases.Count(result => result.StandardRow)));
    }

    [Test]
    public void Its_export_from_a_mistuned_capture_is_scored_with_a_notice()
    {
        using var folder = new TempFolder();
        Nbiot.Run("score", Files["exports/mistuned"], Files["exports/mistuned.answers.jsonl"], "--out", folder.PathOf("scored"));
        Nbiot.Run("report", folder.PathOf("scored"), "--out", folder.PathOf("again")).Output
            .Should().Contain("trials of lab/500hz-off and lab/1100hz-off were made from a mistuned capture");
    }

    [Test]
    [Category(Categories.Long)]
    public void The_key_of_an_export_of_every_row_still_gives_its_trials()
    {
        ExportKey.Read(Product.Catalog, TextFile.Read(Files["exports/all-rows.key.json"])).Cases.Should().HaveCountGreaterThan(200);
    }

    [TestCase(0, BaselineOutcome.Unchanged, 0)]
    [TestCase(1.6, BaselineOutcome.Regressed, 1)]
    public void Its_baseline_is_measured_the_way_it_was_made(double lossDb, BaselineOutcome outcome, int exitCode)
    {
        var options = FakeRuns.Of(new CaseSelection(Product.Catalog, [Throughput]), new NoisyReceiver(lossDb, seed: 5).Answer);
        var results = (options with
        {
            Seed = 2,
            Baseline = RunFolder.ReadBaseline(Product.Catalog, Files["results/baseline.json"], 0.5, outFolder: null)
        }).Execute();

        (results.Cases[0].Baseline!.Outcome, results.ExitCode, results.ConformanceRun).Should().Be((outcome, exitCode, true));
        results.Cases[0].Baseline!.ChangeDb.Should().BeApproximately(-lossDb, 0.7);
        results.Notices.Should().Contain(notice => notice.Text.Contains("should be renewed"));
        results.Notices.Single(notice => notice.Topic == "Gate").Text.Should().Match("*fresh trials*coarser*trips only at a loss of up to 0.* dB*");
    }

    [Test]
    public void A_run_gated_against_it_can_be_reported_and_resumed()
    {
        using var folder = new TempFolder();
        string[] command = ["run", Throughput, "--baseline", Files["results/baseline.json"], "--jobs", "1", "--out", folder.PathOf("gate")];
        Nbiot.Run(command).ExitCode.Should().Be(0);
        foreach (string[] again in new[] { ["report", folder.PathOf("gate"), "--out", folder.PathOf("report")], (string[])[.. command, "--resume"] })
        {
            var outcome = Nbiot.Run(again);
            outcome.ExitCode.Should().Be(0, outcome.Error);
        }
    }

    [Test]
    [Category(Categories.Long)]
    public void Its_whole_baseline_passes_an_unchanged_receiver()
    {
        using var folder = new TempFolder();
        var ids = ResultsFile.Read(Files["results/baseline.json"]).Cases.Select(result => result.Id);
        var outcome = Nbiot.Run(["run", .. ids, "--baseline", Files["results/baseline.json"], "--seed", "3", "--out", folder.Root]);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
    }

    [Test]
    public void Its_replay_commands_still_make_the_failing_trial()
    {
        var replays = StoredResults.Read(Product.Catalog, Files["results/baseline.json"]).Cases.SelectMany(result => result.Replays).ToList();
        replays.Select(replay => Nbiot.Run(replay.Command.Replace(" --out trial.sigmf-meta", "").Split(' ')[1..]).ExitCode)
            .Should().NotBeEmpty().And.OnlyContain(exitCode => exitCode == 1);
    }

    [Test]
    public void A_plug_in_built_against_it_gives_the_same_checks()
    {
        using var folder = new TempFolder();
        Nbiot.Run(
            "run", "36.104/nprach/fdd-f0-r8-awgn", "--trials", "300", "--receiver", $"dotnet:{Files["binaries/OldPlugin.dll"]}", "--out",
            folder.Root);
        Figures(ResultsFile.Read(folder.Root)).Should().Equal(Figures(ResultsFile.Read(Files["results/plug-in.json"])));
    }

    [Test]
    public void A_program_built_against_it_runs_without_being_rebuilt() =>
        Assembly.LoadFrom(Files["binaries/OldProgram.dll"]).GetType("Old.OldProgram")!.GetMethod("Run")!.Invoke(null, null)
            .Should().Be("36.104/npusch2/15khz-r1-epa5 False Pass Skipped True 0");
}
