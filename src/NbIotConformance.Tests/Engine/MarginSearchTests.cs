using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Runs.Gating;

namespace NbIotConformance.Tests.Engine;

internal sealed class MarginSearchTests
{
    private static IEnumerable<string> Curves => KnownCurve.All.Select(curve => curve.Name);

    [TestCaseSource(nameof(Curves))]
    public void The_interval_is_narrow_and_holds_the_truth_about_95_times_in_100(string name)
    {
        const int Seeds = 400;
        var curve = KnownCurve.All.Single(known => known.Name == name);
        double truth = curve.TrueCrossingDb();
        var searches = Enumerable.Range(1, Seeds).Select(seed => curve.Search(new RandomStream(seed))).ToList();
        var found = searches.Select((search, i) => search.Run(startDb: (i % 23) - 8.1, firstStepDb: 3).Crossing!.Value).ToList();
        double coverage = found.Average(crossing => crossing.LowDb <= truth && truth <= crossing.HighDb ? 1.0 : 0);
        TestContext.Out.WriteLine($"{name}: coverage {coverage:P1}, bias {found.Average(crossing => crossing.SnrDb) - truth:0.000} dB, "
            + $"{searches.Average(search => search.Trials):0} trials");
        coverage.Should().BeInRange(0.92, name == "step" ? 1 : 0.99);
        found.Max(crossing => crossing.WidthDb).Should().BeLessThanOrEqualTo(0.6);
    }

    [TestCase(0.03, "*not reached at any SNR up to 30 dB*")]
    [TestCase(1, "*not reached at any SNR up to 30 dB*")]
    [TestCase(0, "*still met at -50 dB*")]
    [TestCase(0.01, "*too flat*")]
    public void A_flat_curve_gives_no_margin_and_says_why(double errorRate, string reason)
    {
        var outcome = (KnownCurve.Awgn with { ErrorAt = _ => errorRate }).Search(new RandomStream(1)).Run(0, 3);
        outcome.Crossing.Should().BeNull();
        outcome.Reason.Should().Match(reason);
    }

    [Test]
    public void Through_real_samples_the_interval_holds_the_closed_form_in_at_least_90_of_100_seeds()
    {
        Needs.LongRun();
        var filter = new MatchedFilter(0.001);
        var options = FakeRuns.Of(MatchedFilter.Yaml(20, "detection: 0.8"), filter.Answer) with { Margin = true };
        double trueDb = 20 - filter.SnrDbFor(0.8);
        Enumerable.Range(1, 100).Select(seed => (options with { Seed = seed }).Execute().Cases[0].Margin!)
            .Count(margin => margin.LowDb <= trueDb && trueDb <= margin.HighDb).Should().BeInRange(90, 99);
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

    [Test]
    public void Over_51_rows_the_gate_spares_an_unchanged_receiver_and_catches_a_loss_of_one_and_a_half_dB()
    {
        Needs.LongRun();
        const int Seeds = 200;
        KnownCurve[] suite = [.. Enumerable.Repeat(KnownCurve.Awgn, 14), .. Enumerable.Repeat(KnownCurve.TwoBranchFading, 20),
            .. Enumerable.Repeat(KnownCurve.Running, 17)];
        int trippedUnchanged = 0, caught = 0;
        long fullTrials = 0, gateTrials = 0;
        foreach (var random in Enumerable.Range(1, Seeds).Select(seed => new RandomStream(seed)))
        {
            var gates = suite.Select(curve =>
            {
                var search = curve.Search(random);
                var (snrDb, lowDb, highDb) = search.Run(6, 3).Crossing!.Value;
                fullTrials += search.Trials;
                return new MarginGate(
                    new Margin { RequiredSnrDb = snrDb, Db = -snrDb, LowDb = -highDb, HighDb = -lowDb }, Baseline.DefaultToleranceDb);
            }).ToList();
            bool Trips(int row, double lossDb)
            {
                var search = suite[row].Search(random, lossDb);
                var outcome = gates[row].Compare(search.Run(gates[row].BaselineSnrDb, 1, gates[row].IsClear).Crossing!.Value).Outcome;
                gateTrials += lossDb == 0 ? search.Trials : 0;
                return outcome == BaselineOutcome.Regressed;
            }

            trippedUnchanged += Enumerable.Range(0, suite.Length).Any(row => Trips(row, 0)) ? 1 : 0;
            caught += Trips(random.Next(suite.Length), 1.5) ? 1 : 0;
        }

        TestContext.Out.WriteLine(
            $"tripped {trippedUnchanged}, caught {caught} of {Seeds}; the gate took {(double)gateTrials / fullTrials:P0} of the trials");
        trippedUnchanged.Should().BeLessThan(Seeds / 100);
        caught.Should().BeGreaterThan(Seeds * 95 / 100);
        ((double)gateTrials / fullTrials).Should().BeInRange(0.05, 0.5);
    }
}
