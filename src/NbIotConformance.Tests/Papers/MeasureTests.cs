using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Tests.Papers;

/// <summary>Intervals, verdicts and claims, on methods whose true gain is exactly 1 dB.</summary>
internal sealed class MeasureTests
{
    private const string AnyCheck = "checks: [{name: any, of: a, over: b, at: 3, atLeast: 0}]\n";

    [Test]
    public void Intervals_and_verdicts_keep_their_risks()
    {
        const int Seeds = 400;
        var plan = ToyExperiment.Plan("""
            plots: []
            checks:
              - {name: gain, of: a, over: b, at: 3, atLeast: 1}
              - {name: snrGain, metric: lost, of: a, over: b, level: 0.3, atMost: 1}
              - {name: size, of: b, over: a, at: 6, within: 1}
            quantities:
              - {name: gain, of: a, over: b, at: mean}
              - {name: snrGain, metric: lost, of: a, over: b, level: 0.3}
              - {name: requiredSnr, of: a, level: -5}
            """, sweep: "[3, 6]");
        var runs = Enumerable.Range(0, Seeds).Select(seed => ToyExperiment.Run(plan, 400, seed)).ToList();

        // Of 400 seeds, 20 are expected in each count, with a standard deviation of 4.4; and 0.4 failures.
        foreach (var (index, truth) in new double[] { 1, 1, 4 }.Index())
        {
            runs.Select(run => run.Details.Quantities.ElementAtOrDefault(index)).Count(found => found?.Low > truth || found?.High < truth).Should()
                .BeInRange(7, 34);
            runs.Count(run => run.Checks[index].Verdict == Verdict.Pass).Should().BeInRange(7, 34);
            runs.Count(run => run.Checks[index].Verdict == Verdict.Fail).Should().BeLessThan(4);
        }
    }

    [Test]
    public void Pairing_gives_a_far_narrower_interval_than_either_method_has()
    {
        var plan = ToyExperiment.Plan(AnyCheck + "quantities: [{name: one, of: a, at: 6}, {name: paired, of: a, minus: b, at: 6}]");
        var (one, paired) = ToyExperiment.Run(plan, 1000).Details.Quantities is [var first, var second] ? (first, second) : default;
        (one.Value, one.Unit).Should().Match<(double Value, string Unit)>(shown => Math.Abs(shown.Value + 7) < 0.5 && shown.Unit == "dB");
        paired.Value.Should().BeApproximately(1, 0.06);
        (paired.High - paired.Low).Should().BeLessThan((one.High - one.Low)!.Value / 4);
    }

    [TestCase("of: a, over: b, atLeast: 0.8", 1000, "Pass")]
    [TestCase("of: a, over: b, atLeast: 1.2", 1000, "Fail")]
    [TestCase("of: b, over: a, atLeast: 0", 1000, "Fail")]
    [TestCase("of: [a, b], over: theory, within: 0.6", 1000, "Pass")]
    [TestCase("of: a, over: b, within: 0.5", 1000, "Fail")]
    [TestCase("of: a, atMost: -5", 1000, "Fail")]
    [TestCase("of: a, at: [6, 9], atMost: -5", 1000, "Pass")]
    [TestCase("of: a, at: 9, over: a, otherAt: 3, atLeast: 5.8", 1000, "Pass")]
    [TestCase("metric: lost, of: a, minus: b, at: 3, atLeast: 0.05", 1000, "Pass")]
    [TestCase("of: a, over: b, atLeast: 0", 19, "Inconclusive")]
    [TestCase("of: a, over: b, atLeast: 0", 0, "Inconclusive")]
    [TestCase("of: a, over: b, level: -30, atLeast: 0", 100, "Inconclusive")]
    [TestCase("of: a, over: b, level: 10, atLeast: 0", 100, "Inconclusive")]
    [TestCase("of: [a, c], atMost: 10", 100, "Fail")]
    public void A_check_has_three_values(string keys, int trials, string verdict) =>
        ToyExperiment.Run(ToyExperiment.Plan($"checks: [{{name: x, {keys}}}]"), trials).Checks.Single().Verdict.ToString().Should().Be(verdict);

    [Test]
    public void Two_limits_make_two_checks() =>
        ToyExperiment.Run(ToyExperiment.Plan("checks: [{name: gain, of: a, over: b, atLeast: 0, atMost: 0.5}]"), 200)
        .Checks.Select(check => (check.Name, check.Verdict)).Should().Equal(("gainAtLeast", Verdict.Pass), ("gainAtMost", Verdict.Fail));

    [Test]
    public void No_errors_in_a_few_trials_do_not_prove_a_small_rate()
    {
        var check =
            ToyExperiment.Run(ToyExperiment.Plan("checks: [{name: x, metric: lost, of: a, atMost: 0.01}]", sweep: "[60]"), 100).Checks.Single();
        (check.Value, check.Low, check.Verdict).Should().Be((0, 0, Verdict.Inconclusive));
        check.High.Should().BeApproximately(0.03, 0.001);
    }

    [TestCase("about: 1.1, tolerance: 0.2", "Reproduced")]
    [TestCase("about: 1.5, tolerance: 0.2", "NotReproduced")]
    [TestCase("about: 1.5, tolerance: 0.2, bound: 2", "NotReproduced")]
    [TestCase("about: 3, tolerance: 0.2, bound: 2", "PastBound")]
    [TestCase("about: 1, tolerance: 0.001", "Undecided")]
    [TestCase("atLeast: 1", "Undecided")]
    [TestCase("about: 1, tolerance: 0.2, notTested: why", "NotTested")]
    [TestCase("atLeast: 0", "Reproduced")]
    [TestCase("atMost: 0.5", "NotReproduced")]
    public void A_claim_is_shown_and_decides_nothing(string keys, string status)
    {
        var (checks, details) =
            ToyExperiment.Run(ToyExperiment.Plan(AnyCheck + $"claims: [{{text: t, of: a, over: b, at: 3, cause: why, {keys}}}]"), 200);
        checks.Should().OnlyContain(check => check.Verdict == Verdict.Pass);
        var claim = details.Claims.Single();
        (claim.Status.ToString(), claim.Cause).Should().Be((status, status is "Reproduced" or "Undecided" ? null : "why"));
        claim.Measured.Should().BeInRange(claim.Low!.Value, claim.High!.Value).And.BeApproximately(1, 0.2);
    }

    [Test]
    public void A_method_that_broke_gets_no_figure_and_no_mark()
    {
        var plan = ToyExperiment.Plan(AnyCheck + "claims: [{text: t, of: c, at: 3, atMost: 10}]\nquantities: [{name: q, of: c, at: 3}]");
        var details = ToyExperiment.Run(plan, 200).Details;
        details.Claims.Select(claim => (claim.Status, claim.Measured)).Should().Equal((ClaimStatus.Undecided, null));
        details.Quantities.Should().BeEmpty();
    }

    [TestCase("atLeast: 0", "Undecided")]
    [TestCase("atLeast: 0.1", "NotReproduced")]
    public void Methods_that_never_differ_reproduce_no_gain(string keys, string status) =>
        ToyExperiment.Run(ToyExperiment.Plan(AnyCheck + $"claims: [{{text: t, of: a, at: 3, over: a, otherAt: 3, {keys}}}]"), 200)
        .Details.Claims.Single().Status.ToString().Should().Be(status);

    [Test]
    public void A_plot_has_each_method_with_its_interval_and_closed_form()
    {
        var details = ToyExperiment.Run(ToyExperiment.Plan(AnyCheck + "plots: [{metric: lost, of: a}]"), 500).Details;
        var plot = details.Plots.Single();
        (plot.LogY, plot.XLabel).Should().Be((true, "SNR, dB"));
        plot.Lines.Select(line => (line.Label, line.Theory)).Should().Equal(("a", false), ("a, in theory", true));
        plot.Lines[0].Points.Zip(plot.Lines[1].Points).Should().HaveCount(3)
            .And.OnlyContain(at => at.First.Low < at.Second.Y && at.Second.Y < at.First.High);
        details.Diagnoses.Should().ContainSingle().Which.Should().Contain("method c");
    }
}
