using System.Globalization;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Tests.Receivers.Npusch;

namespace NbIotConformance.Tests.Phy.Npusch;

internal sealed class PostponementTests
{
    private const string Twelve = "frc: A16-5, repetitions: 16, cellId: 0, rnti: 1";

    [Test]
    public void The_waveform_is_sent_in_the_slots_of_the_check_table()
    {
        var rows = Needs.SharedTable("spec/phy/check_postponement.csv");
        rows.Should().HaveCount(10);
        foreach (var row in rows)
        {
            var signal = SignalOf(row);
            var layout = new NpuschLayout((NpuschConfig)signal.Config);
            int first = (layout.Config.Frame * layout.SlotsPerFrame) + layout.Config.Slot;
            var samples = Synthesizer.Render(new Transmitter().Build(signal), SampleRates.LowestHz);
            var sent = samples.Chunk(layout.SlotTs / 128).Index().Where(slot => IqMath.Energy(slot.Item) > 0).Select(slot => first + slot.Index);

            sent.Should().Equal(row["slots_from_frame_0"].Split(' ').SelectMany(Range), row["shows"]);
            Enumerable.Range(0, Math.Min(4, layout.Runs)).Select(layout.ScramblerSeed).Should().Equal(
                row["first_four_scrambling_starts"].Split(' ').Select(Whole).Select(slot =>
                    (1 << 14) + ((slot / layout.SlotsPerFrame % 2) << 13) + ((slot % layout.SlotsPerFrame / 2) << 9)),
                row["shows"]);
        }
    }

    [TestCase("A16-5", 16)]
    [TestCase("A16-1", 8)]
    public void No_start_makes_a_burst_longer_than_its_window_and_some_start_fills_it(string name, int repetitions)
    {
        var grant = Grants.Of(name, repetitions) with { NprachResources = Grants.BusyCell };
        Enumerable.Range(0, 5120).Concat(Enumerable.Range(0, 240).Select(ms => 10_000 + ms))
            .Max(ms => Transmitter.WindowTs(FrameSchedule.At(grant, (long)ms * BasicTime.TsPerMs)))
            .Should().Be(Transmitter.LongestWindowTs(new SignalSpec(grant)));
    }

    [Test]
    public void Waiting_counts_towards_a_satellite_segment()
    {
        // Subframes 8 to 13 wait. The gap at 8 ms falls among them, and the one at 16 ms takes the eleventh subframe that is sent.
        var signal = Read($"{Twelve}, segmentMs: 8, segmentGap: slot, nprachResources: [{{format: 0, repetitions: 1, periodMs: 40, startMs: 8}}]");
        new Transmitter().Build(signal).Symbols.ToArray().Where(symbol => symbol.IsSilent)
            .Select(symbol => symbol.StartTs / (BasicTime.TsPerMs / 2)).Distinct().Should().Equal(32);
    }

    [Test]
    public void A_request_has_the_key_only_where_there_are_resources_and_equal_lists_are_equal()
    {
        const string Cell = "nprachResources: [{format: \"1\", repetitions: 2, periodMs: 240, startMs: 16}]";
        SignalJson.ToJson(Read($"{Twelve}, nprachResources: []").Config).ToJsonString().Should()
            .Be(SignalJson.ToJson(Read(Twelve).Config).ToJsonString());

        var config = Read($"{Twelve}, {Cell}").Config;
        var again = SignalReader.Read(new Fields(YamlReader.Read("request", SignalJson.ToJson(config).ToJsonString()))).Config;
        (again, again.GetHashCode()).Should().Be((config, config.GetHashCode()));
        config.Should().NotBe(Read(Twelve).Config);
    }

    [TestCase("{format: 0, repetitions: 1, periodMs: 50, startMs: 8}", "*periodMs is '50'. Use 40, 80, 160, 240, 320, 640, 1280 or 2560*")]
    [TestCase("{format: 2, repetitions: 1, periodMs: 240, startMs: 8}", "*periodMs*Use 40, 80, 160, 320, 640, 1280, 2560 or 5120*")]
    [TestCase("{format: 0, repetitions: 8, periodMs: 40, startMs: 8}", "*periodMs*Use 80, *44.8 ms*")]
    [TestCase("{format: 0, repetitions: 1, periodMs: 40, startMs: 64}", "*startMs is '64'. Use 8, 16 or 32 in a period of 40 ms.")]
    [TestCase("{format: 0, repetitions: 3, periodMs: 40, startMs: 8}", "*repetitions is '3'. Use 1, 2, 4,*")]
    [TestCase("{format: 0, repetitions: 1, periodMs: 40, startMs: 8, subcarrierOffset: 36, subcarriers: 24}", "*Use 0, 2, 12, 18 or 24*")]
    [TestCase("{format: 0, repetitions: 1, period: 40, startMs: 8}", "*Did you mean 'periodMs'*")]
    [TestCase("{duplex: tdd, format: 0, repetitions: 1, periodMs: 80, startMs: 10}", "*FDD resources*")]
    [TestCase("R, R, R, R", "*at most 3 resources*")]
    [TestCase("R, {format: 2, repetitions: 1, periodMs: 80, startMs: 8}", "*does not overlap*")]
    [TestCase("R, {format: 2, repetitions: 2, periodMs: 80, startMs: 16}", "*takes them from it*")]
    [TestCase(
        "{format: 1, repetitions: 4, periodMs: 40, startMs: 8}, {format: 1, repetitions: 4, periodMs: 40, startMs: 32}",
        "*no subframe to be sent in*")]
    public void A_resource_that_cannot_be_is_refused_with_what_can(string resources, string message)
    {
        string list = resources.Replace("R", "{format: 0, repetitions: 1, periodMs: 40, startMs: 8}", StringComparison.Ordinal);
        FluentActions.Invoking(() => Read($"{Twelve}, nprachResources: [{list}]")).Should().Throw<InputException>().WithMessage(message);
    }

    [Test]
    public void A_resource_that_leaves_one_of_the_random_subcarriers_no_room_is_refused()
    {
        const string Keys = "channel: npusch2, spacingKhz: 3.75, repetitions: 1, cellId: 0, rnti: 1, "
            + "nprachResources: [{format: 2, repetitions: 2, periodMs: 40, startMs: 8, subcarrierOffset: 108}]";
        Read($"{Keys}, firstTone: 0").Should().NotBeNull();
        FluentActions.Invoking(() => Read($"{Keys}, firstTone: random")).Should().Throw<InputException>().WithMessage("*no 2 ms slot*");
    }

    private static SignalSpec Read(string keys) => SignalReader.Read(new Fields(YamlReader.Read("signal", $"{{{keys}}}")), allowRandom: true);

    private static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<int> Range(string text) =>
        text.Split('-') is [var first, var last] ? Enumerable.Range(Whole(first), Whole(last) - Whole(first) + 1) : [];

    private static SignalSpec SignalOf(Dictionary<string, string> row)
    {
        string data = row["channel"] == "npusch1"
            ? $"tones: {row["tones"]}, resourceUnits: {row["resource_units"]}, modulation: qpsk, tbs: 56, "
            : "";
        return Read(
            $"channel: {row["channel"]}, spacingKhz: {row["spacing_khz"]}, firstTone: {row["first_tone"]}, {data}repetitions: {row["repetitions"]}, "
            + $"frame: {row["frame"]}, slot: {row["slot"]}, cellId: 0, rnti: 1, nprachResources: [{{format: {row["nprach_format"]}, "
            + $"repetitions: {row["nprach_repetitions"]}, periodMs: {row["period_ms"]}, startMs: {row["start_ms"]}, "
            + $"subcarrierOffset: {row["subcarrier_offset"]}, subcarriers: {row["subcarriers"]}}}]");
    }
}
