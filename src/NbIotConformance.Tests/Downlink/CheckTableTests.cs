using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Sequences;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;
using static NbIotConformance.Tests.Downlink.Carriers;

namespace NbIotConformance.Tests.Downlink;

/// <summary>The downlink transmitter against check values that were computed apart from it, and the standard's tables.</summary>
internal sealed class CheckTableTests
{
    private const string Data = "channel: npdsch, cellId: 66, rnti: 4660, subframes: 1, repetitions: 1, frame: 1, subframe: 6, ocng: false";
    private const string InBand = "operation: in-band, ports: 2, crsPorts: 4, controlSymbols: 3";

    [Test]
    public void Coding_meets_its_table()
    {
        string[] signals =
        [
            "channel: npbch, cellId: 256, ports: 2",
            "channel: npdcch, cellId: 0, rnti: 137, repetitions: 1, frame: 546, subframe: 1",
            $"{Data}, {InBand}, tbs: 56",
            "channel: npdsch, cellId: 0, rnti: 4660, subframes: 1, repetitions: 1, subframe: 1, tbs: 88",
        ];
        Table("check_coding").Should().HaveSameCount(signals);
        foreach (var (row, keys) in Table("check_coding").Zip(signals))
        {
            var layout = new DownlinkLayout().Reset((DownlinkConfig)Signal(keys).Config);
            var mapper = new ChannelMapper();
            mapper.Encode(layout.Format, Convert.FromHexString(row["payload_hex"]));

            Hex(mapper.WithCrc[layout.Format.PayloadBits..]).Should().Be(row["masked_crc_hex"]);
            Hex(mapper.RateMatched).Should().Be(row["rate_matched_hex"]);
            layout.Subframes[0].ScramblingSeed.Should().Be(Whole(row["c_init"]));
            Hex(mapper.Scrambled(Whole(row["c_init"]))).Should().Be(row["scrambled_hex"]);
        }
    }

    [Test]
    public void Schedules_meet_their_table()
    {
        const string Grant = "channel: npdsch, cellId: 66, rnti: 4660, tbs: 56, repetitions: 8";
        string[] signals =
        [
            $"{Grant}, subframes: 2, frame: 1, subframe: 7",
            $"{Grant}, subframes: 1, frame: 1, subframe: 7, anchor: false, transportBlocks: 2",
            $"{Grant}, subframes: 1, frame: 6, subframe: 1, anchor: false, gapPeriodMs: 64, gapMs: 8, rotation: true",
            "channel: npdcch, cellId: 66, rnti: 4660, repetitions: 8, rotation: true",
        ];
        Table("check_schedule").Should().HaveSameCount(signals);
        foreach (var (row, keys) in Table("check_schedule").Zip(signals))
        {
            var subframes = new DownlinkLayout().Reset((DownlinkConfig)Signal(keys).Config).Subframes.ToArray();
            string Each(Func<ChannelSubframe, int?> value) => string.Join(' ', subframes.Select(value).OfType<int>());
            bool isData = row["channel"] == "NPDSCH";

            Each(subframe => Whole(row["start_t"]) + subframe.OffsetMs).Should().Be(row["t"]);
            Each(subframe => isData ? subframe.Block : null).Should().Be(row["block"]);
            Each(subframe => isData ? subframe.Part : null).Should().Be(row["part"]);
            Each(subframe => subframe.ScramblingSeed).Should().Be(row["scrambling_c_init"]);
            Each(subframe => subframe.RotationSeed).Should().Be(row["rotation_c_init"]);
        }
    }

    [Test]
    public void Waveforms_meet_their_table()
    {
        static string Counting(int bits) => $"tbs: {bits}, payload: '{Convert.ToHexString([.. Enumerable.Range(1, bits / 8).Select(i => (byte)i)])}'";
        const string Mib = "channel: npbch, cellId: 257, ports: 2, frame: 9, payload: '0080C00000', durationMs: 1";
        string[] signals =
        [
            "channel: npdcch, cellId: 0, rnti: 1, repetitions: 1, subframe: 5",
            "channel: npdcch, cellId: 257, rnti: 1, repetitions: 1, frame: 2, subframe: 9",
            Mib,
            Mib,
            $"{Data}, {Counting(88)}",
            .. Enumerable.Repeat($"{Data}, {InBand}, {Counting(56)}", 2),
            .. Enumerable.Repeat($"{Data}, {InBand}, {Counting(56)}, rotation: true", 2),
            $"{Data}, {Counting(488)}, modulation: 16qam",
        ];
        var transform = new PlainTransform(SampleRates.StandardHz);
        Table("check_waveform").Should().HaveSameCount(signals);
        foreach (var (row, keys) in Table("check_waveform").Zip(signals))
        {
            // The table's transform is unitary, and a burst has power 1.
            var samples = Synthesizer.Render(new Transmitter().Build(Signal(keys)), SampleRates.StandardHz, Whole(row["port"]));
            IqMath.Scale(samples, MathF.Sqrt(12f / 128));

            ShouldBe(Enumerable.Range(0, 12)
                .Select(k => (Complex)transform.Element(samples, offsetMs: 0, (12 * 5) + k)), row["symbol_5_re_im_k_0_to_11"]);
            ShouldBe(((int[])[0, 10, 500, 700, 1000, 1919]).Select(n => (Complex)samples[n]), row["samples_0_10_500_700_1000_1919_re_im"]);
        }

        static void ShouldBe(IEnumerable<Complex> values, string expected) => values.SelectMany(value => new[] { value.Real, value.Imaginary })
            .Should().Equal(Reals(expected), (found, wanted) => Math.Abs(found - wanted) < 2e-5);
    }

    // The example of MATLAB's lteNPDCCH: 320 ones in cell 0, sent in subframes 0 to 9.
    [Test]
    public void Repeated_control_is_scrambled_as_in_a_published_example()
    {
        var layout = new DownlinkLayout().Reset(new NpdcchConfig { Anchor = false, Repetitions = 16 });
        var sequence = new GoldSequence(layout.Subframes[9].ScramblingSeed);

        string.Concat(Enumerable.Range(0, 14).Select(_ => 1 ^ sequence.Next())).Should().Be("01110101100101");
    }

    [TestCase(1, 0, 160)]
    [TestCase(2, 0, 152)]
    [TestCase(1, 1, 118)]
    [TestCase(2, 2, 104)]
    [TestCase(1, 4, 108)]
    [TestCase(2, 4, 100)]
    public void Every_cell_has_the_same_number_of_elements(int ports, int crsPorts, int elements)
    {
        foreach (int cellId in Enumerable.Range(0, 6))
        {
            var map = ElementMap.Of(new NpdschConfig { CellId = cellId, Ports = ports, CrsPorts = crsPorts, ControlSymbols = crsPorts > 0 ? 3 : 0 });
            (map.Data.Length, map.Broadcast.Length).Should().Be((elements, 100));
        }
    }

    [Test]
    public void Block_sizes_and_grant_fields_equal_their_tables()
    {
        Table("npdsch_tbs").SelectMany(row => Enumerable.Range(0, 8).Select(column => Whole(row[$"i_sf_{column}"])))
            .Should().Equal(Enumerable.Range(0, 22 * 8).Select(cell => NpdschSizes.Bits(cell / 8, cell % 8)));
        Table("grant_fields").Select(row => Whole(row["n_rep"])).Should().Equal(NpdschSizes.Repetitions);
        Table("grant_fields").Take(8).Select(row => Whole(row["n_sf"])).Should().Equal(NpdschSizes.Subframes);
    }

    [Test]
    public void A_drawn_grant_has_consistent_fields()
    {
        var source = SourceOf(Case("channel: npdcch, cellId: 0, rnti: 1, repetitions: 64, operation: in-band", "snrDb: 0"));
        var fields = Table("dci_n1").ToDictionary(row => row["field"], row => (First: Whole(row["first_bit"]), Bits: Whole(row["bits"])));
        int[] grants = [.. Enumerable.Range(0, 300).Select(number => new Trial().Draw(source, 1, number, 0).Truth.Payload.ToArray())
            .Select(bytes => (bytes[0] << 16) | (bytes[1] << 8) | bytes[2])];
        IEnumerable<int> Values(string name) =>
            grants.Select(bits => (bits >> (24 - fields[name].First - fields[name].Bits)) % (1 << fields[name].Bits)).Distinct();

        Values("format flag").Should().Equal(1);
        Values("NPDCCH order").Should().Equal(0);
        Values("DCI subframe repetition number").Should().Equal(3);
        Values("modulation and coding").Should().BeEquivalentTo(Enumerable.Range(0, 11));
        Values("HARQ-ACK resource").Should().HaveCount(16);
        grants.Should().OnlyContain(bits => bits % 2 == 0);
    }

    [Test]
    public void Ignored_search_spaces_get_no_grant()
    {
        var monitored = new SearchSpaces(MostRepetitions: 64, PeriodFactor: 1.5, Offset: 0, Repetitions: 32).Monitored(new NpdschConfig());
        var ignored = Enumerable.Range(0, 107).Select(space => 96 * space).Except(monitored).ToList();

        ignored.Should().HaveCount(44).And.StartWith([0, 384, 480]);
        new SearchSpaces(1024, 1.5, 0, 1024).Monitored(new NpdcchConfig { Anchor = false }).Should().Equal(0, 1536, 3072, 4608, 6144, 7680);
    }

    private static string Hex(ReadOnlySpan<byte> bits)
    {
        var bytes = new byte[(bits.Length + 7) / 8];
        Bits.Pack(bits, bytes);
        return Convert.ToHexString(bytes);
    }
}
