using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Phy.Downlink;

/// <summary>
/// DCI format N1 (TS 36.212 V19.3.0 6.4.3.2). A device discards control information that is not consistent, so it is not random bits.
/// </summary>
public static class DciN1
{
    public const int ShortestBits = 23;

    /// <summary>Writes a grant that a scheduler could send to any device, in a candidate with R = R_max. Every free field is random.</summary>
    public static void Draw(NpdcchConfig control, RandomStream random, Span<byte> payload)
    {
        int subframeIndex, tbsIndex, highestTbsIndex = NpdschSizes.TbsIndices(Modulation.Qpsk, control.Operation).Highest;
        do
        {
            (subframeIndex, tbsIndex) = (random.Next(NpdschSizes.Subframes.Count), random.Next(highestTbsIndex + 1));
        }
        while (NpdschSizes.Bits(tbsIndex, subframeIndex) > NpdschSizes.LargestNb1Bits);

        // TS 36.213 Table 16.6-1.
        int repetitionNumber = Math.Min(3, int.Log2(control.Repetitions));
        int extraBits = control.DciBits - ShortestBits;
        ReadOnlySpan<(int Value, int Bits)> fields =
        [
            (1, 1), // The format flag.
            (0, 1), // Not an NPDCCH order.
            (random.Next(8), 3), // The scheduling delay.
            (subframeIndex, 3),
            (tbsIndex, 4),
            (random.Next(16), 4), // I_Rep.
            (random.Next(2), 1), // The new data indicator.
            (random.Next(16), 4), // The HARQ-ACK resource.
            (repetitionNumber, 2),
            (random.Next(1 << extraBits), extraBits), // The number of blocks and the HARQ process.
        ];
        uint bits = 0;
        foreach (var (value, width) in fields)
        {
            bits = (bits << width) | (uint)value;
        }

        bits <<= 32 - control.DciBits;
        for (int i = 0; i < payload.Length; i++)
        {
            payload[i] = (byte)(bits >> (24 - (8 * i)));
        }
    }
}
