using System.Numerics.Tensors;

namespace NbIotConformance.Cases.Kinds.Blocks;

/// <summary>Compares a reply's transport blocks with what was sent. What the receiver says of the CRC plays no part.</summary>
public static class BitErrors
{
    public static bool IsAnswered(ReceiverReply reply, int block, int bytes) => block < reply.BlockCount && reply.Payload(block).Length == bytes;

    /// <summary>A block that is missing or has the wrong length scores as guessing does: half of its bits are wrong.</summary>
    public static int In(ReceiverReply reply, int block, ReadOnlySpan<byte> sent) =>
        IsAnswered(reply, block, sent.Length) ? (int)TensorPrimitives.HammingBitDistance(reply.Payload(block), sent) : 4 * sent.Length;
}
