using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Engine;

internal sealed class MarginSearchTests
{
    private static IEnumerable<string> Curves => KnownCurve.All.Select(curve => curve.Name);

    [TestCaseSource(nameof(Curves))]
    [Category(Categories.Long)]
    public void The_interval_is_narrow_and_holds_the_truth_about_95_times_in_100(string name)
    {
        var curve = KnownCurve.All.Single(known => known.Name == name);
        int seeds = name is "floor" or "fails when strong" ? 100 : 400;
        double truth = curve.TrueCrossingDb();
        var found = Enumerable.Range(1, seeds).Select(seed => new CurveTrials(curve, seed).Search().Run((seed % 23) - 8.1, 3).Crossing!.Value)
            .ToList();
        double coverage = found.Average(crossing => crossing.LowDb <= truth && truth <= crossing.HighDb ? 1.0 : 0);

        // So few seeds leave 95 % uncertain by this much. The mean shows a bias more sharply, and the spread an interval that is too wide.
        coverage.Should().BeGreaterThan(0.95 - (2.5 * Math.Sqrt(0.95 * 0.05 / seeds)));
        found.Average(crossing => crossing.AxisDb).Should().BeApproximately(truth, 0.08);
        Math.Sqrt(found.Average(crossing => Math.Pow((crossing.AxisDb - truth) / crossing.StandardErrorDb, 2))).Should()
            .BeInRange(0.65, name == "step" ? 2 : 1.1);
        found.Max(crossing => crossing.WidthDb).Should().BeLessThanOrEqualTo(0.6);
    }

    // A floor puts the crossing about 0.06 dB too high, so nearly all intervals that miss the truth lie above it.
    [Test]
    public void An_error_floor_widens_the_interval_towards_lower_SNRs_and_the_audit_accepts_that()
    {
        var cases = FakeRuns.Cases(MatchedFilter.Yaml(20, "detection: 0.99"));
        var floor = KnownCurve.All.Single(known => known.Name == "floor");
        var margin = new CurveTrials(floor, Seed: 1).Search().Run(6, 3).ToMargin(CurveTrials.AxisAt(20), idealSnrDb: null)!;
        var fitted = CurvePacking.Unpack(margin, floor.Check)!.Fit(margin.FittedDb![0], margin.FittedDb[1]).Crossing!.Value;
        (margin.HighDb - (20 - fitted.LowDb)).Should().BeInRange(0.055, 0.09);
        FluentActions.Invoking(() => MarginAudit.Check(margin, cases.Cases.Single(), 20, needsCounts: true)).Should().NotThrow();
    }

    [TestCase("awgn", 3000, 7000)]
    [TestCase("fading", 5000, 9000)]
    [TestCase("short running", 100, 250)]
    [TestCase("step", 500, 6000)]
    public void A_search_takes_few_trials(string name, int fewest, int most)
    {
        var curve = KnownCurve.All.Single(known => known.Name == name);
        var margins = Enumerable.Range(1, 20).Select(seed => new CurveTrials(curve, seed).Margin()).ToList();
        margins.Average(margin => margin.Curve.Sum(point => point.Trials)).Should().BeInRange(fewest, most);
        margins.Average(margin => margin.RequiredSnrDb).Should().BeApproximately(curve.TrueCrossingDb(), 0.12);
    }

    [Test]
    public void The_record_of_a_search_gives_its_curve_again_in_about_a_byte_a_trial()
    {
        var margin = new CurveTrials(KnownCurve.TwoBranchFading, Seed: 1).Margin();
        var curve = CurvePacking.Unpack(margin, KnownCurve.TwoBranchFading.Check)!;
        curve.ToCurvePoints().Should().Equal(margin.Curve);
        ((double)margin.Record!.Outcomes.Length / curve.Trials).Should().BeInRange(0.5, 1.3);
    }

    [TestCase(0.03, "*not reached at any SNR up to 30 dB*")]
    [TestCase(1, "*not reached at any SNR up to 30 dB*")]
    [TestCase(0, "*still met at -50 dB*")]
    [TestCase(0.01, "*too flat*")]
    public void A_flat_curve_gives_no_margin_and_says_why(double errorRate, string reason)
    {
        var outcome = new CurveTrials(KnownCurve.Awgn with { ErrorAt = _ => errorRate }, Seed: 1).Search().Run(0, 3);
        outcome.Crossing.Should().BeNull();
        outcome.Reason.Should().Match(reason);
    }

    [Test]
    public void A_floor_over_the_limit_is_named_after_few_trials()
    {
        foreach (int seed in Enumerable.Range(1, 30))
        {
            var receiver = new CurveTrials(KnownCurve.Awgn with { ErrorAt = _ => 0.03 }, seed);
            receiver.Search().Run(0, 3).Reason.Should().Match("*not reached at any SNR*", $"the seed is {seed}");
            receiver.Sent.Should().BeInRange(200, 30_000, $"the seed is {seed}");
        }
    }

    [TestCase(0.8, 100, 90)]
    [TestCase(0.95, 40, 35)]
    [Category(Categories.Long)]
    public void Through_real_samples_in_Rayleigh_fading_the_interval_holds_the_closed_form(double detection, int seeds, int fewest)
    {
        var filter = new MatchedFilter(0.001);
        var options =
            FakeRuns.Of(MatchedFilter.Yaml(20, FormattableString.Invariant($"detection: {detection}")), filter.Answer) with { Margin = true };
        double trueDb = 20 - filter.SnrDbFor(detection);
        var margins = Enumerable.Range(1, seeds).Select(seed => (options with { Seed = seed }).Execute().Cases[0].Margin!).ToList();
        margins.Count(margin => margin.LowDb <= trueDb && trueDb <= margin.HighDb).Should().BeGreaterThanOrEqualTo(fewest);
        margins.Average(margin => margin.Db).Should().BeApproximately(trueDb, 0.06);
        Math.Sqrt(margins.Average(margin => Math.Pow(margin.Db - trueDb, 2))).Should().BeInRange(0.09, 0.18);
    }

    [Test]
    public void A_failing_case_has_a_negative_margin_and_its_trials_lie_near_the_crossing()
    {
        var filter = new MatchedFilter(0.001);
        var result = (FakeRuns.Of(MatchedFilter.Yaml(0, "detection: 0.8", "t/a, idealSnrDb: 2"), filter.Answer) with { Margin = true })
            .Execute().Cases[0];
        var margin = result.Margin!;
        (result.Verdict, margin.IdealSnrDb).Should().Be((Verdict.Fail, 2));
        margin.Db.Should().BeApproximately(-filter.SnrDbFor(0.8), 0.5).And.Be(-margin.RequiredSnrDb);
        margin.Curve.Where(point => Math.Abs(point.SnrDb - margin.RequiredSnrDb) < 2).Sum(point => point.Trials)
            .Should().BeGreaterThan(margin.Curve.Sum(point => point.Trials) * 9 / 10);
    }

    [Test]
    public void A_receiver_that_fails_its_false_alarms_gets_no_margin()
    {
        var result = (FakeRuns.Of(MatchedFilter.Yaml(20, "detection: 0.8, falseAlarm: 0.01"), new MatchedFilter(0.2).Answer) with { Margin = true })
            .Execute().Cases[0];
        result.Margin.Should().BeNull();
        result.NoMarginReason.Should().Contain("falseAlarm");
    }
}
