using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.FrontEnds;

internal sealed class StreamTests
{
    private const string Preamble = "36.104/nprach/fdd-f0-r8-awgn", Data = "36.104/npusch1/a16-5-r2-etu1", Ack = "36.104/npusch2/15khz-r1-epa5";

    private static readonly ReceiverFrontEnd Integers = new() { SampleType = SampleFormat.Sc16 };

    // The periods are those of TS 36.141 8.5.3. In TDD a preamble starts in subframe 2.
    [TestCase(Preamble, 80, 8)]
    [TestCase("36.104/nprach/fdd-f1-r32-awgn", 320, 8)]
    [TestCase("36.104/nprach/fdd-f2-r8-awgn", 160, 8)]
    [TestCase("36.104/nprach/fdd-f2-r32-awgn", 1280, 8)]
    [TestCase("36.104/nprach/tdd-f0-r8-awgn", 80, 12)]
    public void An_NPRACH_keeps_its_period_and_start_whatever_it_holds(string row, int periodMs, int startMs)
    {
        var station = new FakeStation(Integers, FakeStation.Silence);
        (FakeStation.Run(Rows(row), () => station) with { Trials = 3 }).Execute().ExitCode.Should().NotBe(4);

        long[] starts = [.. station.Grants.Select(grant => grant.StartSample)];
        starts.Should().HaveCount(6).And.OnlyContain(start => start % (240 * periodMs) == 240 * startMs);
        starts.Skip(1).Zip(starts, (later, earlier) => later - earlier).Distinct().Should().ContainSingle();
        station.Grants.Select(grant => grant.Number).Should().Equal(1, 2, 3, 4, 5, 6);
    }

    [TestCase(240_000, 10)]
    [TestCase(200_001, 7)]
    public void The_noise_never_stops_or_repeats_and_keeps_its_level(int rateHz, int blockMs)
    {
        var heard = new List<Iq>();
        long next = 0;
        void Listen(FakeStation station, StreamGrant grant, StreamResults results)
        {
            long end = (long)Math.Ceiling(Math.Ceiling((grant.StartSample + grant.Samples) * 1000.0 / rateHz / blockMs) * blockMs * rateHz / 1000);
            heard.AddRange(Enumerable.Range(0, 2).SelectMany(antenna => station.Samples(antenna, next, (int)(end - next))));
            next = end;
            results.Add(grant.Number);
        }

        var run = FakeStation.Run(Rows(Ack), () => new FakeStation(new() { NoiseDbfs = -20, BlockMs = blockMs }, Listen, rateHz));
        (run with { Trials = 20, SnrDb = -40 }).Execute().ExitCode.Should().Be(1);

        Decibels.FromPower(heard.Average(sample => sample.Power)).Should().BeApproximately(-20, 0.03);
        heard.Chunk(200).SkipLast(1).Select(part => Decibels.FromPower(part.Average(sample => sample.Power)))
            .Should().OnlyContain(db => Math.Abs(db + 20) < 1.6);
        heard.Distinct().Should().HaveCount(heard.Count);
    }

    [Test]
    public void A_receiver_that_measures_its_noise_before_the_burst_has_the_error_rates_of_theory()
    {
        const int EightMs = 8 * 240;
        var filter = new MatchedFilter(falseAlarmRate: 0.1);
        void Detect(FakeStation station, StreamGrant grant, StreamResults results)
        {
            var samples = station.Samples(0, grant.StartSample, grant.Samples);
            IqMath.Scale(samples, (float)Math.Sqrt(EightMs / IqMath.Energy(station.Samples(0, grant.StartSample - EightMs, EightMs))));
            filter.Answer(new ReceiverRequest(grant.Signal, SampleRates.LowestHz, 1, samples), results.Add(grant.Number));
        }

        var cases = FakeRuns.Cases(MatchedFilter.Yaml(filter.SnrDbFor(0.8), "detection: 0.7, falseAlarm: 0.2"));
        var results = (FakeStation.Run(cases, () => new FakeStation(Integers with { NoiseDbfs = -47 }, Detect)) with { Trials = 1500 }).Execute();

        results.Verdict.Should().Be(Verdict.Pass);
        results.Check("detection").Value.Should().BeApproximately(0.8, 0.035);
        results.Check("falseAlarm").Value.Should().BeApproximately(0.1, 0.026);
    }

    [TestCase(0, Verdict.Pass)]
    [TestCase(10, Verdict.Fail)]
    public void A_receiver_with_its_own_frame_count_passes_unless_it_is_a_frame_off(int errorMs, Verdict verdict)
    {
        var reference = BuiltInReceivers.Create();
        void Decode(FakeStation station, StreamGrant grant, StreamResults results)
        {
            long halfMs = (grant.StartSample / 120) + (2 * errorMs);
            var own = (NpuschConfig)grant.Signal with { Frame = (int)(halfMs / 20 % 1024), Slot = (int)(halfMs % 20) };
            own.Equals(grant.Signal).Should().Be(errorMs == 0);
            Iq[] samples = [.. Enumerable.Range(0, 2).SelectMany(antenna => station.Samples(antenna, grant.StartSample, grant.Samples))];
            reference.Receive(new ReceiverRequest(own, SampleRates.LowestHz, 2, samples, grant.NewData), results.Add(grant.Number));
        }

        var cases = Rows(Data).With(["signal.frame=random", "signal.slot=6"]);
        FakeStation.Run(cases, () => new FakeStation(Integers, Decode)).Execute().Verdict.Should().Be(verdict);
    }

    [Test]
    public void A_retransmission_follows_the_receivers_own_answer()
    {
        void AcknowledgeRetransmissions(FakeStation station, StreamGrant grant, StreamResults results) =>
            results.Add(grant.Number).AddBlock(crcOk: !grant.NewData, new byte[17]);

        var station = new FakeStation(Integers with { BlockMs = 1 }, AcknowledgeRetransmissions) { DelayMs = 20 };
        (FakeStation.Run(Rows(Data), () => station) with { Trials = 1 }).Execute().ExitCode.Should().NotBe(4);

        station.Grants.Take(6).Select(grant => (grant.NewData, ((Npusch1Config)grant.Signal).Rv))
            .Should().Equal((true, 0), (false, 2), (true, 0), (false, 2), (true, 0), (false, 2));
        station.Grants[0].Indices.Should().Be(new SchedulerIndices(18, 9, 0, 1, null));
    }

    [TestCase(21, new long[] { 0 }, "*result for grant 1 is late*20 ms*")]
    [TestCase(0, new long[0], "*result for grant 1 is late*")]
    [TestCase(0, new long[] { 0, 0 }, "*second result for grant 1.")]
    [TestCase(0, new long[] { 0, 1 }, "*grant 2, which it was never sent*")]
    [TestCase(0, new long[] { -1 }, "*grant 0, which it was never sent*")]
    public void A_result_that_is_late_repeated_or_unknown_exits_4(int delayMs, long[] numberErrors, string reason)
    {
        void Answer(FakeStation station, StreamGrant grant, StreamResults results) =>
            Array.ForEach(numberErrors, error => results.Add(grant.Number + error));

        var results = FakeStation.Run(Rows(Ack), () => new FakeStation(Integers with { BlockMs = 1 }, Answer) { DelayMs = delayMs }).Execute();

        results.ExitCode.Should().Be(4);
        results.Cases[0].Reason.Should().Match(reason);
    }

    [Test]
    public void Another_number_of_antennas_gets_a_new_instance()
    {
        var stations = new List<FakeStation>();
        IReceiver Create()
        {
            stations.Add(new FakeStation(Integers, FakeStation.Silence));
            return stations[^1];
        }

        (FakeStation.Run(Rows(Ack, "36.108/npusch2/15khz-1rx-tdla100"), Create) with { Trials = 2 }).Execute().ExitCode.Should().NotBe(4);

        stations.Select(station => station.Antennas).Should().BeEquivalentTo([2, 1]);
        stations.Should().OnlyContain(station => station.Grants[0].Number == 1);
    }

    [Test]
    public void Counts_do_not_depend_on_threads_or_on_the_length_of_a_block()
    {
        string Counts(int jobs, int blockMs)
        {
            var receiver = Open($"reference:stream=true,sampleType=sc16,carrierOffsetHz=-22500,blockMs={blockMs}");
            var results = new RunOptions(Rows(Preamble, Data, Ack), receiver) { Jobs = jobs, Trials = 12, SnrDb = -9 }.Execute();
            results.Cases.Should().Contain(result => result.Replays.Count > 0);
            return ResultsJson.ToJson(results.Cases.Select(result => result.Evidence).ToList()).GetRawText();
        }

        Counts(jobs: 3, blockMs: 33).Should().Be(Counts(jobs: 1, blockMs: 10));
    }

    [Test]
    public void A_steady_trial_on_a_stream_allocates_nothing()
    {
        var series = Rows(Preamble).Cases.Single().Plan.Series[0];
        using var port = new ReceiverConnection(Open("reference:stream=true,sampleType=sc16,carrierOffsetHz=7500"));
        var bench = new Bench(port);

        Allocation.EachTime(() => bench.Run(series, seed: 1, number: 0, snrDb: 0)).Should().Be(0);
    }

    private static CaseSelection Rows(params string[] ids) => new(Product.Catalog, ids);

    private static ReceiverSource Open(string spec) => ReceiverSpecs.Open(spec, new HostingOptions(null, ReceiverSource.DefaultTimeout));
}
