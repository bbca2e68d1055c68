using System.Text.Json.Nodes;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Channels.ReplyForms;

/// <summary>The truth is ACK or NACK, and a reply may also be DTX.</summary>
internal sealed class AckReply() : ReplyForm(ReplyShape.HarqAck, "harqAck", ("harqAck", "ack or nack, whichever was recorded"))
{
    public override void DrawTruth(SignalSpec signal, RandomStream random, Truth truth) =>
        truth.HarqAck = signal.HarqAck ?? (random.Next(2) == 0 ? HarqAck.Ack : HarqAck.Nack);

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) => new(config) { HarqAck = truth.HarqAck };

    public override bool IsDetected(SignalConfig config, ReceiverReply reply) => reply.HarqAck != HarqAck.Dtx;

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) => reply.HarqAck == truth.HarqAck;

    public override string Describe(SignalConfig config, ReceiverReply reply) => SignalNames.Of(reply.HarqAck).ToUpperInvariant();

    public override JsonNode Write(ReceiverReply reply) => SignalNames.Of(reply.HarqAck);

    public override void FillWrong(SignalConfig config, Truth? truth, ReceiverReply reply) =>
        reply.HarqAck = truth?.HarqAck == HarqAck.Ack ? HarqAck.Dtx : HarqAck.Ack;
}
