using System.Buffers.Binary;

namespace NbIotConformance.Phy.Coding;

/// <summary>CRC24A (TS 36.212 V19.3.0 5.1.1), on one bit to a byte.</summary>
public static class Crc24
{
    public const int Length = 24;

    private const uint Generator = 0x1864CFB;

    private static readonly uint[] ByteSteps =
        [.. Enumerable.Range(0, 256).Select(top => Enumerable.Range(0, 8).Aggregate((uint)top << 16, (register, _) => Step(register, 0)))];

    /// <summary>The parity bits, the first as the most significant of 24.</summary>
    public static uint Of(ReadOnlySpan<byte> bits)
    {
        // This product gathers the lowest bits of eight bytes in its top byte, the first as the most significant.
        const ulong Gather = 0x8040201008040201;
        uint register = 0;
        for (; bits.Length >= 8; bits = bits[8..])
        {
            uint next = (uint)((BinaryPrimitives.ReadUInt64LittleEndian(bits) * Gather) >> 56);
            register = ((register & 0xFFFF) << 8) ^ ByteSteps[(register >> 16) ^ next];
        }

        foreach (byte bit in bits)
        {
            register = Step(register, bit);
        }

        return register;
    }

    /// <summary>Overwrites the last 24 bits of a block with the parity of the rest.</summary>
    public static void Attach(Span<byte> block)
    {
        uint parity = Of(block[..^Length]);
        for (int i = 0; i < Length; i++)
        {
            block[^(i + 1)] = (byte)((parity >> i) & 1);
        }
    }

    /// <summary>Whether a block ends in its own parity.</summary>
    public static bool Holds(ReadOnlySpan<byte> block) => Of(block) == 0;

    private static uint Step(uint register, uint bit)
    {
        register = (register << 1) ^ (bit << Length);
        return register >> Length == 0 ? register : register ^ Generator;
    }
}
