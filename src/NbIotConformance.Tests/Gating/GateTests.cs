using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Gating;

namespace NbIotConformance.Tests.Gating;

/// <summary>The gate on the real engine, with a receiver whose error rates have closed forms.</summary>
internal sealed class GateTests
{
    private static readonly string Row = Faulty.Rows("t/a");
    private static readonly Faulty Good = new(), Weak = new() { LossDb = 12 };
    private static readonly Lazy<RunResults> OfGood = new(() => Good.Record(Row)), OfWeak = new(() => Weak.Record(Row));

    [TestCase(12, BaselineOutcome.Unchanged, 0)]
    [TestCase(13, BaselineOutcome.Regressed, 1)]
    [TestCase(0, BaselineOutcome.Gained, 0)]
    public void A_receiver_that_fails_the_row_is_judged_by_its_change_alone(double lossDb, BaselineOutcome outcome, int exitCode)
    {
        Weak.On(Row).Execute().Verdict.Should().Be(Verdict.Fail);
        var results = new Faulty { LossDb = lossDb }.Gate(Row, OfWeak.Value);

        (results.Cases[0].Baseline!.Outcome, results.ExitCode, results.ConformanceRun).Should().Be((outcome, exitCode, false));
        results.Cases[0].Baseline!.ChangeDb.Should().BeApproximately(12 - lossDb, 0.8);
        results.Cases[0].Checks.Should().BeEmpty();
        results.Notices.Any(notice => notice.Text.EndsWith(": renew", StringComparison.Ordinal)).Should().Be(outcome != BaselineOutcome.Unchanged);
    }

    [TestCase(0.2, 1e-4, 0, "detection")]
    [TestCase(0, 1e-2, 0, "falseAlarm")]
    [TestCase(0, 1e-4, 2, "timing bias")]
    public void Each_check_is_watched_at_the_rows_own_conditions(double strongLost, double falseAlarmRate, double toaUs, string check)
    {
        var changed = new Faulty { StrongLost = strongLost, FalseAlarmRate = falseAlarmRate, ToaUs = toaUs };
        var ofRun = (changed.On(Row) with { Baseline = new Baseline(OfGood.Value, new InputFile("old", "0"), 0.5) }).Execute();
        foreach (var results in new[] { changed.Gate(Row, OfGood.Value), ofRun })
        {
            results.ExitCode.Should().Be(1);
            results.Cases[0].Baseline!.Checks!.Where(change => change.Outcome == BaselineOutcome.Regressed).Select(change => change.Name)
                .Should().Equal(check);
            results.Cases[0].Reason.Should().Contain($"{check} went from");
        }
    }

    [Test]
    public void A_row_at_no_detections_keeps_its_curve_and_is_compared_by_its_counts()
    {
        var deaf = new Faulty { ToaUs = 30 };
        var baseline = deaf.Record(Row);
        baseline.Cases[0].Should().Match<CaseResult>(row => row.Margin == null && row.Curve!.Count > 3 && row.Curve.All(point => point.Value == 0));
        deaf.Requests.Should().BeLessThan(4000);

        var same = deaf.Gate(Row, baseline);
        same.ExitCode.Should().Be(0);
        same.Notices.Should().Contain(notice => notice.Text.Contains("only counts were compared"));
        Good.Gate(Row, baseline, isQuick: true).Cases[0].Baseline!.Should()
            .Match<BaselineComparison>(found => found.Outcome == BaselineOutcome.Gained && found.Text.Contains("detection went from 0 % to 9"));
    }

    [TestCase(0.05, 0, BaselineOutcome.Unchanged)]
    [TestCase(0.05, 1.5, BaselineOutcome.Regressed)]
    [TestCase(0.15, 0, BaselineOutcome.Regressed)]
    public void A_row_with_too_many_false_alarms_has_no_margin_and_is_still_watched(double falseAlarmRate, double lossDb, BaselineOutcome outcome)
    {
        var baseline = new Faulty { FalseAlarmRate = 0.05 }.Record(Row);
        baseline.Cases[0].Margin.Should().BeNull();
        new Faulty { FalseAlarmRate = falseAlarmRate, LossDb = lossDb }.Gate(Row, baseline).Cases[0].Baseline!.Outcome.Should().Be(outcome);
    }

    [Test]
    public void A_quick_gate_goes_on_only_where_answers_changed_and_says_what_it_could_miss()
    {
        var same = new Faulty();
        var results = same.Gate(Row, OfGood.Value, isQuick: true);
        (results.ExitCode, results.Cases[0].Baseline!.QuickTrials).Should().Be((0, same.Requests));
        same.Requests.Should().BeInRange(40, 100);
        results.Notices.Should().Contain(notice => notice.Text.Contains("can miss"));

        new Faulty { LossDb = 1.2 }.Gate(Row, OfGood.Value, isQuick: true).ExitCode.Should().Be(1);
    }

    [Test]
    public void A_row_that_is_declined_regresses_and_one_that_no_longer_is_gains()
    {
        string rows = Faulty.Rows("t/a", "t/b, antennas: 2");
        var answer = Good.NewAnswer();
        var picky = FakeRuns.Of(rows, (request, reply) => (request.Antennas == 2 ? (_, _) => reply.Decline("one antenna") : answer)(request, reply));
        RunResults Gate(RunResults baseline) =>
            (picky with { Purpose = Purpose.Gate, Baseline = new Baseline(baseline, new InputFile("old", "0"), 0.5) }).Execute();
        var ofPicky = (picky with { Purpose = Purpose.Record }).Execute();

        Gate(Good.Record(rows)).ExitCode.Should().Be(1);
        (ofPicky.ExitCode, Gate(ofPicky).ExitCode).Should().Be((0, 0));
        Good.Gate(rows, ofPicky).Cases.Select(result => result.Baseline!.Outcome).Should().Equal(BaselineOutcome.Unchanged, BaselineOutcome.Gained);
    }

    [Test]
    public void What_cannot_be_compared_is_never_exit_0()
    {
        Good.Gate(Faulty.Rows("t/a", "t/new"), OfGood.Value).ExitCode.Should().Be(3);
        Good.Gate(Faulty.Rows("t/a, antennas: 2"), OfGood.Value, isQuick: true).ExitCode.Should().Be(3);
        Good.Gate(Row, Good.On(Row).Execute(), isQuick: true).ExitCode.Should().Be(3, "a run without margins cannot show a loss");
        Good.Invoking(receiver => receiver.Gate(Faulty.Rows("t/other"), OfGood.Value))
            .Should().Throw<InputException>().WithMessage("*shares no row*");

        var declining = FakeRuns.Of(Row, (_, reply) => reply.Decline("no"));
        var empty = (declining with { Purpose = Purpose.Record }).Execute();
        var gated = (declining with { Purpose = Purpose.Gate, Baseline = new Baseline(empty, new InputFile("old", "0"), 0.5) }).Execute();
        (empty.ExitCode, gated.ExitCode).Should().Be((3, 3));
    }

    [Test]
    public void A_larger_tolerance_makes_a_cheaper_baseline()
    {
        var (fine, coarse) = (new Faulty(), new Faulty());
        fine.Record(Row, toleranceDb: 0.5);
        var margin = coarse.Record(Row, toleranceDb: 1).Cases[0].Margin!;
        coarse.Requests.Should().BeLessThan(fine.Requests * 2 / 3);
        margin.RequiredSnrDb.Should().BeApproximately(new MatchedFilter(1e-4).SnrDbFor(0.8), margin.HighDb - margin.LowDb);
    }

    [Test]
    [Category(Categories.Long)]
    public void Over_many_seeds_it_trips_on_faults_and_not_on_chance()
    {
        const int Seeds = 30;
        var trips = Enumerable.Range(1, Seeds).AsParallel().SelectMany(seed =>
        {
            var (ofGood, ofRandom) = (new Faulty().Record(Row, seed), new Faulty { LossDb = 3, OwnSeed = seed }.Record(Row, seed));
            (string Name, RunResults Results)[] gates =
            [
                ("chance", new Faulty { LossDb = 3, OwnSeed = -seed }.Gate(Row, ofRandom)),
                ("0.2 dB", new Faulty { LossDb = 0.2 }.Gate(Row, ofGood)),
                ("0.8 dB", new Faulty { LossDb = 0.8 }.Gate(Row, ofGood)),
                ("0.8 dB, quick", new Faulty { LossDb = 0.8 }.Gate(Row, ofGood, isQuick: true)),
                ("strong", new Faulty { StrongLost = 0.2 }.Gate(Row, ofGood)),
                ("false alarms", new Faulty { FalseAlarmRate = 0.01 }.Gate(Row, ofGood)),
            ];
            return gates.Where(gate => gate.Results.ExitCode != 0).Select(gate => gate.Name);
        }).ToLookup(name => name);

        (trips["chance"].Count(), trips["0.2 dB"].Count()).Should().Be((0, 0));
        new[] { "0.8 dB", "0.8 dB, quick", "strong", "false alarms" }.Should().OnlyContain(name => trips[name].Count() >= Seeds * 9 / 10);
    }
}
