using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Runs;

/// <summary>Whole runs against a fake receiver whose error rates are known exactly.</summary>
internal sealed class VerdictTests
{
    [TestCase(240_000)]
    [TestCase(1_920_000)]
    public void Measured_rates_equal_the_closed_form_at_any_sample_rate(int rateHz)
    {
        const int Trials = 20_000;
        var filter = new MatchedFilter(falseAlarmRate: 0.02, rateHz);
        var options = FakeRuns.Of(MatchedFilter.Yaml(filter.SnrDbFor(0.5), "detection: 0.99, falseAlarm: 0.001"), filter.Answer, rateHz);
        var results = (options with { Trials = Trials }).Execute();
        results.Check("detection").Value.Should().BeApproximately(0.5, 4 * Math.Sqrt(0.25 / Trials));
        results.Check("falseAlarm").Value.Should().BeApproximately(0.02, 4 * Math.Sqrt(0.02 / Trials));
        results.Cases[0].Checks.Should().OnlyContain(check => check.Trials == Trials);
    }

    [Test]
    [Category(Categories.Long)]
    public void A_receiver_exactly_at_a_limit_passes_in_at_most_5_percent_of_seeds()
    {
        var filter = new MatchedFilter(falseAlarmRate: 0.05);
        var options = FakeRuns.Of(MatchedFilter.Yaml(filter.SnrDbFor(0.95), "detection: 0.95, falseAlarm: 0.05"), filter.Answer);
        var checks = Enumerable.Range(1, 150).SelectMany(seed => (options with { Seed = seed }).Execute().Cases[0].Checks).ToList();
        checks.Count(check => check.Verdict == Verdict.Pass).Should().BeInRange(1, checks.Count / 20);
        checks.Count(check => check.Verdict == Verdict.Fail).Should().BeLessThanOrEqualTo(1);
        checks.Where(check => check.Verdict == Verdict.Inconclusive).Should().OnlyContain(check => check.Trials >= 2000);
    }

    [TestCase(0.98, 0.0001, Verdict.Fail, Verdict.Pass, 1)]
    [TestCase(0.999, 0.002, Verdict.Pass, Verdict.Fail, 1)]
    [TestCase(0.999, 0.0001, Verdict.Pass, Verdict.Pass, 0)]
    public void Twice_a_limit_fails_and_a_tenth_passes_well_before_the_cap(
        double detection, double falseAlarm, Verdict ofDetection, Verdict ofFalseAlarm, int exitCode)
    {
        var filter = new MatchedFilter(falseAlarm);
        var options = FakeRuns.Of(MatchedFilter.Yaml(filter.SnrDbFor(detection), "detection: 0.99, falseAlarm: 0.001"), filter.Answer);
        foreach (var results in Enumerable.Range(1, 3).Select(seed => (options with { Seed = seed }).Execute()))
        {
            results.Cases[0].Checks.Select(check => check.Verdict).Should().Equal(ofDetection, ofFalseAlarm);
            results.Check("falseAlarm").Trials.Should().BeInRange(3000, 99_999);
            results.ExitCode.Should().Be(exitCode);
        }
    }

    [TestCase(6, Verdict.Pass)]
    [TestCase(-6, Verdict.Pass)]
    [TestCase(8, Verdict.Fail)]
    [TestCase(-8, Verdict.Fail)]
    public void Timing_errors_of_6_and_8_samples_fall_on_opposite_sides(int samples, Verdict verdict)
    {
        var filter = new MatchedFilter(1e-9, 1_920_000) { ToaUs = samples / 1.92 };
        var result = FakeRuns.Of(MatchedFilter.Yaml(70, "detection: 0.99"), filter.Answer, 1_920_000).Execute().Cases[0];
        result.Verdict.Should().Be(verdict);
        result.Quantity("timingBiasUs").Should().BeApproximately(samples / 1.92, 0.001);
        result.Quantity("timingSpreadUs").Should().BeLessThan(0.1);
        result.Quantity("timingMiss").Should().Be(verdict == Verdict.Pass ? 0 : result.Checks[0].Trials);
    }

    [TestCase(0, "[0, 66]", "The time of arrival is 0 us whatever the delay*")]
    [TestCase(0, "33", "The time of arrival is 0 us whatever the delay*")]
    [TestCase(50.5, "[0, 66]", "The time of arrival is 50.5 us whatever the delay*")]
    [TestCase(50.5, "33", "Timing is 17.5 us late on every trial.")]
    public void A_constant_time_of_arrival_has_its_own_diagnosis(double toaUs, string delayUs, string diagnosis)
    {
        string yaml = MatchedFilter.Yaml(0, "detection: 0.99").Replace("delayUs: 0", $"delayUs: {delayUs}");
        (FakeRuns.Of(yaml, (_, reply) => reply.AddDetection(0, toaUs)) with { Trials = 200 }).Execute().Cases[0].Details.Diagnoses
            .Should().ContainSingle().Which.Should().Match(diagnosis);
    }

    // The errors are uniform, so their standard deviation is their width over the root of 12.
    [TestCase(0, 2, 20, "Timing is mostly right, but 50 of 1000 answers are far off*")]
    [TestCase(21, 2, 20, "Timing is 21.0 us late on every trial.")]
    [TestCase(0, 40, int.MaxValue, "*scatters by 11.? us*")]
    public void A_few_outliers_swamp_neither_the_timing_bias_nor_the_spread(double biasUs, double widthUs, int outlierEvery, string diagnosis)
    {
        int asked = 0;
        var options = FakeRuns.Of(MatchedFilter.Yaml(0, "detection: 0.99"), (_, reply) =>
            reply.AddDetection(0, ++asked % outlierEvery == 0 ? 200 : biasUs + (widthUs * ((asked * 0.618034 % 1) - 0.5))));
        var result = (options with { Trials = 1000 }).Execute().Cases[0];
        result.Quantity("timingBiasUs").Should().BeApproximately(biasUs, widthUs / 100);
        result.Quantity("timingSpreadUs").Should().BeApproximately(widthUs / Math.Sqrt(12), widthUs / 100);
        result.Details.Diagnoses.Should().ContainSingle().Which.Should().Match(diagnosis);
    }

    [Test]
    public void The_kinds_of_miss_and_extra_detections_are_counted_apart()
    {
        Detection[][] answers =
            [[], [new(3, 0)], [new(3, 0)], [new(0, 9), new(0, 0)], [new(0, 9)], [new(0, 9)], [new(5, 0), new(0, 1), new(6, 0)], [new(0, 1)]];
        int next = 0;
        var options = FakeRuns.Of(MatchedFilter.Yaml(0, "detection: 0.99"), (_, reply) =>
            Array.ForEach(answers[next++], found => reply.AddDetection(found.Preamble, found.ToaUs)));
        var result = (options with { Trials = answers.Length }).Execute().Cases[0];
        new[] { "noDetection", "wrongPreamble", "timingMiss", "unsentBeside", "extraDetections" }.Select(name => result.Quantity(name))
            .Should().Equal(1, 2, 3, 1, 3);
        result.Checks[0].Value.Should().Be(0.125);
        result.Replays.Single().Trials.Should().Equal(0, 1, 2, 3, 4, 5, 6);
    }

    [Test]
    public void A_constant_answer_cannot_pass_a_row_of_the_standard()
    {
        var results = FakeRuns.Of(new CaseSelection(Product.Catalog, ["36.104/nprach/tdd-f0-r8-awgn"]), (_, reply) =>
            reply.AddDetection(0, 77)).Execute();
        results.Cases[0].Checks.Should().OnlyContain(check => check.Verdict == Verdict.Fail);
        (results.ConformanceRun, results.NotTested.Count).Should().Be((true, 50));
    }

    [TestCase(0.047, Decision.Confident, Verdict.Inconclusive)]
    [TestCase(0.047, Decision.SharedRisk, Verdict.Pass)]
    [TestCase(0.053, Decision.SharedRisk, Verdict.Fail)]
    public void At_the_cap_shared_risk_lets_the_measured_value_decide(double rate, Decision decision, Verdict verdict)
    {
        var results = (WithFalseAlarms(rate) with { Decision = decision }).Execute();
        results.Check("falseAlarm").Should().BeEquivalentTo(
            new { Verdict = verdict, Trials = 2000, Value = rate, SharedRisk = decision == Decision.SharedRisk ? true : (bool?)null });
        results.Notices[0].Text.Should().StartWith(decision == Decision.SharedRisk ? "Shared risk" : "Confident");
    }

    [Test]
    public void Shared_risk_passes_nothing_before_the_cap() =>
        (WithFalseAlarms(0.047) with { Decision = Decision.SharedRisk, Trials = 1999 }).Execute().ExitCode.Should().Be(3);

    [Test]
    public void With_a_clock_error_timing_is_judged_in_the_middle_of_the_preamble([Values("reference", "differential")] string receiver)
    {
        var cases = FakeRuns.Cases("""
            cases:
              - {id: t, kind: nprach-detection, snrDb: 10, impairments: {clockErrorPpm: 20}, limits: {detection: 0.9},
                 signal: {channel: nprach, format: "0", repetitions: 64, cellId: 0}}
            """);
        var result = new RunOptions(cases, new(receiver, () => BuiltInReceivers.Create(receiver))).Execute().Cases[0];

        // The burst ends 7.2 us later than it would have, so judging at its start would show a bias of 3.6 us.
        result.Verdict.Should().Be(Verdict.Pass);
        result.Quantity("timingBiasUs").Should().BeApproximately(0, 0.5);
    }

    [Test]
    public void A_receiver_whose_false_alarms_are_undecided_gets_no_margin()
    {
        var options = FakeRuns.Of(MatchedFilter.Yaml(20, "detection: 0.8, falseAlarm: 0.001"), new MatchedFilter(1e-6).Answer);
        var result = (options with { Margin = true, Trials = 100 }).Execute().Cases[0];
        (result.Margin, result.NoMarginReason).Should().Be((null, "The falseAlarm check is undecided, so a margin would mean nothing."));
    }

    [Test]
    public void Timing_in_ETU_is_judged_against_the_tap_at_200_ns()
    {
        string yaml = MatchedFilter.Yaml(0, "detection: 0.99").Replace("profile: flat", "profile: etu").Replace("delayUs: 0", "delayUs: 10");
        (FakeRuns.Of(yaml, (_, reply) => reply.AddDetection(0, 10)) with { Trials = 1 }).Execute().Cases[0].Quantity("timingBiasUs").Should()
            .Be(-0.2);
    }

    // Its alarms are spread evenly, so that the measured rate is exact.
    private static RunOptions WithFalseAlarms(double rate)
    {
        int requests = 0, alarms = 0;
        return FakeRuns.Of(MatchedFilter.Yaml(0, "falseAlarm: 0.05"), (_, reply) =>
        {
            if (Math.Round(++requests * rate) > alarms)
            {
                alarms++;
                reply.AddDetection(0, 0);
            }
        });
    }
}
