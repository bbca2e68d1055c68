using System.Text;
using CsCheck;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Tests.Hosting;

internal sealed class ProtocolTests
{
    private const string Hello = """{"protocol":1,"name":"acme","version":"1.2","channels":["nprach","npusch2"],"sampleRateHz":1920000}""";
    private const string Detections = """{"detections":[{"preamble":3,"toaUs":-1.5}]}""";
    private const string Blocks = """{"blocks":[{"crcOk":true,"payload":"01ab"},{"crcOk":false,"payload":""}]}""";

    [TestCase(UplinkChannel.Nprach, Detections, Detections)]
    [TestCase(UplinkChannel.Nprach,
        """ {"debug": {"a": [1]}, "Detections": [{"toaUs": -15e-1, "metric": [2], "preamble": 3.0}], "unsupported": null}""" + "\r", Detections)]
    [TestCase(UplinkChannel.Nprach, """{"detections":{"preamble":3,"toaUs":-1.5}}""", Detections)]
    [TestCase(UplinkChannel.Npusch1, """{"blocks":[{"payload":"0x01AB","crcOk":true,"snr":3},{"crcOk":false}]}""", Blocks)]
    [TestCase(UplinkChannel.Npusch2, """{"harqAck":"NACK"}""", """{"harqAck":"nack"}""")]
    [TestCase(UplinkChannel.Npusch2, """{"unsupported":"no"}""", """{"unsupported":"no"}""")]
    public void A_reply_is_read_however_it_is_spelled(UplinkChannel channel, string line, string meaning) =>
        Replies.ToJson(ModuleOf(channel).GoldenVectors.First().Signal.Config, Parse(line, channel)).ToJsonString().Should().Be(meaning);

    [TestCase(UplinkChannel.Nprach, "", "not one JSON object")]
    [TestCase(UplinkChannel.Nprach, "[]", "not a JSON object")]
    [TestCase(UplinkChannel.Nprach, """{"harqAck":"ack"}""", "neither \"detections\" nor")]
    [TestCase(UplinkChannel.Nprach, """{"detections":[]} {}""", "not one JSON object")]
    [TestCase(UplinkChannel.Nprach, """{"detections":[],"detections":[]}""", "twice")]
    [TestCase(UplinkChannel.Nprach, """{"detections":null}""", "list of objects")]
    [TestCase(UplinkChannel.Nprach, """{"detections":[{"preamble":0.5,"toaUs":1}]}""", "whole number")]
    [TestCase(UplinkChannel.Nprach, """{"detections":[{"preamble":0,"toaUs":1e999}]}""", "finite number")]
    [TestCase(UplinkChannel.Nprach, """{"detections":[{"preamble":0,"toaUs":"NaN"}]}""", "finite number")]
    [TestCase(UplinkChannel.Npusch1, """{"blocks":[{"crcOk":"yes","payload":"00"}]}""", "true or false")]
    [TestCase(UplinkChannel.Npusch1, """{"blocks":[{"crcOk":true}]}""", "without a \"payload\"")]
    [TestCase(UplinkChannel.Npusch1, """{"blocks":[{"crcOk":true,"payload":"abc"}]}""", "hexadecimal")]
    [TestCase(UplinkChannel.Npusch2, """{"harqAck":1}""", "\"dtx\"")]
    [TestCase(UplinkChannel.Npusch2, """{"unsupported":true}""", "as text")]
    public void A_malformed_reply_is_named(UplinkChannel channel, string line, string problem) =>
        FluentActions.Invoking(() => Parse(line, channel)).Should().Throw<ReceiverException>().WithMessage($"*{problem}*");

    [Test]
    public void A_greeting_is_read_past_a_byte_order_mark() => Greeting.Parse(Encoding.UTF8.GetBytes("\uFEFF" + Hello)).Info
        .Should().BeEquivalentTo(new ReceiverInfo("acme", "1.2", [UplinkChannel.Nprach, UplinkChannel.Npusch2], 1_920_000));

    [TestCase("\"name\":\"acme\",", "", "lacks \"name\"")]
    [TestCase("\"acme\"", "null", "\"name\" as text")]
    [TestCase("npusch2", "pdsch", "'pdsch'")]
    [TestCase("{", "Loading... {", "first line must be its greeting")]
    public void A_malformed_greeting_is_named(string part, string replacement, string problem) =>
        FluentActions.Invoking(() => Greeting.Parse(Encoding.UTF8.GetBytes(Hello.Replace(part, replacement, StringComparison.Ordinal))))
            .Should().Throw<ReceiverException>().WithMessage($"*{problem}*");

    [Test]
    public void Damaged_lines_give_no_other_exception()
    {
        var edits = Gen.Select(Gen.Int[0, 200], Gen.OneOf(Gen.Byte, Gen.Char["{}[]\",:\\u0dD8e-"].Select(letter => (byte)letter))).Array[1, 4];
        Gen.Select(Gen.Int[0, 2].Select(index => new[] { Hello, Detections, Blocks }[index]), edits).Sample(
            (text, changes) =>
            {
                byte[] line = Encoding.UTF8.GetBytes(text);
                Array.ForEach(changes, change => line[change.Item1 % line.Length] = change.Item2);
                try
                {
                    ReplyParser.TryParse(line, ModuleOf(text == Blocks ? UplinkChannel.Npusch1 : UplinkChannel.Nprach).Reply, new ReceiverReply());
                    return SampleRates.All.Contains(Greeting.Parse(line).Info.SampleRateHz);
                }
                catch (ReceiverException error)
                {
                    return !error.Message.Contains('\n', StringComparison.Ordinal);
                }
            },
            seed: "0000000000aa",
            iter: 500,
            threads: 1);
    }

    [Test]
    public void The_server_gives_a_receiver_what_the_harness_sent()
    {
        var grant = new Npusch1Config { Tones = 3, FirstTone = 3, TbsBits = 40, Rv = 2, CellId = 77, Rnti = 9, Slot = 4, GroupHopping = true };
        var request = new ReceiverRequest(grant, SampleRates.LowestHz, 2, [new(1, 2), new(3, 4), new(5, 6), new(7, 8)], newData: false);
        using var wire = new MemoryStream();
        using var writer = new RequestWriter(wire, new Greeting(1, new Echo().Info));
        writer.Send(request);
        byte[] sent = wire.ToArray();
        var echo = new Echo();
        using var output = new MemoryStream();
        Action serve = () =>
            new ProtocolServer(new ReceiverConnection(new("fake", () => echo)), new MemoryStream([.. sent, .. sent[..^1]]), output).Serve();

        serve.Should().Throw<InputException>().WithMessage("*in the middle of a request*");
        echo.Seen.Should().Be((grant, new Iq(5, 6), false));
        Encoding.UTF8.GetString(output.ToArray()).Should().Be("""
            {"protocol":1,"name":"echo","version":"1","channels":["npusch1"],"sampleRateHz":240000}
            {"blocks":[{"crcOk":true,"payload":"2a"}]}

            """);
    }

    private static ChannelModule ModuleOf(UplinkChannel channel) => ChannelModule.Find(PhysicalChannel.Of(channel).Name)!;

    private static ReceiverReply Parse(string line, UplinkChannel channel)
    {
        var reply = new ReceiverReply();
        ReplyParser.Parse(Encoding.UTF8.GetBytes(line), ModuleOf(channel).Reply, reply);
        return reply;
    }

    private sealed class Echo : IReceiver
    {
        public ReceiverInfo Info { get; } = new("echo", "1", [UplinkChannel.Npusch1], SampleRates.LowestHz);

        public (SignalConfig, Iq, bool) Seen { get; private set; }

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            Seen = (request.Signal, request.Antenna(1)[0], request.NewData);
            reply.AddBlock(crcOk: true, [42]);
        }
    }
}
