using System.Runtime.InteropServices;

namespace NbIotConformance;

/// <summary>A receiver's answer to one request. The harness reuses it, so answering allocates nothing. Not thread-safe.</summary>
public sealed class ReceiverReply
{
    private readonly List<Detection> detections = [];
    private readonly List<(bool CrcOk, int Start, int Length)> blocks = [];
    private readonly List<byte> payloads = [];

    /// <summary>NPRACH: the preambles found.</summary>
    public ReadOnlySpan<Detection> Detections => CollectionsMarshal.AsSpan(detections);

    /// <summary>NPUSCH format 1: the number of transport blocks answered.</summary>
    public int BlockCount => blocks.Count;

    /// <summary>NPUSCH format 2: the decision. <see cref="HarqAck.Dtx"/> until it is set.</summary>
    public HarqAck HarqAck { get; set; }

    /// <summary>Why the receiver declined the configuration, or null if it did not.</summary>
    public string? Unsupported { get; private set; }

    /// <summary>NPRACH: reports a preamble.</summary>
    /// <param name="preamble">Its n_init, from 0 at the resource's first subcarrier.</param>
    /// <param name="toaUs">Its arrival after the nominal start, in microseconds. Late is positive.</param>
    public void AddDetection(int preamble, double toaUs) => detections.Add(new Detection(preamble, toaUs));

    /// <summary>NPUSCH format 1: reports the next transport block. Give the best guess when the CRC fails, for bit error rates.</summary>
    /// <param name="crcOk">Whether the CRC held.</param>
    /// <param name="payload">The block without its CRC, first bit most significant. It is copied.</param>
    public void AddBlock(bool crcOk, ReadOnlySpan<byte> payload)
    {
        blocks.Add((crcOk, payloads.Count, payload.Length));
        payloads.AddRange(payload);
    }

    /// <summary>Whether the receiver claimed a good CRC for a block, counted from 0.</summary>
    public bool CrcOk(int block) => blocks[block].CrcOk;

    /// <summary>The payload of a block, counted from 0.</summary>
    public ReadOnlySpan<byte> Payload(int block) => CollectionsMarshal.AsSpan(payloads).Slice(blocks[block].Start, blocks[block].Length);

    /// <summary>Declines the configuration: its cases are reported as skipped, with this reason.</summary>
    /// <remarks>Declining a configuration that the receiver has already answered is an error.</remarks>
    public void Decline(string reason)
    {
        ArgumentNullException.ThrowIfNull(reason);
        Unsupported = reason;
    }

    /// <summary>Empties the reply.</summary>
    public void Clear()
    {
        detections.Clear();
        blocks.Clear();
        payloads.Clear();
        HarqAck = HarqAck.Dtx;
        Unsupported = null;
    }
}

/// <summary>A preamble that a receiver found.</summary>
/// <param name="Preamble">Its n_init, from 0 at the resource's first subcarrier.</param>
/// <param name="ToaUs">Its arrival after the nominal start, in microseconds. Late is positive, and it may be slightly negative.</param>
public readonly record struct Detection(int Preamble, double ToaUs);

/// <summary>What NPUSCH format 2 carried.</summary>
public enum HarqAck
{
    /// <summary>Nothing was sent.</summary>
    Dtx,

    /// <summary>A positive acknowledgement.</summary>
    Ack,

    /// <summary>A negative acknowledgement.</summary>
    Nack,
}
