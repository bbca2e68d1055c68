using System.Security.Cryptography;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Harness.Signals;

/// <summary>A set of signal keys: the configuration that a receiver is told, and as much of the truth as the user fixed.</summary>
internal sealed record SignalSpec(SignalConfig Config)
{
    public int? Preamble { get; init; }

    /// <summary>Two blocks lie end to end.</summary>
    public byte[]? Payload { get; init; }

    /// <summary>Stands for <see cref="Payload"/> where the burst comes from a capture.</summary>
    public byte[]? PayloadSha256 { get; init; }

    public HarqAck? HarqAck { get; init; }

    /// <summary>The keys given as "random". <see cref="Config"/> holds a valid placeholder for each.</summary>
    public IReadOnlyList<RandomKey> RandomKeys { get; init; } = [];

    public bool HasTruth => Preamble is not null || Payload is not null || PayloadSha256 is not null || HarqAck is not null;

    /// <summary>The configuration of one trial.</summary>
    public SignalConfig DrawConfig(RandomStream random)
    {
        var config = Config;
        for (int i = 0; i < RandomKeys.Count; i++)
        {
            config = RandomKeys[i].Draw(config, random);
        }

        return config;
    }

    /// <summary>What receivers can tell apart, as text.</summary>
    public string ViewOfReceiver => $"{SignalJson.ToJson(Config).ToJsonString()} {string.Join(' ', RandomKeys.Select(key => key.Name))}";
}

/// <summary>What was sent in one trial. A receiver never sees it.</summary>
internal sealed class Truth
{
    private byte[] payload = [];
    private int payloadBytes;
    private int blockBytes;
    private byte[]? payloadSha256;

    public int Preamble { get; set; }

    public HarqAck HarqAck { get; set; }

    /// <summary>Meaningless where only its hash is known.</summary>
    public ReadOnlySpan<byte> Payload => payload.AsSpan(0, payloadBytes);

    /// <summary>Takes what the user fixed and draws the rest.</summary>
    public void Draw(SignalSpec signal, RandomStream random)
    {
        switch (signal.Config)
        {
            case NprachConfig nprach:
                Preamble = signal.Preamble ?? random.Next(nprach.Subcarriers);
                break;
            case Npusch1Config grant:
                blockBytes = grant.TbsBits / 8;
                payloadBytes = blockBytes * grant.TransportBlocks;
                payload = payload.Length >= payloadBytes ? payload : new byte[payloadBytes];
                payloadSha256 = signal.Payload is null ? signal.PayloadSha256 : null;
                random.Fill(payload.AsSpan(0, payloadBytes));
                signal.Payload?.CopyTo(payload, 0);
                break;
            default:
                HarqAck = signal.HarqAck ?? (random.Next(2) == 0 ? HarqAck.Ack : HarqAck.Nack);
                break;
        }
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
