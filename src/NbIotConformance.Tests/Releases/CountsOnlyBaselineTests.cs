using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Releases;

/// <summary>Margins and comparisons from before baselines recorded their trials must still open, and still gate.</summary>
internal sealed class CountsOnlyBaselineTests
{
    [Test]
    public void Its_results_are_reported([Values("baseline.json", "gated-by-0.1.0.json")] string name)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("report", Kept(name), "--out", folder.Root);
        outcome.ExitCode.Should().Be(0, outcome.Error);
    }

    [TestCase(0, BaselineOutcome.Unchanged, 0)]
    [TestCase(1.2, BaselineOutcome.Regressed, 1)]
    [Category(Categories.Long)]
    public void Its_baseline_gates_on_fresh_trials_and_the_run_says_how_coarsely(double lossDb, BaselineOutcome outcome, int exitCode)
    {
        var cases = new CaseSelection(Product.Catalog, [.. ResultsFile.Read(Kept("baseline.json")).Cases.Select(result => result.Id)]);
        var baseline = RunFolder.ReadBaseline(Product.Catalog, Kept("baseline.json"), 0.5, outFolder: null);
        var results = (FakeRuns.Of(cases, new NoisyReceiver(lossDb, seed: 5).Answer) with { Baseline = baseline }).Execute();

        results.ExitCode.Should().Be(exitCode);
        results.Cases.Select(result => result.Baseline!.Outcome).Should().Equal(outcome, outcome);
        results.Notices.Single(notice => notice.Topic == "Gate").Text.Should().Match("*fresh trials in 2 rows*trips only at a loss of up to 0.* dB*");
    }

    private static string Kept(string name) => Repository.PathOf($"src/NbIotConformance.Tests/Releases/counts-only/{name}");
}
