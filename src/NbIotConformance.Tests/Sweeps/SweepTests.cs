using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Sweeping;

namespace NbIotConformance.Tests.Sweeps;

/// <summary>Swept curves against closed forms, and against runs.</summary>
internal sealed class SweepTests
{
    private const double FalseAlarmRate = 0.02;
    private const string HarqRow = "36.104/npusch1/a16-5-r2-etu1";

    private static readonly MatchedFilter Filter = new(FalseAlarmRate);
    private static readonly string Yaml = MatchedFilter.Yaml(snrDb: 15, "detection: 0.95, falseAlarm: 0.05");

    [Test]
    public void A_matched_filter_holds_its_closed_form_at_every_point_of_the_range_that_is_found()
    {
        var swept = SweepRun.Execute(Options(Yaml, Filter.Answer)).Cases.Single();

        var points = Curve(swept, "detection").Points;
        points.Should().HaveCountGreaterThanOrEqualTo(10);
        foreach (var (snrDb, (_, low, high), _, _) in points)
        {
            Filter.DetectionAt(snrDb).Should().BeInRange(low!.Value, high!.Value, $"at {snrDb} dB");
            (high - low).Should().BeLessThan(0.3);
        }

        Filter.DetectionAt(points[0].X).Should().BeLessThan(0.2);
        Filter.DetectionAt(points[^1].X).Should().BeInRange(0.985, 0.9995);
        var noise = Curve(swept, "falseAlarm");
        noise.IsConstant.Should().BeTrue();
        FalseAlarmRate.Should().BeInRange(noise.Points[0].Measured.Low!.Value, noise.Points[0].Measured.High!.Value);
    }

    [Test]
    public void A_point_stops_on_its_errors_or_its_trials_whatever_the_jobs()
    {
        var options = Options(Yaml, Filter.Answer) with { Snr = Snrs(0, 30), Errors = 50, MostTrials = 600 };

        var points = Curve(SweepRun.Execute(options).Cases[0], "detection").Points;

        points.Select(point => point.Stop).Should().Equal(PointStop.Errors, PointStop.Trials);
        ((1 - points[0].Measured.Value) * points[0].Trials).Should().BeInRange(50, 50 + 32);
        points[1].Trials.Should().Be(600);
        Curve(SweepRun.Execute(options with { Jobs = 3 }).Cases[0], "detection").Points.Should().Equal(points);
    }

    [TestCase(HarqRow, -6, "throughput")]
    [TestCase("36.104/nprach/fdd-f0-r8-epa1", -8, "detection")]
    [TestCase("36.104/npusch2/15khz-r1-epa5", -4, "missedAck")]
    [TestCase("ber/frc/a16-4-etu1", -6, "ber")]
    public void A_point_has_the_very_value_of_a_run_at_its_SNR(string row, double snrDb, string check)
    {
        var (cases, reference) = (new CaseSelection(Product.Catalog, [row]), new ReceiverSource("reference", () => BuiltInReceivers.Create()));

        var swept = SweepRun.Execute(new SweepOptions(cases, [reference]) { Snr = Snrs(snrDb), Errors = null, MostTrials = 40 }).Cases[0];
        var run = new RunOptions(cases, reference) { SnrDb = snrDb, Trials = 40 }.Execute();

        Curve(swept, check).Points.Single().Measured.Value.Should().Be(run.Check(check).Value).And.BeInRange(0.001, 0.999);
    }

    [Test]
    public void All_receivers_and_points_meet_the_same_channels()
    {
        List<Iq[]> first = [], second = [];
        Answer Keeping(List<Iq[]> kept) => (request, _) => kept.Add(request.AllSamples.ToArray());
        var cases = FakeRuns.Cases(MatchedFilter.Yaml(snrDb: 15, "detection: 0.95")).With(["impairments.noise=false"]);

        SweepRun.Execute(new SweepOptions(cases, [Source(Keeping(first)), Source(Keeping(second))]) { Snr = Snrs(0, 20), MostTrials = 3, Jobs = 1 });

        first.Should().HaveCount(6);
        second.SelectMany(samples => samples).Should().Equal(first.SelectMany(samples => samples));
        foreach (var (weak, strong) in first[..3].Zip(first[3..]))
        {
            weak.Zip(strong, (one, other) => (other - (one * 10f)).Power).Max().Should().BeLessThan(1e-6f * strong[100].Power);
        }

        first[1][100].Should().NotBe(first[0][100]);
    }

    [Test]
    public void Another_key_is_swept_as_set_would_change_it()
    {
        var cases = FakeRuns.Cases(Yaml);
        var options = Options(Yaml, Filter.Answer) with { Over = SweptKey.Parse("frequencyOffsetHz=500,0", cases), Errors = null, MostTrials = 300 };

        var swept = SweepRun.Execute(options).Cases[0];

        var points = Curve(swept, "detection").Points;
        var run = (FakeRuns.Of(cases.With(["propagation.frequencyOffsetHz=500"]), Filter.Answer) with { Trials = 300 }).Execute();
        points.Select(point => point.X).Should().Equal(0, 500);
        points[1].Measured.Value.Should().Be(run.Check("detection").Value).And.BeLessThan(points[0].Measured.Value - 0.05);
        (swept.Axis.Name, swept.Axis.Label).Should().Be(("propagation.frequencyOffsetHz", "Frequency offset, Hz"));
        swept.Conditions.Should().Contain("offset 0 to 500 Hz");
    }

    [Test]
    public void Block_error_rates_follow_from_the_chance_of_each_transmission()
    {
        // Each transmission is lost with a chance of a half, so a block is lost after four with one of 1/16.
        var (reference, coin) = (BuiltInReceivers.Create(), new RandomStream(seed: 3));
        void LoseHalf(ReceiverRequest request, ReceiverReply reply)
        {
            if (coin.Next(2) == 0)
            {
                reference.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, request.AllSamples, true), reply);
            }
        }

        var cases = new CaseSelection(Product.Catalog, [HarqRow]);
        var options = new SweepOptions(cases, [Source(LoseHalf)]) { Snr = Snrs(30), Errors = null, MostTrials = 300, Jobs = 1 };

        var swept = SweepRun.Execute(options).Cases[0];

        Curve(swept, "throughput").Points[0].Measured.Value.Should().BeApproximately(0.5, 0.03);
        Curve(swept, "firstBler").Points[0].Measured.Value.Should().BeApproximately(0.5, 0.04);
        Curve(swept, "bler").Points[0].Measured.Value.Should().BeApproximately(1.0 / 16, 0.02);
    }

    [Test]
    public void The_timing_error_is_the_root_mean_square_of_bias_and_spread()
    {
        var jitter = new RandomStream(seed: 5);
        var options = Options(MatchedFilter.Yaml(0, "detection: 0.9"), (_, reply) => reply.AddDetection(0, 0.6 + (0.8 * jitter.NextNormal())));

        var (value, low, high) = Curve(SweepRun.Execute(options with { Snr = Snrs(0) }).Cases[0], "timingErrorUs").Points[0].Measured;

        // The squares have the variance 2 x 0.8^4 + 4 x 0.6^2 x 0.8^2 about their mean of 1, and the root halves the relative error.
        1.0.Should().BeInRange(low!.Value, high!.Value);
        ((high - low) / value).Should().BeApproximately(1.96 * Math.Sqrt(1.741 / 2000), 0.006);
    }

    // The ends are the last whole dB within a tenth of the highest rate, and the first at 1 % or on the floor.
    [TestCase(1.0, 0.0, 14, 22)]
    [TestCase(0.5, 0.0, 14, 21)]
    [TestCase(1.0, 0.2, 15, 21)]
    public void A_waterfall_is_found_between_any_two_levels(double highest, double floor, double topDb, double footDb)
    {
        double? Rate(double snrDb) => floor + ((highest - floor) / (1 + Math.Exp(snrDb - 17)));

        var waterfall = Waterfall.Find(Rate, startDb: 0, new Interval(-100, 100))!;

        (waterfall.TopDb, waterfall.FootDb).Should().Be((topDb, footDb));
        waterfall.Points.Count().Should().BeInRange(10, 20);
    }

    [Test]
    public void A_waterfall_is_found_far_below_a_case_with_a_strong_signal()
    {
        var waterfall = Waterfall.Find(snrDb => 1 / (1 + Math.Exp(snrDb + 23)), startDb: 30, new Interval(-100, 100))!;

        (waterfall.TopDb, waterfall.FootDb).Should().Be((-25, -18));
    }

    [Test]
    public void Rough_looks_at_an_error_floor_do_not_stretch_the_range()
    {
        var coin = new RandomStream(seed: 7);
        double? Look(double snrDb) => Enumerable.Range(0, 80).Count(_ => coin.NextDouble() < 0.15 + (0.85 / (1 + Math.Exp(snrDb + 8)))) / 80.0;

        var feetDb = Enumerable.Range(0, 100).Select(_ => Waterfall.Find(Look, startDb: 0, new Interval(-100, 100))!.FootDb).ToList();

        feetDb.Min().Should().Be(0);
        feetDb.Count(footDb => footDb > 12).Should().BeLessThan(6);
    }

    [Test]
    public void A_point_that_is_declined_after_some_trials_has_no_value()
    {
        var cells = new HashSet<int>();
        void Serve100Cells(ReceiverRequest request, ReceiverReply reply)
        {
            if (cells.Add(request.Signal.CellId) && cells.Count > 100)
            {
                reply.Decline("not this one");
            }
        }

        var cases = FakeRuns.Cases(MatchedFilter.Yaml(0, "detection: 0.9")).With(["signal.cellId=random"]);

        var results = SweepRun.Execute(new SweepOptions(cases, [Source(Serve100Cells)]) { Snr = Snrs(0), Errors = null, Jobs = 1 });

        results.HasPoints.Should().BeFalse();
        results.Cases[0].Notes.Should().ContainMatch("*declined the case: not this one");
    }

    [Test]
    public void A_receiver_that_never_works_is_drawn_around_the_SNR_of_the_case_and_said_to_have_no_waterfall()
    {
        var swept = SweepRun.Execute(Options(Yaml, (_, _) => { }) with { MostTrials = 32 }).Cases[0];

        Curve(swept, "detection").Points.Select(point => point.X).Should().Contain([6, 24]);
        swept.Notes.Should().ContainSingle().Which.Should().Contain("no waterfall");
    }

    [Test]
    public void A_receiver_that_breaks_at_some_points_keeps_the_others_and_spares_the_other_receiver()
    {
        void Overflow(ReceiverRequest request, ReceiverReply reply) =>
            reply.AddDetection(0, IqMath.Energy(request.AllSamples) > 100 * request.SampleCount ? double.NaN : 0);

        var options = Options(Yaml, Overflow) with { Snr = Snrs(0, 10, 60), MostTrials = 100, Names = ["fragile", "sound"] };
        var results = SweepRun.Execute(options with { Receivers = [.. options.Receivers, Source(Filter.Answer)] });

        results.ReceiverBroke.Should().BeTrue();
        var curves = results.Cases[0].Curves.Where(curve => curve.Metric.Name == "detection").ToList();
        curves[0].Points.Select(point => (point.X, point.Trials)).Should().Equal((0, 100), (10, 100));
        curves[1].Points.Should().HaveCount(3);
        results.Cases[0].Notes.Should().ContainMatch("fragile broke at snrDb 60, first on trial 0.*").And.ContainMatch("*nbiot replay *--snr 60*")
            .And.ContainMatch("fragile is over its falseAlarm limit*");
    }

    [Test]
    public void An_interrupted_sweep_has_a_rough_value_at_every_point()
    {
        using var interrupt = new CancellationTokenSource();
        int requests = 0;
        void Count(ReceiverRequest request, ReceiverReply reply)
        {
            Filter.Answer(request, reply);
            if (++requests == 400)
            {
                interrupt.Cancel();
            }
        }

        var results = SweepRun.Execute(Options(Yaml, Count) with { Snr = Snrs(10, 15, 20) }, interrupt.Token);

        results.WasInterrupted.Should().BeTrue();
        Curve(results.Cases[0], "detection").Points.Should().HaveCount(3)
            .And.OnlyContain(point => point.Stop == PointStop.Interrupted && point.Trials >= 96 && point.Trials <= 128);
    }

    [Test]
    public void What_a_sweep_counts_beside_a_run_allocates_nothing()
    {
        foreach (var testCase in new CaseSelection(Product.Catalog, [HarqRow, "36.104/nprach/fdd-f0-r8-awgn"]).Cases)
        {
            var series = new PointTrials(new PlannedPoint(0, testCase, 0), testCase.Plan.Series[0], enoughErrors: null, mostTrials: null).Series;
            var bench = new Bench(new ReceiverConnection(new ReceiverSource("reference", () => BuiltInReceivers.Create())));

            Allocation.EachTime(() => bench.Run(series, seed: 1, number: 0, snrDb: 0)).Should().Be(0);
        }
    }

    private static ReceiverSource Source(Answer answer) => new("fake", () => new FakeReceiver(answer));

    private static SweepOptions Options(string yaml, Answer answer) => new(FakeRuns.Cases(yaml), [Source(answer)]) { Jobs = 1 };

    private static Sweep Snrs(params double[] snrsDb) => new(Axis.Snr, snrsDb);

    private static SweptCurve Curve(SweptCase swept, string metric) => swept.Curves.Single(curve => curve.Metric.Name == metric);
}
