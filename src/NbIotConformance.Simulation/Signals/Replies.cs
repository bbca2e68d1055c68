using System.Text.Json.Nodes;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Signals.Channels;

namespace NbIotConformance.Simulation.Signals;

/// <summary>What a reply says, on any channel.</summary>
public static class Replies
{
    public static JsonObject Unsupported(string reason) => new() { ["unsupported"] = reason };

    /// <summary>As the receiver protocol has it.</summary>
    public static JsonObject ToJson(UplinkChannel channel, ReceiverReply reply) => reply.Unsupported is { } reason
        ? Unsupported(reason)
        : new() { [ChannelModule.Of(channel).ReplyKey] = ChannelModule.Of(channel).WriteReply(reply) };

    public static bool IsSomething(SignalConfig config, ReceiverReply reply) => ChannelModule.Of(config).IsSomething(config, reply);

    /// <summary>Whether the reply is the signal's truth and nothing more: one preamble alone, or each payload under a good CRC.</summary>
    public static bool IsTruth(SignalSpec signal, ReceiverReply reply)
    {
        var truth = new Truth();
        truth.Draw(signal, new RandomStream());
        return signal.HasTruth && IsSomething(signal.Config, reply) && ChannelModule.Of(signal.Config).IsTruth(signal.Config, truth, reply);
    }

    /// <summary>The blocks of a reply, end to end.</summary>
    public static byte[] Payload(ReceiverReply reply) =>
        [.. Enumerable.Range(0, reply.BlockCount).SelectMany(block => reply.Payload(block).ToArray())];

    public static string Describe(SignalConfig config, ReceiverReply reply) => ChannelModule.Of(config).DescribeReply(config, reply);
}
