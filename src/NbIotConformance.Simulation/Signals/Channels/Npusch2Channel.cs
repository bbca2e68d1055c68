using System.Text.Json.Nodes;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Simulation.Signals.Channels;

/// <summary>HARQ feedback for the downlink. The truth is ACK or NACK, and a reply may also be DTX.</summary>
internal sealed class Npusch2Channel : NpuschChannel
{
    public Npusch2Channel() => RandomKeys =
    [
        .. SharedRandomKeys(),
        new("firstTone", OnGrantedTone) { StreamName = "grantedTone" },
        new("firstTone", (config, random) => OnAnyTones(config, tones: 1, random)) { Word = RandomKey.Any },
    ];

    public override IReadOnlyList<RandomKey> RandomKeys { get; }

    public override UplinkChannel Channel => UplinkChannel.Npusch2;

    public override string Name => "npusch2";

    public override string Title => "NPUSCH format 2";

    public override IReadOnlyList<string> Keys { get; } =
        ["channel", "spacingKhz", "firstTone", "repetitions", "cellId", "rnti", "frame", "slot", "harqAck", "segmentMs", "segmentGap"];

    public override (string Key, string Allowed) TruthKey => ("harqAck", "ack or nack, whichever was recorded");

    public override ReplyShape Shape => ReplyShape.HarqAck;

    public override string ReplyKey => "harqAck";

    public override SignalSpec Read(SignalKeys keys) => new(keys.Checked(WithNpuschKeys(keys, new Npusch2Config())))
    {
        HarqAck = keys.Fields.Has("harqAck") ? keys.Fields.Choice("harqAck", [HarqAck.Ack, HarqAck.Nack], SignalNames.Of) : null,
    };

    public override string Describe(SignalConfig config) => $"NPUSCH format 2, {SpacingKhz(config)} kHz";

    public override int OccupiedHz(SignalConfig config) => ((Npusch2Config)config).SpacingHz;

    public override void DrawTruth(SignalSpec signal, RandomStream random, Truth truth) =>
        truth.HarqAck = signal.HarqAck ?? (random.Next(2) == 0 ? HarqAck.Ack : HarqAck.Nack);

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) => new(config) { HarqAck = truth.HarqAck };

    public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst) =>
        transmitter.Npusch.Transmit((Npusch2Config)config, truth.HarqAck == HarqAck.Ack, burst);

    public override bool IsSomething(SignalConfig config, ReceiverReply reply) => reply.HarqAck != HarqAck.Dtx;

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) => reply.HarqAck == truth.HarqAck;

    public override string DescribeReply(SignalConfig config, ReceiverReply reply) => SignalNames.Of(reply.HarqAck).ToUpperInvariant();

    public override JsonNode WriteReply(ReceiverReply reply) => SignalNames.Of(reply.HarqAck);

    public override void AnswerWorst(SignalConfig config, Truth? truth, ReceiverReply reply) =>
        reply.HarqAck = truth?.HarqAck == HarqAck.Ack ? HarqAck.Dtx : HarqAck.Ack;

    protected override bool CanBeGranted(NpuschConfig config) =>
        GrantedTones(config) is var (lowest, count) && config.FirstTone >= lowest && config.FirstTone < lowest + count;

    // TS 36.213 V19.3.0 Tables 16.4.2-1 and 16.4.2-2.
    private static (int Lowest, int Count) GrantedTones(SignalConfig config) => IsWide(config) ? (0, 4) : (38, 8);

    private static SignalConfig OnGrantedTone(SignalConfig config, RandomStream random)
    {
        var (lowest, count) = GrantedTones(config);
        return (Npusch2Config)config with { FirstTone = lowest + random.Next(count) };
    }
}
