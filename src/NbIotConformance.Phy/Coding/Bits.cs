namespace NbIotConformance.Phy.Coding;

/// <summary>Converts between packed bytes, first bit most significant, and one bit to a byte, which the coding chain uses.</summary>
public static class Bits
{
    /// <summary>Fills <paramref name="bits"/> from the start of <paramref name="bytes"/>.</summary>
    public static void Unpack(ReadOnlySpan<byte> bytes, Span<byte> bits)
    {
        for (int i = 0; i < bits.Length; i++)
        {
            bits[i] = (byte)((bytes[i >> 3] >> (7 - (i & 7))) & 1);
        }
    }

    /// <summary>Pads the last byte with zeros.</summary>
    public static void Pack(ReadOnlySpan<byte> bits, Span<byte> bytes)
    {
        bytes[..((bits.Length + 7) / 8)].Clear();
        for (int i = 0; i < bits.Length; i++)
        {
            bytes[i >> 3] |= (byte)(bits[i] << (7 - (i & 7)));
        }
    }
}
