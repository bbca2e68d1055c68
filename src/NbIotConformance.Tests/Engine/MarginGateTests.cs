using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Tests.Engine;

/// <summary>The gate's error rates over many seeds, on fakes with known curves.</summary>
internal sealed class MarginGateTests
{
    private const int Seeds = 100;

    // Each kind of row in 36.104, with a baseline for each seed.
    private static readonly Lazy<List<(CurveTrials Receiver, Margin Baseline)>> Rows = new(() =>
    [
        .. from curve in new[] { KnownCurve.Awgn, KnownCurve.TwoBranchFading, KnownCurve.ShortRunning, KnownCurve.LongRunning }
           from seed in Enumerable.Range(1, Seeds)
           select (new CurveTrials(curve, seed), new CurveTrials(curve, seed).Margin()),
    ]);

    [TestCase(0.2, 0, 0.019)]
    [TestCase(0.5, 0.35, 0.65)]
    [TestCase(0.8, 0.95, 1)]
    [Category(Categories.Long)]
    public void Noise_in_front_of_the_receiver_trips_it_from_the_tolerance_on(double lossDb, double fewest, double most)
    {
        var comparisons = Gate(receiver => receiver.WithAddedNoise(lossDb));
        ShareTripped(comparisons).Should().BeInRange(fewest, most);
        comparisons.Average(found => found.ChangeDb).Should().BeApproximately(-lossDb, 0.06);
        comparisons.Average(found => found.LowDb <= -lossDb && -lossDb <= found.HighDb ? 1.0 : 0).Should().BeInRange(0.9, 0.995);
    }

    [TestCase(0, 0, 0)]
    [TestCase(0.8, 0.95, 1)]
    [Category(Categories.Long)]
    public void A_receiver_that_errs_on_other_trials_is_judged_by_how_often_it_errs(double lossDb, double fewest, double most) =>
        ShareTripped(Gate(receiver => receiver with { SameNoise = 0, LossDb = lossDb })).Should().BeInRange(fewest, most);

    // AWGN is the hardest row for this: its baseline rests on the fewest errors, and no channel is left for the trials to share.
    [Test]
    [Category(Categories.Long)]
    public void Such_a_receiver_trips_it_in_under_2_percent_of_seeds_with_a_loss_of_0_2_dB()
    {
        var receivers = Enumerable.Range(1, 2000).Select(seed => new CurveTrials(KnownCurve.Awgn, seed));
        ShareTripped([.. receivers.Select(receiver => (receiver with { SameNoise = 0, LossDb = 0.2 }).GateAgainst(receiver.Margin()))]).Should()
            .BeInRange(0.003, 0.0199);
    }

    // In these seeds, about one in 2,000, the baseline's own trials show a loss of over 0.5 dB where there is none.
    [Test]
    public void A_loss_that_only_a_lucky_slope_makes_sure_is_put_to_fresh_trials([Values(13_929, 13_937, 14_059, 17_917)] int seed)
    {
        var receiver = new CurveTrials(KnownCurve.LongRunning, seed);
        var found = (receiver with { SameNoise = 0 }).GateAgainst(receiver.Margin());
        found.Paired.Should().BeNull();
        found.Outcome.Should().NotBe(BaselineOutcome.Regressed);
    }

    [Test]
    [Category(Categories.Long)]
    public void An_unchanged_receiver_never_trips_it_and_is_sent_a_fraction_of_the_trials()
    {
        var gated = Rows.Value.ConvertAll(row => (Receiver: row.Receiver with { }, row.Baseline));
        gated.Select(row => row.Receiver.GateAgainst(row.Baseline)).Should()
            .OnlyContain(found => found.Outcome == BaselineOutcome.Unchanged && found.ChangeDb == 0 && found.TripsAtDb == 0.5);
        ((double)gated.Sum(row => row.Receiver.Sent) / gated.Sum(row => row.Baseline.Curve.Sum(point => point.Trials))).Should()
            .BeInRange(0.05, 0.15);
    }

    [Test]
    [Category(Categories.Long)]
    public void Errors_that_come_only_in_strong_channels_trip_it_too()
    {
        var flawed = KnownCurve.TwoBranchFading with { FailsWhenStrong = 0.005 };
        (flawed.TrueCrossingDb() - KnownCurve.TwoBranchFading.TrueCrossingDb()).Should().BeApproximately(1.15, 0.05);
        var rows = Rows.Value.Where(row => row.Receiver.Curve == KnownCurve.TwoBranchFading).Take(40);
        ShareTripped([.. rows.Select(row => (row.Receiver with { Curve = flawed }).GateAgainst(row.Baseline))]).Should().BeInRange(0.9, 1);
    }

    [TestCase(0, 0, 0)]
    [TestCase(0.9, 0.95, 1)]
    [Category(Categories.Long)]
    public void A_baseline_without_its_trials_gates_more_coarsely(double lossDb, double fewest, double most)
    {
        var comparisons = Rows.Value.Where(row => row.Receiver.Seed <= Seeds / 4)
            .Select(row => (row.Receiver with { LossDb = lossDb }).GateAgainst(row.Baseline with { Record = null })).ToList();
        ShareTripped(comparisons).Should().BeInRange(fewest, most);
        comparisons.Average(found => found.TripsAtDb).Should().BeInRange(0.52, 0.65);
    }

    [TestCase(-1, BaselineOutcome.Gained)]
    [TestCase(-6, BaselineOutcome.Gained)]
    [TestCase(0.3, BaselineOutcome.Lost)]
    [TestCase(6, BaselineOutcome.Regressed)]
    public void A_change_of_any_size_is_measured(double lossDb, BaselineOutcome outcome)
    {
        var receiver = new CurveTrials(KnownCurve.TwoBranchFading, Seed: 1);
        var found = (receiver with { LossDb = lossDb }).GateAgainst(receiver.Margin());
        found.Outcome.Should().Be(outcome);
        found.ChangeDb.Should().BeApproximately(-lossDb, (found.HighDb - found.LowDb)!.Value);
    }

    [Test]
    public void A_smaller_tolerance_makes_a_finer_baseline_and_a_longer_first_look()
    {
        var receiver = new CurveTrials(KnownCurve.ShortRunning, Seed: 1);
        var (usual, fine) = (receiver.Margin(), receiver.Margin(toleranceDb: 0.15));
        (fine.HighDb - fine.LowDb).Should().BeInRange(0.12, 0.18);
        receiver.GateAgainst(fine, 0.15).Paired!.Trials.Should().BeGreaterThan(2 * receiver.GateAgainst(fine, 0.5).Paired!.Trials);
        receiver.WithAddedNoise(0.25).GateAgainst(fine, 0.15).Outcome.Should().Be(BaselineOutcome.Regressed);
        receiver.WithAddedNoise(0.05).GateAgainst(fine, 0.15).Outcome.Should().NotBe(BaselineOutcome.Regressed);
        receiver.GateAgainst(usual, 0).TripsAtDb.Should().BeInRange(0.05, 0.5);
    }

    // Few stretches of this curve have no error at all, so a first look often holds none.
    [Test]
    [Category(Categories.Long)]
    public void Its_examples_are_trials_that_the_baseline_got_right_wherever_one_of_those_now_fails()
    {
        int seedsWithOne = 0;
        foreach (int seed in Enumerable.Range(1, 30))
        {
            var before = new CurveTrials(KnownCurve.LongRunning, seed);
            var (baseline, today) = (before.Margin(), before.WithAddedNoise(1));
            bool hasOne = CurvePacking.Unpack(baseline, before.Curve.Check)!.Within(baseline.FittedDb![0], baseline.FittedDb[1]).Any(point =>
                point.Strata.SelectMany(stratum => stratum.Outcomes)
                    .Any(trial => trial.Errors == 0 && Errors(today, point.AxisDb, trial.Number) > 0));

            var (atDb, numbers) = new MarginGate(baseline, before.Curve.Check, 0.5).Pair(today, seed)!.Examples()!.Value;
            numbers.Should().OnlyContain(number => Errors(today, atDb, number) > Errors(before, atDb, number));
            numbers.All(number => Errors(before, atDb, number) == 0).Should().Be(hasOne, $"the seed is {seed}");
            seedsWithOne += hasOne ? 1 : 0;
        }

        seedsWithOne.Should().BeInRange(15, 30);
    }

    private static int Errors(CurveTrials receiver, double snrDb, long number) => receiver.Run(snrDb, [number], new Tally())[0].Errors;

    private static List<BaselineComparison> Gate(Func<CurveTrials, CurveTrials> change)
    {
        var comparisons = Rows.Value.ConvertAll(row => change(row.Receiver).GateAgainst(row.Baseline));
        comparisons.Should().OnlyContain(found => ComparisonAudit.Fits(found, 0.5));
        return comparisons;
    }

    private static double ShareTripped(List<BaselineComparison> comparisons) =>
        comparisons.Average(found => found.Outcome == BaselineOutcome.Regressed ? 1.0 : 0);
}
