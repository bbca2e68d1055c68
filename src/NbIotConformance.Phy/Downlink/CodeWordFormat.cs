using NbIotConformance.Phy.Coding;

namespace NbIotConformance.Phy.Downlink;

/// <summary>How a block of any downlink channel becomes symbols: CRC, tail-biting code, rate matching, and a part for each subframe.</summary>
/// <param name="PayloadBits">Without the CRC.</param>
/// <param name="CrcMask">What the 16-bit CRC is xored with. Null for CRC24A, which has no mask.</param>
/// <param name="Modulation">QPSK or 16QAM.</param>
/// <param name="Parts">The subframes that one code word fills.</param>
/// <param name="Elements">Those of a subframe that it takes, in order.</param>
public readonly record struct CodeWordFormat(int PayloadBits, int? CrcMask, Modulation Modulation, int Parts, byte[] Elements)
{
    /// <summary>With the CRC.</summary>
    public int BlockBits => PayloadBits + (CrcMask is null ? Crc24.Length : Crc16.Length);

    public int PayloadBytes => (PayloadBits + 7) / 8;

    public int PartBits => Elements.Length * (int)Modulation;

    /// <summary>E, the length of the rate-matched code word.</summary>
    public int MatchedBits => Parts * PartBits;

    // TS 36.212 V19.3.0 6.4.2 and 6.4.3.
    public static CodeWordFormat Of(DownlinkConfig config)
    {
        var map = ElementMap.Of(config);
        return config switch
        {
            NpdschConfig grant => new(grant.TbsBits, CrcMask: null, grant.Modulation, grant.Subframes, map.Data),
            NpdcchConfig control =>
                new(control.DciBits, control.Rnti, Modulation.Qpsk, Parts: 1, control.Ncce is { } ncce ? map.OfNcce(ncce) : map.Data),
            _ => OfBroadcast(config),
        };
    }

    /// <summary>Whether a block, one bit to a byte, ends in its own masked parity.</summary>
    public bool CrcHolds(ReadOnlySpan<byte> block)
    {
        uint given = 0;
        foreach (byte bit in block[PayloadBits..])
        {
            given = (given << 1) | bit;
        }

        return given == ParityOf(block);
    }

    /// <summary>That of NPBCH on this carrier (TS 36.212 6.4.1). The mask tells the number of ports.</summary>
    internal static CodeWordFormat OfBroadcast(DownlinkConfig carrier) =>
        new(Mib.Bits, carrier.Ports == 1 ? 0 : 0xFFFF, Modulation.Qpsk, Mib.Parts, ElementMap.Of(carrier).Broadcast);

    /// <summary>Overwrites the end of a block with the masked parity of its payload.</summary>
    internal void AttachCrc(Span<byte> block)
    {
        uint parity = ParityOf(block);
        for (int i = 0; i < BlockBits - PayloadBits; i++)
        {
            block[^(i + 1)] = (byte)((parity >> i) & 1);
        }
    }

    private uint ParityOf(ReadOnlySpan<byte> block) =>
        CrcMask is { } mask ? Crc16.Of(block[..PayloadBits]) ^ (uint)mask : Crc24.Of(block[..PayloadBits]);
}
