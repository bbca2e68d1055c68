using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Runs;

internal sealed class BaselineTests
{
    private static readonly MatchedFilter Filter = new(1e-4);
    private static readonly string Yaml = MatchedFilter.Yaml(20, "detection: 0.8", "t/a", "t/b");
    private static readonly Lazy<RunResults> Earlier = new(() => (FakeRuns.Of(Yaml, Filter.Answer) with { Margin = true }).Execute());

    // The threshold alone sets this fake's crossing: squaring its false-alarm rate costs about 3 dB.
    [TestCase(1e-4, 0.5, BaselineOutcome.Unchanged, 0)]
    [TestCase(1e-8, 0.5, BaselineOutcome.Regressed, 1)]
    [TestCase(1e-8, 5, BaselineOutcome.Lost, 0)]
    [TestCase(1e-2, 0.5, BaselineOutcome.Gained, 0)]
    public void A_conforming_receiver_is_judged_by_its_change_in_dB_on_another_seed(
        double falseAlarmRate, double toleranceDb, BaselineOutcome outcome, int exitCode)
    {
        var changed = new MatchedFilter(falseAlarmRate);
        var results = Gate(FakeRuns.Of(Yaml, changed.Answer), toleranceDb);
        results.ExitCode.Should().Be(exitCode);
        foreach (var result in results.Cases)
        {
            (result.Checks[0].Verdict, result.Baseline!.Outcome, result.Margin).Should().Be((Verdict.Pass, outcome, null));
            result.Baseline.ChangeDb.Should()
                .BeApproximately(Filter.SnrDbFor(0.8) - changed.SnrDbFor(0.8), (result.Baseline.HighDb - result.Baseline.LowDb)!.Value);
        }
    }

    [Test]
    public void A_case_that_is_now_declined_fails_even_with_skips_allowed()
    {
        var results = Gate(FakeRuns.Of(Yaml, (_, reply) => reply.Decline("removed")) with { AllowSkips = true });
        results.ExitCode.Should().Be(1);
        results.Cases[0].Reason.Should().Match("*no longer*removed*");
    }

    [Test]
    public void A_case_that_has_vanished_from_its_file_fails()
    {
        var results = Gate(FakeRuns.Of(MatchedFilter.Yaml(20, "detection: 0.8", "t/a"), Filter.Answer));
        results.Cases.Select(result => (result.Id, result.Verdict)).Should().Equal(("t/a", Verdict.Pass), ("t/b", Verdict.Fail));
    }

    [Test]
    public void A_changed_or_new_case_is_named_and_not_compared()
    {
        var results = Gate(FakeRuns.Of(MatchedFilter.Yaml(20, "detection: 0.8", "t/a, antennas: 2", "t/b, source: reworded", "t/c"), Filter.Answer));
        results.Cases.Select(result => result.Baseline!.Outcome).Should()
            .Equal(BaselineOutcome.NotCompared, BaselineOutcome.Unchanged, BaselineOutcome.NotCompared);
        results.Cases[0].Baseline!.Text.Should().Match("*antennas*1*2*");
    }

    [Test]
    public void A_baseline_without_margins_says_that_it_cannot_show_a_loss()
    {
        var options = FakeRuns.Of(Yaml, Filter.Answer);
        var results = (options with { Baseline = new Baseline(options.Execute(), new InputFile("old", "0"), 0.5) }).Execute();
        results.Cases.Should().OnlyContain(result => result.Baseline!.Text.Contains("--margin"));
    }

    private static RunResults Gate(RunOptions options, double toleranceDb = 0.5) =>
        (options with { Seed = 2, Baseline = new Baseline(Earlier.Value, new InputFile("old", "0"), toleranceDb) }).Execute();
}
