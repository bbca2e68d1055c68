using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Tests.Hosting;

/// <summary>Protocol 2 on the wire.</summary>
internal sealed class StreamProtocolTests
{
    private const string Resource =
        """{"channel":"nprach","duplex":"fdd","format":"0","subcarrierOffset":0,"subcarriers":12,"repetitions":1,"cellId":0}""";

    private static readonly StreamGrant Open = new(7, new NprachConfig(), NewData: true, StartSample: 153_600, Samples: 10_816);

    [Test]
    public void A_greeting_without_the_new_keys_asks_for_plain_bursts() => Greet(2, "").Info.FrontEnd.Should().BeNull();

    [Test]
    public void In_protocol_1_the_new_keys_are_still_the_receivers_own() => Greet(1, ""","stream":"left" """).Info.FrontEnd.Should().BeNull();

    [Test]
    public void A_greeting_has_the_defaults_of_the_contract() => Greet(2, ""","sampleType":"sc16","stream":true""").Info.FrontEnd.Should().Be(
        new ReceiverFrontEnd { SampleType = SampleFormat.Sc16, NoiseDbfs = -30, CarrierOffsetHz = 0, LeadInMs = 0, Stream = true, BlockMs = 10 });

    [TestCase(""","noiseDbfs":"loud" """, "*noiseDbfs is 'loud'; it must be a number.")]
    [TestCase(""","carrier_offset":7500""", "*no key 'carrier_offset'; write \"carrierOffsetHz\"*")]
    [TestCase(""","blockMs":2.5""", "*blockMs is '2.5'; it must be a whole number.")]
    [TestCase(""","stream":1""", "*stream is '1'; it must be true or false.")]
    [TestCase(""","sampleRateHz":179999""", "*179999 Hz; it must be a whole number from 180000 to 122880000.")]
    [TestCase(""","sampleRateHz":240000.5""", "*240000.5 Hz; it must be a whole number*")]
    public void A_bad_key_of_a_greeting_is_named(string keys, string problem) =>
        FluentActions.Invoking(() => Greet(2, keys)).Should().Throw<ReceiverException>().WithMessage(problem);

    [TestCase(1, "")]
    [TestCase(2, ""","startSample":0""")]
    public void A_request_gains_keys_in_protocol_2_alone(int protocol, string added)
    {
        byte[] sent = Sent(Greet(protocol, ""), writer => writer.Send(new ReceiverRequest(Open.Signal, 240_000, 1, [new(1, -2)])));

        Encoding.UTF8.GetString(sent[..^8]).Should()
            .Be($$"""{"signal":{{Resource}},"sampleRateHz":240000,"antennas":1,"samples":1,"newData":true{{added}}}""" + "\n");
        MemoryMarshal.Cast<byte, float>(sent.AsSpan(^8)).ToArray().Should().Equal(1, -2);
    }

    [Test]
    [Category(Categories.Simd)]
    public void A_grant_and_a_block_are_written_as_the_contract_has_them()
    {
        short[] steps = [.. Enumerable.Range(-32768, 65536).Select(step => (short)step), 1, 2, 3, 4];
        Iq[] samples = [.. steps.Chunk(2).Select(pair => new Iq(pair[0] / 32767f, pair[1] / 32767f))];
        byte[] sent = Sent(Greet(2, ""","sampleType":"sc16","stream":true"""), writer =>
        {
            writer.Queue(Open);
            writer.Send(new SampleBlock(firstSample: 153_840, timeMs: 641, antennas: 2, samples));
        });

        Encoding.UTF8.GetString(sent[..^(2 * steps.Length)]).Should().Be($$"""
            {"grant":7,"signal":{{Resource}},"newData":true,"startSample":153600,"samples":10816}
            {"firstSample":153840,"frame":64,"subframe":1,"sampleRateHz":240000,"antennas":2,"samples":16385}

            """.ReplaceLineEndings("\n"));
        MemoryMarshal.Cast<byte, short>(sent.AsSpan(^(2 * steps.Length))).SequenceEqual(steps).Should().BeTrue();
    }

    [TestCase("""{"results":[{"grant":7,"detections":[{"preamble":3,"toaUs":33.1}]}]}""")]
    [TestCase("""{"log":{"results":1},"results":{"detections":{"preamble":3,"toaUs":33.1,"grant":9},"grant":7.0}}""")]
    public void A_result_is_read_under_its_grant(string line)
    {
        var results = new StreamResults();
        ResultsLine.Parse(Encoding.UTF8.GetBytes(line), Open, results);

        (results.Count, results.At(0).Grant, results.At(0).Reply.Detections[0]).Should().Be((1, 7L, new Detection(3, 33.1)));
    }

    [TestCase("""{"detections":[]}""", "must give \"results\" once")]
    [TestCase("""{"results":[],"results":[]}""", "must give \"results\" once")]
    [TestCase("""{"results":[{"detections":[]}]}""", "one whole number as \"grant\"")]
    [TestCase("""{"results":[{"grant":6,"grant":7,"detections":[]}]}""", "one whole number as \"grant\"")]
    [TestCase("""{"results":[{"grant":7}]}""", "neither \"detections\" nor \"unsupported\"")]
    [TestCase("""{"results":[7]}""", "a list of objects")]
    [TestCase("""{"results":[]} ok""", "not one JSON object")]
    public void A_malformed_answer_to_a_block_is_named(string line, string problem) =>
        FluentActions.Invoking(() => ResultsLine.Parse(Encoding.UTF8.GetBytes(line), Open, new StreamResults()))
            .Should().Throw<ReceiverException>().WithMessage($"*{problem}*");

    [Test]
    public void The_indices_are_those_of_the_standards_tables()
    {
        static int Cell(Dictionary<string, string> row, string column) => int.Parse(row[column], CultureInfo.InvariantCulture);
        var sizes = Needs.SharedTable("spec/phy/npusch_tbs.csv");
        int[] units = [1, 2, 3, 4, 5, 6, 8, 10];
        var grants = Needs.SharedTable("spec/phy/npusch_mcs_single_tone.csv")
            .Select(row => (Tones: 1, Mcs: Cell(row, "i_mcs"), Row: Cell(row, "i_tbs"), Bits: Cell(row, "i_mcs") < 2 ? 1 : 2))
            .Concat(Enumerable.Range(0, 22).Select(row => (Tones: 6, Mcs: row < 14 ? row : 15, Row: row, Bits: row < 14 ? 2 : 4))).ToList();
        grants.Should().HaveCount(33);
        foreach (var (tones, mcs, row, bits) in grants)
        {
            foreach (int column in Enumerable.Range(0, 8).Where(column => sizes[row][$"i_ru_{column}"] != ""))
            {
                var grant = new Npusch1Config
                {
                    Tones = tones,
                    FirstTone = 6,
                    Modulation = (Modulation)bits,
                    TbsBits = Cell(sizes[row], $"i_ru_{column}"),
                    ResourceUnits = units[column],
                    Repetitions = bits == 4 ? 1 : 32,
                };
                GrantIndices.Of(grant).Should()
                    .Be(new SchedulerIndices(tones == 1 ? 6 : 17, mcs, column, bits == 4 ? 0 : 5, bits == 4 ? row - 14 : null));
            }
        }

        GrantIndices.Of(new Npusch1Config { Tones = 3, FirstTone = 9, TbsBits = 16 })!.Value.Subcarrier.Should().Be(15);
    }

    [Test]
    [Category(Categories.Long)]
    public void A_stream_gives_the_same_counts_behind_the_protocol_as_in_process()
    {
        using var folder = new TempFolder();
        const string Receiver = "reference:stream=true,sampleType=sc16,carrierOffsetHz=22500";
        string Counts(string spec)
        {
            Nbiot.Run(
                "run", FakeProgram.Nprach, FakeProgram.Npusch1, FakeProgram.Npusch2, "--trials", "10", "--snr", "-8", "--jobs", "1",
                "--receiver", spec, "--out", folder.Root).ExitCode.Should().Be(1);
            return string.Concat(Nbiot.Results(folder.Root).GetProperty("cases").EnumerateArray().Select(row => row.GetProperty("evidence")));
        }

        Counts($"exec:dotnet \"{Nbiot.Assembly}\" serve --receiver {Receiver}").Should().Be(Counts(Receiver));
    }

    private static Greeting Greet(int protocol, string keys) => Greeting.Parse(Encoding.UTF8.GetBytes(
        $$"""{"protocol":{{protocol}},"name":"acme","version":"1","channels":["nprach"],"sampleRateHz":240000{{keys}}}"""));

    private static byte[] Sent(Greeting greeting, Action<RequestWriter> send)
    {
        using var wire = new MemoryStream();
        using var writer = new RequestWriter(wire, greeting);
        send(writer);
        return wire.ToArray();
    }
}
