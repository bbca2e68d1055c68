namespace NbIotConformance.Phy.Npusch;

/// <summary>The modulation mapper (TS 36.211 V19.3.0 7.1.1 to 7.1.3). Mean power is 1.</summary>
public static class Constellation
{
    /// <summary>The size of each part of a BPSK or QPSK symbol.</summary>
    public const float PskLevel = 0.70710678f;

    /// <summary>The smaller size of each part of a 16QAM symbol; the larger is three times this.</summary>
    public const float QamLevel = 0.31622777f;

    public static void Map(Modulation modulation, ReadOnlySpan<byte> bits, Span<Iq> symbols)
    {
        for (int i = 0, at = 0; i < symbols.Length; i++, at += (int)modulation)
        {
            int first = 1 - (2 * bits[at]);
            symbols[i] = modulation switch
            {
                Modulation.Bpsk => new Iq(first, first) * PskLevel,
                Modulation.Qpsk => new Iq(first, 1 - (2 * bits[at + 1])) * PskLevel,
                _ => new Iq(first * (1 + (2 * bits[at + 2])), (1 - (2 * bits[at + 1])) * (1 + (2 * bits[at + 3]))) * QamLevel,
            };
        }
    }
}
