using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Bringup;

/// <summary>The interface faults in how a receiver writes its answer.</summary>
internal static class ReplyFaults
{
    public static IEnumerable<InterfaceFault> Of(SignalConfig config) => Replies.FormOf(config).Shape switch
    {
        ReplyShape.Detections =>
        [
            new("preamble-number", "preamble", "1 is taken from each preamble that it reports. Preambles count from 0") { OnReply = CountFromZero },
        ],
        ReplyShape.Blocks =>
        [
            OfPayload("byte-order", "the bytes of its payload are put in reverse order", payload => payload.Reverse()),
            OfPayload("bit-order", "the bits in each byte of its payload are put in reverse order", payload => payload.Select(ReverseBits)),
            OfPayload("bit-order", "all bits of its payload are put in reverse order", payload => payload.Reverse().Select(ReverseBits)),
            OfPayload("byte-order", "the bytes in each 16-bit word of its payload are swapped", payload => ReverseWords(payload, 2)),
            OfPayload("byte-order", "the bytes in each 32-bit word of its payload are swapped", payload => ReverseWords(payload, 4)),
            .. Padding(-BlockSizes.Of(config).Bits & 7),
        ],
        ReplyShape.HarqAck => [new("inverted-ack", "harqAck", "its ACK and NACK are exchanged") { OnReply = InvertAck }],
    };

    private static InterfaceFault OfPayload(string name, string cure, Func<IEnumerable<byte>, IEnumerable<byte>> reorder) =>
        new(name, "payload", $"{cure}. The first bit of a block is the most significant bit of the first byte")
        {
            OnReply = reply =>
            {
                var blocks = Enumerable.Range(0, reply.BlockCount).Select(block => (reply.CrcOk(block), reply.Payload(block).ToArray())).ToList();
                reply.Clear();
                foreach (var (crcOk, payload) in blocks)
                {
                    reply.AddBlock(crcOk, [.. reorder(payload)]);
                }
            },
        };

    private static IEnumerable<InterfaceFault> Padding(int spareBits) => spareBits == 0 ? [] :
    [
        OfPayload("padding", "the zeros that pad its payload are moved from the left to the right", payload =>
            payload.Zip(payload.Skip(1).Append(default), (high, low) => (byte)((high << spareBits) | (low >> (8 - spareBits))))),
    ];

    private static IEnumerable<byte> ReverseWords(IEnumerable<byte> payload, int bytes) => payload.Chunk(bytes).SelectMany(Enumerable.Reverse);

    private static byte ReverseBits(byte bits) => (byte)Enumerable.Range(0, 8).Sum(bit => ((bits >> bit) & 1) << (7 - bit));

    private static void CountFromZero(ReceiverReply reply)
    {
        var detections = reply.Detections.ToArray();
        reply.Clear();
        foreach (var (preamble, toaUs) in detections)
        {
            reply.AddDetection(Math.Max(preamble, 0) - 1, toaUs);
        }
    }

    private static void InvertAck(ReceiverReply reply) => reply.HarqAck = reply.HarqAck switch
    {
        HarqAck.Ack => HarqAck.Nack,
        HarqAck.Nack => HarqAck.Ack,
        _ => HarqAck.Dtx,
    };
}
