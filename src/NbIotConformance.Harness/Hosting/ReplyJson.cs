using System.Text.Json.Nodes;
using NbIotConformance.Harness.Signals;

namespace NbIotConformance.Harness.Hosting;

/// <summary>Writes a reply as the receiver protocol has it.</summary>
internal static class ReplyJson
{
    public static JsonObject Unsupported(string reason) => new() { ["unsupported"] = reason };

    public static JsonObject ToJson(UplinkChannel channel, ReceiverReply reply) => channel switch
    {
        _ when reply.Unsupported is { } reason => Unsupported(reason),
        UplinkChannel.Nprach => new() { ["detections"] = new JsonArray([.. reply.Detections.ToArray().Select(ToJson)]) },
        UplinkChannel.Npusch1 =>
            new() { ["blocks"] = new JsonArray([.. Enumerable.Range(0, reply.BlockCount).Select(block => Block(reply, block))]) },
        _ => new() { ["harqAck"] = SignalNames.Of(reply.HarqAck) },
    };

    // The port refuses a time that is not finite, but a replay shows the reply that broke the protocol too.
    private static JsonObject ToJson(Detection detection) =>
        new() { ["preamble"] = detection.Preamble, ["toaUs"] = double.IsFinite(detection.ToaUs) ? detection.ToaUs : null };

    private static JsonObject Block(ReceiverReply reply, int block) =>
        new() { ["crcOk"] = reply.CrcOk(block), ["payload"] = Convert.ToHexStringLower(reply.Payload(block)) };
}
