using System.Text.Json.Nodes;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Channels.ReplyForms;

/// <summary>The truth is one of the preambles of a resource, and a reply lists detections with their times of arrival.</summary>
public abstract class DetectionReply() : ReplyForm(ReplyShape.Detections, "detections", ("preamble", "the preamble that was recorded"))
{
    /// <summary>TS 36.104 V19.2.0 8.5.3.2.</summary>
    public const double TimingToleranceUs = 3.646;

    /// <summary>How many the resource has. Other users of it send others.</summary>
    public abstract int Preambles(SignalConfig config);

    /// <summary>Whether another device's signal lies on the same resource, so that to detect it is no error.</summary>
    public abstract bool SharesResource(SignalConfig config, SignalConfig other);

    public override void DrawTruth(SignalSpec signal, RandomStream random, Truth truth) =>
        truth.Preamble = signal.Preamble ?? random.Next(Preambles(signal.Config));

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) => new(config) { Preamble = truth.Preamble };

    public override bool IsDetected(SignalConfig config, ReceiverReply reply) => !reply.Detections.IsEmpty;

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) =>
        reply.Detections is [var only] && only.Preamble == truth.Preamble;

    public override string Describe(SignalConfig config, ReceiverReply reply) => reply.Detections.IsEmpty
        ? "no preamble"
        : "preamble " + string.Join(" and ", reply.Detections.ToArray().Take(8).Select(found => found.Preamble));

    // A time that is not finite breaks the protocol, but a replay shows that reply too.
    public override JsonNode Write(ReceiverReply reply) => new JsonArray([.. reply.Detections.ToArray().Select(found =>
        new JsonObject { ["preamble"] = found.Preamble, ["toaUs"] = double.IsFinite(found.ToaUs) ? found.ToaUs : null })]);

    public override void FillWrong(SignalConfig config, Truth? truth, ReceiverReply reply) => reply.AddDetection(preamble: -1, toaUs: 0);
}
