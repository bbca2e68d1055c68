using System.Security.Cryptography;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Channels;

/// <summary>What was sent in one trial. A receiver never sees it.</summary>
public sealed class Truth
{
    private byte[] payload = [];
    private int payloadBytes;
    private int blockBytes;
    private byte[]? payloadSha256;

    public int Preamble { get; set; }

    public HarqAck HarqAck { get; set; }

    /// <summary>Names the traffic of other devices that fills a downlink carrier.</summary>
    public long OcngSeed { get; set; }

    /// <summary>Meaningless where only its hash is known.</summary>
    public ReadOnlySpan<byte> Payload => payload.AsSpan(0, payloadBytes);

    public bool IsKnownByHash => payloadSha256 is not null;

    /// <summary>What the user fixed, and arbitrary values for the rest.</summary>
    public static Truth Of(SignalSpec signal)
    {
        var truth = new Truth();
        truth.Draw(signal, new RandomStream());
        return truth;
    }

    /// <summary>Takes what the user fixed and draws the rest.</summary>
    public void Draw(SignalSpec signal, RandomStream random) => ChannelModule.Of(signal.Config).Reply.DrawTruth(signal, random, this);

    /// <summary>Room for a payload, which is to be filled unless only its hash is known.</summary>
    public Span<byte> NewPayload(int blocks, int bytesInBlock, byte[]? sha256)
    {
        (blockBytes, payloadBytes, payloadSha256) = (bytesInBlock, blocks * bytesInBlock, sha256);
        payload = payload.Length >= payloadBytes ? payload : new byte[payloadBytes];
        return payload.AsSpan(0, payloadBytes);
    }

    public ReadOnlySpan<byte> Block(int block) => Payload.Slice(block * blockBytes, blockBytes);

    /// <summary>Whether the reply holds this block's true payload, whatever it says of the CRC.</summary>
    public bool IsIn(ReceiverReply reply, int block)
    {
        if (block >= reply.BlockCount)
        {
            return false;
        }

        if (payloadSha256 is null)
        {
            return reply.Payload(block).SequenceEqual(Block(block));
        }

        // The hash covers all blocks, so they are right or wrong together.
        Span<byte> answered = stackalloc byte[payloadBytes];
        for (int i = 0; i * blockBytes < payloadBytes; i++)
        {
            if (i >= reply.BlockCount || reply.Payload(i).Length != blockBytes)
            {
                return false;
            }

            reply.Payload(i).CopyTo(answered[(i * blockBytes)..]);
        }

        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(answered, hash);
        return hash.SequenceEqual(payloadSha256);
    }
}
