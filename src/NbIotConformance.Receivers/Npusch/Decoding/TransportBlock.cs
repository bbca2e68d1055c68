using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch.Decoding;

/// <summary>What a receiver holds of one transport block, from its first transmission to its last.</summary>
internal sealed class TransportBlock
{
    private ScratchBuffer<float> settled;
    private ScratchBuffer<float> combined;
    private ScratchBuffer<float> posterior;
    private ScratchBuffer<byte> bits;
    private ScratchBuffer<byte> payload;
    private int blockBits;

    /// <summary>Once true, the block is left as it is.</summary>
    public bool CrcOk { get; private set; }

    /// <summary>The soft coded bits of all transmissions but the last two.</summary>
    public Span<float> Settled => settled.Take(CodedBits);

    /// <summary>Those, with the last two added.</summary>
    public Span<float> Combined => combined.Take(CodedBits);

    /// <summary>The decoder's view of the coded bits.</summary>
    public Span<float> Posterior => posterior.Take(CodedBits);

    private int CodedBits => TurboEncoder.CodedBits(blockBits);

    public void Reset(int payloadBits)
    {
        (blockBits, CrcOk) = (payloadBits + Crc24.Length, false);
        Settled.Clear();
        bits.TakeCleared(blockBits);
    }

    /// <summary>Decodes <see cref="Combined"/>, and returns <see cref="CrcOk"/>.</summary>
    /// <remarks>Zeros pass the CRC at every size, and a padded block read with the wrong size falls into them. Hence the check.</remarks>
    public bool Decode(TurboDecoder decoder, bool zerosAreRuledOut)
    {
        var block = bits.Take(blockBits);
        CrcOk = decoder.Decode(Combined, block, Posterior) && (!zerosAreRuledOut || block.Contains((byte)1));
        return CrcOk;
    }

    /// <summary>The best guess so far.</summary>
    public ReadOnlySpan<byte> Payload()
    {
        var bytes = payload.Take((blockBits - Crc24.Length) / 8);
        Bits.Pack(bits.Take(blockBits)[..^Crc24.Length], bytes);
        return bytes;
    }
}
