using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Coding;

namespace NbIotConformance.Papers.Downlink.Iterative;

/// <summary>One turbo block on an LTE subframe at 1.4 MHz, sent with transmit diversity and a power of 1 from both ports together.</summary>
internal sealed class CodedSubframe
{
    public const int Antennas = 2;

    // TS 36.213 V19.3.0 Table 7.2.3-1: bits in a symbol, and the code rate times 1024.
    private static readonly Dictionary<int, (int Bits, int Rate)> Formats = new() { [4] = (2, 308), [7] = (4, 378), [10] = (6, 466) };

    public CodedSubframe(int cqi)
    {
        var (bits, rate) = Formats[cqi];
        Qam = new Qam(bits, power: 0.5);
        SentBits = Carrier.Data.Length * bits;
        BlockBits = TurboInterleaver.BlockSizes.MinBy(size => Math.Abs(size - (SentBits * rate / 1024.0)));
    }

    public static Carrier Carrier { get; } = Carrier.Lte(blocks: 6);

    public static IEnumerable<int> Cqis => Formats.Keys;

    public Qam Qam { get; }

    public int SentBits { get; }

    /// <summary>With the CRC.</summary>
    public int BlockBits { get; }

    public int CodedBits => TurboEncoder.CodedBits(BlockBits);

    public double PeakMbitPerS => (BlockBits - Crc24.Length) / Carrier.SubframeS / 1e6;

    /// <summary>Codes a block into the bits to send, as 1 - 2b.</summary>
    public void Encode(ReadOnlySpan<byte> block, Span<float> signs)
    {
        Span<byte> coded = stackalloc byte[CodedBits], matched = stackalloc byte[SentBits];
        TurboEncoder.Encode(block, coded);
        RateMatcher.Select<byte>(coded, rv: 0, matched);
        for (int i = 0; i < matched.Length; i++)
        {
            signs[i] = 1 - (2 * matched[i]);
        }
    }

    /// <summary>Writes the data elements of both ports (TS 36.211 V19.3.0 6.3.4.3), from bits as 1 - 2b or their expectations.</summary>
    public void Map(ReadOnlySpan<float> signs, Grid sent)
    {
        var data = Carrier.Data;
        for (int i = 0; i < data.Length; i += 2)
        {
            Iq first = Qam.Map(signs[(i * Qam.BitsPerSymbol)..]), second = Qam.Map(signs[((i + 1) * Qam.BitsPerSymbol)..]);
            (sent[0, data[i]], sent[0, data[i + 1]]) = (first, second);
            (sent[1, data[i]], sent[1, data[i + 1]]) = (-second.Conjugate(), first.Conjugate());
        }
    }
}
