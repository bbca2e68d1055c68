using System.Text.Json;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

/// <summary>VITA 49, Signal Hound's pair, SDRangel's SigMF, and packets of no known format.</summary>
internal sealed class PacketFileTests
{
    private const int PerPacket = 20;

    private static readonly Iq[] Ramp = [.. Enumerable.Range(0, 25 * PerPacket).Select(n => new Iq(n / 1024f, -2 * n / 1024f))];

    [TestCase("stream.vrt", "--format ci16_be --sample-rate 240000", "^$")]
    [TestCase("stream.vrt", "", "usual ci16_be")]
    [TestCase("hound.xml", "", "^$")]
    [TestCase("hound.iq", "", "^$")]
    public void A_file_from_the_field_gives_its_burst(string name, string options, string warning)
    {
        string[] arguments = [Needs.Shared($"field/{name}"), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)];
        var survey = JsonElement.Parse(Nbiot.Run(["inspect", "--json", .. arguments]).Output);
        var decoded = Nbiot.Run(["decode", "--signal", Needs.Shared("field/grant.json"), .. arguments]);
        var reply = JsonElement.Parse(decoded.Output);

        (survey.GetProperty("samples").GetInt32(), survey.GetProperty("sampleRateHz").GetDouble()).Should().Be((1560, 240_000));
        (Air.PayloadOf(reply), reply.GetProperty("startSample").GetInt32()).Should().Be(("0123456789", 300));
        decoded.Error.Should().MatchRegex(warning);
    }

    [Test]
    public void Context_packets_give_the_rate_the_frequency_and_the_type([Values] bool withClassAndTrailer)
    {
        using var folder = new TempFolder();
        using var capture = Open(folder.Put("dump.bin", [.. Context(1e6), .. Packets(extras: withClassAndTrailer).SelectMany(packet => packet)]));

        capture.All().Should().Equal(Ramp);
        (capture.SampleRateHz, capture.Contents.CentreFrequencyHz, capture.Contents.BandwidthHz).Should().Be((1e6, 832e6, 2e5));
        capture.Warnings.Should().BeEmpty();
    }

    [TestCase(1)]
    [TestCase(16)]
    public void Lost_packets_are_a_gap_even_where_their_count_wraps(int lost)
    {
        using var folder = new TempFolder();
        using var capture = Open(folder.Put("a.vrt", [.. Packets().Where((_, i) => i < 5 || i >= 5 + lost).SelectMany(packet => packet)]));

        (capture.SampleRateHz, capture.Contents.Gaps.Single()).Should().Be((1e6, new SampleGap(5 * PerPacket, lost * PerPacket)));
        capture.Warnings.Should().ContainMatch("Lost samples*");
    }

    [Test]
    public void One_of_two_streams_must_be_chosen()
    {
        using var folder = new TempFolder();
        string path = folder.Put("two.bin", [.. Packets(stream: 7).Zip(Packets(stream: 9)).SelectMany(pair => pair.First.Concat(pair.Second))]);

        Refusal(path).Should().Contain("streams 7 and 9. Choose one with --member");
        Read(path, new CaptureOptions { Member = "0x9" }).Single().Should().Equal(Ramp);
    }

    [Test]
    public void Damaged_packets_are_named()
    {
        using var folder = new TempFolder();
        byte[] whole = [.. Packets().SelectMany(packet => packet)];
        using var cut = Open(folder.Put("cut.vrt", whole[..^5]));

        (cut.Samples, cut.Warnings.Any(warning => warning.Contains("cut short"))).Should().Be((Ramp.Length - PerPacket, true));
        Refusal(folder.Put("zeros.vrt", [.. whole, .. new byte[40]])).Should().Contain($"byte {whole.Length} should start a VITA 49 packet");
        Refusal(folder.Put("rates.vrt", [.. Context(1e6), .. whole, .. Context(2e6)])).Should().Contain("changes during the recording");
        Refusal(folder.Put("12.vrt", [.. Context(1e6, bits: 12), .. whole])).Should().Contain("payload format 200002CB");
    }

    [Test]
    public void Signal_hound_s_data_is_looked_for_in_its_own_folder_alone()
    {
        using var folder = new TempFolder();
        string Pair(string name, string data) => folder.Write(
            name, "<SignalHoundIQFile><DataType>Complex Float</DataType><SampleRate>1e6</SampleRate><SampleCount>7</SampleCount>"
            + $"<IQFileName>{data}</IQFileName></SignalHoundIQFile>");
        folder.Put("data.iq", Bytes(Ramp));
        using var capture = Open(Pair("a.xml", @"C:\Users\lab\data.iq"));

        capture.All().Should().Equal(Ramp);
        capture.Warnings.Should().ContainMatch("SampleCount is 7*");
        Refusal(Pair("inner/b.xml", "../data.iq")).Should().Contain("the name of a file in the same folder");
    }

    [Test]
    public void Sdrangel_s_24_bits_fill_the_scale()
    {
        using var folder = new TempFolder();
        string Recording(int bits) => folder.SigMf(Meta($", \"sdrangel:rx_bits\": {bits}", datatype: "ci32_le"), Bytes(1 << 22, -(1 << 23)));

        Read(Recording(24), AnyRate).Single().Should().Equal(new Iq(0.5f, -1));
        Refusal(Recording(0), AnyRate).Should().Contain("sdrangel:rx_bits is '0'");
    }

    [TestCase("magic", 0, 300f)]
    [TestCase("magic", 1002, 300f)]
    [TestCase("magic", 0, 0f)]
    [TestCase("counter", 0, 300f)]
    [TestCase("six bytes", 0, 2f)]
    public void Recurring_headers_of_no_known_format_are_warned_of(string kind, int skipped, float level)
    {
        using var folder = new TempFolder();
        byte[] Header(int number) => kind switch
        {
            "magic" => [.. "PKT1"u8, .. Bytes(number * 7919)],
            "counter" => Bytes(1000 + number).Swapped(4),
            _ => [0xA5, 0x5A, 0x11, 0x42, .. Bytes((short)number)],
        };
        short[] values = [.. IqMath.Floats(new Air(240_000, 0.1).Samples.AsSpan()).ToArray().Select(value => (short)(value * 100 * level))];
        byte[] packets = [.. values.Chunk(724).SelectMany((chunk, number) => Header(number).Concat(Bytes(chunk))).Skip(skipped)];
        using var capture = Open(folder.Put("packets.sc16", packets), AnyRate);
        using var bare = Open(folder.Put("bare.sc16", Bytes(values)), AnyRate);

        capture.Warnings.Should().ContainMatch("Packet headers*");
        bare.Warnings.Should().BeEmpty();
    }

    [Test]
    public void The_headers_of_long_packets_are_warned_of_when_the_first_is_skipped()
    {
        using var folder = new TempFolder();
        byte[][] blocks = [.. Bytes(new Air(240_000, 0.6).Samples).Chunk(1 << 18)];
        byte[] packets = [.. blocks.SelectMany((block, number) => Bytes(0x12345678, 32_768, number, 0).Concat(block))];
        using var capture = Open(folder.Put("packets.cf32", packets), AnyRate with { SkipBytes = 16 });
        using var looped = Open(folder.Put("looped.cf32", [.. blocks.SelectMany(_ => blocks[0])]), AnyRate);

        capture.Warnings.Should().ContainMatch("Packet headers*every 262160 bytes*");
        looped.Warnings.Should().BeEmpty();
    }

    // From the layout in ANSI/VITA 49.2 5.1: header, stream, class, seconds, picoseconds, payload and trailer.
    private static IEnumerable<byte[]> Packets(uint stream = 1, bool extras = false) => Ramp.Chunk(PerPacket).Select((samples, number) =>
    {
        uint header = (extras ? 0x1C600000u + 3 : 0x10600000u) + ((uint)number % 16 << 16) + 5 + PerPacket;
        short[] values = [.. samples.SelectMany(sample => (short[])[(short)(sample.I * 32768), (short)(sample.Q * 32768)])];
        return (byte[])
        [
            .. Bytes(header, stream).Swapped(4), .. new byte[extras ? 8 : 0], .. Bytes(1_700_000_000).Swapped(4),
            .. Bytes(number * PerPacket * 1_000_000L).Swapped(8), .. Bytes(values).Swapped(2), .. new byte[extras ? 4 : 0],
        ];
    });

    // The bandwidth, the radio frequency, a gain, the rate and the payload format.
    private static byte[] Context(double rateHz, int bits = 16) =>
    [
        .. Bytes(0x4000000Cu, 1u, 0x28A08000u).Swapped(4), .. Bytes(200_000L << 20, 832_000_000L << 20).Swapped(8), 0, 0, 0, 0,
        .. Bytes((long)rateHz << 20, (0x20000000L + ((bits - 1) * 65)) << 32).Swapped(8),
    ];
}
