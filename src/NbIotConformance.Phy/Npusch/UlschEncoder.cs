using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Npusch;

/// <summary>Codes one transport block (TS 36.212 V19.3.0 6.3.2) and keeps every stage, one bit to a byte, until the next.</summary>
public sealed class UlschEncoder
{
    private ScratchBuffer<byte> block;
    private ScratchBuffer<byte> coded;
    private ScratchBuffer<byte> matched;
    private ScratchBuffer<byte> interleaved;
    private int blockBits;
    private int codeWordBits;

    /// <summary>The payload and its CRC.</summary>
    public ReadOnlySpan<byte> WithCrc => block.Take(blockBits);

    /// <summary>The turbo code's streams d0, d1 and d2, one after another.</summary>
    public ReadOnlySpan<byte> Coded => coded.Take(TurboEncoder.CodedBits(blockBits));

    /// <summary>For rv 0 or 2.</summary>
    public ReadOnlySpan<byte> RateMatched(int rv) => Version(ref matched, rv);

    /// <summary>For rv 0 or 2.</summary>
    public ReadOnlySpan<byte> Interleaved(int rv) => Version(ref interleaved, rv);

    public void Encode(in NpuschLayout layout, ReadOnlySpan<byte> payload)
    {
        (blockBits, codeWordBits) = ((8 * payload.Length) + Crc24.Length, layout.CodeWordBits);
        var bits = block.Take(blockBits);
        Bits.Unpack(payload, bits[..^Crc24.Length]);
        Crc24.Attach(bits);
        TurboEncoder.Encode(bits, coded.Take(TurboEncoder.CodedBits(blockBits)));
        for (int rv = 0; rv <= 2; rv += 2)
        {
            RateMatcher.Select(Coded, rv, Version(ref matched, rv));
            ChannelInterleaver.Interleave(layout, RateMatched(rv), Version(ref interleaved, rv));
        }
    }

    private Span<byte> Version(ref ScratchBuffer<byte> both, int rv) => both.Take(2 * codeWordBits).Slice(rv / 2 * codeWordBits, codeWordBits);
}
