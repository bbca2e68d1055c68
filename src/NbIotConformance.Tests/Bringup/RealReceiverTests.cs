using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Tests.FrontEnds;
using static NbIotConformance.Tests.Bringup.BringupFaults;
using static NbIotConformance.UplinkChannel;

namespace NbIotConformance.Tests.Bringup;

/// <summary>The faults and habits of public base stations, each laid over the reference receiver.</summary>
internal sealed class RealReceiverTests
{
    // A station's NPRACH occasion, in which it takes no NPUSCH.
    private const int CycleMs = 160, FirstKeptMs = 8, LastKeptMs = 13;

    [TestCase(Npusch1, 7_680_000, 1_800_000, "157.5")]
    [TestCase(Npusch2, 3_840_000, 1_800_000, "157.5")]
    [TestCase(Npusch1, 1_920_000, -270_000, "264.4")]
    [Category(Categories.Long)]
    public void The_turn_of_a_wide_transform_is_named(UplinkChannel channel, int rateHz, double carrierHz, string degrees) => ShouldName(
        Source(channel, OnSamples(ThroughWideTransform(carrierHz)), rateHz, new() { CarrierOffsetHz = carrierHz }), "carrierOffsetHz (symbol-phase)")
        .Breakages[0].Sentences[^1].Should().Contain($"here {degrees} degrees");

    // At this offset, the two turn one tone by nearly the same angle in each symbol.
    [Test]
    [Category(Categories.Long)]
    public void Half_a_subcarrier_is_not_taken_for_that_turn() => ShouldName(
        Source(Npusch1, Shifted(signal => (SpacingHz(signal) / 2.0) - 1_800_000), 3_840_000, new() { CarrierOffsetHz = 1_800_000 }),
        "carrierOffsetHz (half-subcarrier)");

    [Test]
    [Category(Categories.Long)]
    public void Subframes_that_a_stream_keeps_for_itself_are_named_and_hide_no_other_fault()
    {
        void Receive(IReceiver reference, ReceiverRequest request, ReceiverReply reply, long startMs)
        {
            if (!MeetsKeptSubframes(request.Signal, startMs))
            {
                OnSignal(signal => (Npusch1Config)signal with { GroupHopping = false })(reference, request, reply);
            }
        }

        var result = ShouldName(Station(Npusch1, Receive), "clock, groupHopping");

        result.Breakages[0].Sentences.Should().ContainMatch("*start 1 to 13 ms into each 160 ms*").And.ContainMatch("*meet subframes 8 to 13.");
        result.Steps.Should().Contain(step => step.Key == "resourceUnits" && step.Verdict == Verdict.Pass);
    }

    [Test]
    [Category(Categories.Long)]
    public void A_stream_that_declares_its_cell_passes_only_if_it_waits_for_it([Values] bool waits)
    {
        var mistake = OnSignal(signal => waits ? signal : (NpuschConfig)signal with { NprachResources = [] });
        ReceiverFrontEnd inCell = new() { Cell = [new NprachResource { PeriodMs = CycleMs, StartMs = FirstKeptMs }] };

        var result = ShouldName(
            Station(Npusch1, (reference, request, reply, _) => mistake(reference, request, reply), inCell), waits ? "" : "clock");

        result.Breakages.Count(found => found.Sentences[^1].Contains("a burst waits there")).Should().Be(waits ? 0 : 1);
    }

    [Test]
    public void Subframes_that_a_receiver_of_bursts_keeps_are_named() => ShouldName(
        Source(Npusch2, (reference, request, reply) =>
        {
            long startMs = ChannelModule.Of(request.Signal).StartTs(request.Signal) / BasicTime.TsPerMs;
            (MeetsKeptSubframes(request.Signal, startMs) ? null : reference)?.Receive(request, reply);
        }),
        "clock");

    [Test]
    [Category(Categories.Long)]
    public void A_stream_that_listens_on_every_other_occasion_is_told_so() => ShouldName(
        Station(Nprach, (reference, request, reply, startMs) => (startMs % CycleMs == FirstKeptMs ? null : reference)?.Receive(request, reply)),
        "clock");

    [TestCase("frame")]
    [TestCase("slot")]
    [Category(Categories.Long)]
    public void A_stream_that_scrambles_by_the_wrong_time_has_that_key_named(string key)
    {
        var mistake = OnSignal(signal => key == "frame" ? (NpuschConfig)signal with { Frame = 0 } : (NpuschConfig)signal with { Slot = 0 });

        ShouldName(Station(Npusch2, (reference, request, reply, _) => mistake(reference, request, reply)), key);
    }

    [Test]
    public void Group_hopping_that_is_missing_on_one_tone_is_named_in_any_cell([Values(0, 145)] int cell) => ShouldName(
        Source(Npusch1, OnSignal(signal => signal is Npusch1Config { Tones: 1 } grant ? grant with { GroupHopping = false } : signal)),
        "groupHopping",
        new() { Set = [$"signal.cellId={cell}"] });

    [Test]
    [Category(Categories.Long)]
    public void A_block_size_that_fails_does_not_hide_wrong_Bpsk()
    {
        static bool IsWrong(Npusch1Config grant) => grant is { TbsBits: 136 } or { Modulation: Modulation.Bpsk };

        var result = ShouldName(
            Source(Npusch1, OnSignal(signal => IsWrong((Npusch1Config)signal) ? (Npusch1Config)signal with { Rnti = 9 } : signal)),
            "tbs, modulation");

        result.StepsOf(result.Breakages[0], Verdict.Pass).Should().Equal("tbs 24", "tbs 1000, resourceUnits 6 with tones 12");
    }

    [TestCase(true, "groupHopping, rv")]
    [TestCase(false, "tones, groupHopping, rv")]
    [Category(Categories.Long)]
    public void A_station_with_twelve_tones_alone_and_a_fixed_version_and_hopping_is_brought_up(bool declines, string named)
    {
        var fixedKeys = OnSignal(signal => (Npusch1Config)signal with { Rv = 0, GroupHopping = false });
        void Receive(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
        {
            if (request.Signal is Npusch1Config { Tones: 12 })
            {
                fixedKeys(reference, request, reply);
            }
            else if (declines)
            {
                reply.Decline("not implemented");
            }
        }

        ShouldName(Source(Npusch1, Receive), named);
    }

    [Test]
    [Category(Categories.Long)]
    public void A_detector_that_reads_one_repetition_is_named() => ShouldName(
        Source(Nprach, (reference, request, reply) =>
        {
            var one = request.Signal with { Repetitions = 1 };
            int length = BasicTime.SamplesBefore(Transmitter.WindowTs(one), request.SampleRateHz);
            Iq[] first = [.. request.AllSamples.ToArray().Chunk(request.SampleCount).SelectMany(track => track[..length])];
            reference.Receive(new ReceiverRequest(one, request.SampleRateHz, request.Antennas, first), reply);
        }),
        "repetitions",
        new() { Declaration = FakeRuns.Declared("{duplex: fdd, nprachFormats: ['0']}") });

    [Test]
    [Category(Categories.Long)]
    public void A_detector_that_needs_18_dB_of_energy_in_the_whole_band_is_named()
    {
        static void Receive(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
        {
            var samples = request.Antenna(0);
            bool IsLoud(ReadOnlySpan<Iq> track) => IqMath.Energy(track[..1200]) / 1200 > Decibels.ToPower(18) * IqMath.Energy(track[^12..]) / 12;
            (IsLoud(samples) ? reference : null)?.Receive(request, reply);
        }

        ShouldName(Source(Nprach, Receive), "snrDb");
    }

    [Test]
    [Category(Categories.Long)]
    public void False_alarms_in_1_3_percent_of_the_occasions_are_named() => ShouldName(
        Source(Nprach, (reference, request, reply) =>
        {
            reference.Receive(request, reply);
            if (reply.Detections.IsEmpty && new RandomStream(BitConverter.SingleToInt32Bits(request.AllSamples[0].I)).NextDouble() < 0.013)
            {
                reply.AddDetection(3, 20);
            }
        }),
        "falseAlarm");

    private static bool MeetsKeptSubframes(SignalConfig signal, long startMs) =>
        Enumerable.Range(0, (int)(Transmitter.DurationTs(signal) / BasicTime.TsPerMs))
            .Any(ms => (startMs + ms) % CycleMs is >= FirstKeptMs and <= LastKeptMs);

    private delegate void OnClock(IReceiver reference, ReceiverRequest request, ReceiverReply reply, long startMs);

    private static ReceiverSource Station(UplinkChannel channel, OnClock receive, ReceiverFrontEnd? frontEnd = null) => new("station", () =>
    {
        var reference = BuiltInReceivers.Create();
        return new FakeStation(frontEnd ?? new(), (station, grant, results) => receive(
            reference,
            new ReceiverRequest(grant.Signal, SampleRates.LowestHz, station.Antennas, station.Samples(grant), grant.NewData),
            results.Add(grant.Number),
            grant.StartSample * 1000 / SampleRates.LowestHz))
        {
            Channels = [channel],
        };
    });
}
