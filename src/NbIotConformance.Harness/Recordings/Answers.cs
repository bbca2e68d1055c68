using NbIotConformance.Harness.Signals;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Harness.Recordings;

/// <summary>What a reply says of a recorded burst.</summary>
internal static class Answers
{
    /// <summary>Whether the receiver claims to have received something.</summary>
    public static bool IsSomething(SignalConfig config, ReceiverReply reply) => config switch
    {
        NprachConfig => !reply.Detections.IsEmpty,
        Npusch1Config grant => reply.BlockCount >= grant.TransportBlocks && Enumerable.Range(0, grant.TransportBlocks).All(reply.CrcOk),
        _ => reply.HarqAck != HarqAck.Dtx,
    };

    /// <summary>Whether the reply is the signal's truth and nothing more: one preamble alone, or each payload under a good CRC.</summary>
    public static bool IsTruth(SignalSpec signal, ReceiverReply reply)
    {
        var truth = new Truth();
        truth.Draw(signal, new RandomStream());
        return signal.HasTruth && IsSomething(signal.Config, reply) && signal.Config switch
        {
            NprachConfig => reply.Detections.Length == 1 && reply.Detections[0].Preamble == truth.Preamble,
            Npusch1Config grant => Enumerable.Range(0, grant.TransportBlocks).All(block => truth.IsIn(reply, block)),
            _ => reply.HarqAck == truth.HarqAck,
        };
    }

    /// <summary>The blocks of a reply, end to end.</summary>
    public static byte[] Payload(ReceiverReply reply) =>
        [.. Enumerable.Range(0, reply.BlockCount).SelectMany(block => reply.Payload(block).ToArray())];

    /// <summary>The reply in a few words.</summary>
    public static string Describe(SignalConfig config, ReceiverReply reply) => config switch
    {
        NprachConfig when reply.Detections.IsEmpty => "no preamble",
        NprachConfig => "preamble " + string.Join(" and ", reply.Detections.ToArray().Take(8).Select(found => found.Preamble)),
        Npusch1Config when !IsSomething(config, reply) => "no block with a good CRC",
        Npusch1Config =>
            $"a good CRC over the payload with SHA-256 {Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(Payload(reply)))}",
        _ => SignalNames.Of(reply.HarqAck).ToUpperInvariant(),
    };
}
