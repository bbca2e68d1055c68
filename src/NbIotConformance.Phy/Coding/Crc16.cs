namespace NbIotConformance.Phy.Coding;

/// <summary>The 16-bit CRC of NPBCH and NPDCCH (TS 36.212 V19.3.0 5.1.1), on one bit to a byte.</summary>
internal static class Crc16
{
    public const int Length = 16;

    private const uint Generator = 0x11021;

    /// <summary>The parity bits, the first as the most significant of 16.</summary>
    public static uint Of(ReadOnlySpan<byte> bits)
    {
        uint register = 0;
        foreach (byte bit in bits)
        {
            register = (register << 1) ^ ((uint)bit << Length);
            register ^= (register >> Length) * Generator;
        }

        return register;
    }
}
