namespace NbIotConformance.Phy.Sequences;

/// <summary>The length-31 Gold sequence c(n) of TS 36.211 V19.3.0 clause 7.2, read from c(0) onwards.</summary>
public struct GoldSequence
{
    private const int DiscardedBits = 1600;

    // The feedback reaches 3 places ahead, so 31 - 3 new bits follow from the state at once.
    private const int LongestStep = 28;

    private uint x1;
    private uint x2;

    public GoldSequence(int cInit)
    {
        x1 = 1;
        x2 = (uint)cInit & 0x7FFF_FFFF;
        Skip(DiscardedBits);
    }

    /// <summary>The next <paramref name="count"/> bits, at most 28, with the earliest as the least significant.</summary>
    public int Next(int count = 1)
    {
        uint mask = (1u << count) - 1;
        uint bits = (x1 ^ x2) & mask;
        x1 = (x1 >> count) | (((x1 ^ (x1 >> 3)) & mask) << (31 - count));
        x2 = (x2 >> count) | (((x2 ^ (x2 >> 1) ^ (x2 >> 2) ^ (x2 >> 3)) & mask) << (31 - count));
        return (int)bits;
    }

    public void Skip(int count)
    {
        for (; count > 0; count -= LongestStep)
        {
            Next(Math.Min(count, LongestStep));
        }
    }

    /// <summary>Writes the next bits, one to a byte.</summary>
    public void Fill(Span<byte> bits)
    {
        for (int start = 0; start < bits.Length; start += LongestStep)
        {
            int count = Math.Min(bits.Length - start, LongestStep);
            int word = Next(count);
            for (int i = 0; i < count; i++)
            {
                bits[start + i] = (byte)((word >> i) & 1);
            }
        }
    }
}
