using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch.Decoding;

/// <summary>What a receiver holds of one transport block, from its first transmission to its last.</summary>
internal sealed class TransportBlock
{
    private ScratchBuffer<float> kept;
    private ScratchBuffer<float> combined;
    private ScratchBuffer<float> posterior;
    private ScratchBuffer<byte> bits;
    private ScratchBuffer<byte> payload;
    private int blockBits;

    /// <summary>Once true, the block is left as it is.</summary>
    public bool CrcOk { get; private set; }

    /// <summary>The soft coded bits of earlier transmissions.</summary>
    public Span<float> Kept => kept.Take(CodedBits);

    /// <summary>Those, with the latest attempt at this transmission added.</summary>
    public Span<float> Combined => combined.Take(CodedBits);

    /// <summary>The decoder's view of the coded bits.</summary>
    public Span<float> Posterior => posterior.Take(CodedBits);

    private int CodedBits => TurboEncoder.CodedBits(blockBits);

    public void Reset(int payloadBits)
    {
        (blockBits, CrcOk) = (payloadBits + Crc24.Length, false);
        Kept.Clear();
        bits.TakeCleared(blockBits);
    }

    public void Decode(TurboDecoder decoder) => CrcOk = decoder.Decode(Combined, bits.Take(blockBits), Posterior);

    /// <summary>The best guess so far.</summary>
    public ReadOnlySpan<byte> Payload()
    {
        var bytes = payload.Take((blockBits - Crc24.Length) / 8);
        Bits.Pack(bits.Take(blockBits)[..^Crc24.Length], bytes);
        return bytes;
    }
}
