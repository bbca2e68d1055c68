using System.Text.Json.Nodes;

namespace NbIotConformance.Simulation.Channels;

/// <summary>What a reply says, on any channel.</summary>
public static class Replies
{
    public static JsonObject Unsupported(string reason) => new() { ["unsupported"] = reason };

    /// <summary>As the receiver protocol has it.</summary>
    public static JsonObject ToJson(SignalConfig config, ReceiverReply reply) =>
        reply.Unsupported is { } reason ? Unsupported(reason) : new() { [FormOf(config).Key] = FormOf(config).Write(reply) };

    public static ReplyForm FormOf(SignalConfig config) => ChannelModule.Of(config).Reply;

    public static bool IsDetected(SignalConfig config, ReceiverReply reply) => FormOf(config).IsDetected(config, reply);

    /// <summary>Whether the reply is the signal's truth and nothing more: one preamble alone, or each payload under a good CRC.</summary>
    public static bool IsTruth(SignalSpec signal, ReceiverReply reply) =>
        signal.HasTruth && IsDetected(signal.Config, reply) && FormOf(signal.Config).IsTruth(signal.Config, Truth.Of(signal), reply);

    /// <summary>The blocks of a reply, end to end.</summary>
    public static byte[] Payload(ReceiverReply reply) =>
        [.. Enumerable.Range(0, reply.BlockCount).SelectMany(block => reply.Payload(block).ToArray())];

    public static string Describe(SignalConfig config, ReceiverReply reply) => FormOf(config).Describe(config, reply);
}
