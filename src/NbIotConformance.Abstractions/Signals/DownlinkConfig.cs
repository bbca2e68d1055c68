namespace NbIotConformance;

/// <summary>What the downlink channels share: the FDD carrier that they are on (TS 36.211 10.2), and where its clock stands.</summary>
/// <remarks>The channel begins in its first valid subframe from <see cref="Subframe"/> of <see cref="Frame"/>.</remarks>
public abstract record DownlinkConfig : SignalConfig
{
    private protected DownlinkConfig()
    {
    }

    /// <summary>None of the enum's members. Use <see cref="SignalConfig.PhysicalChannel"/>.</summary>
    public sealed override UplinkChannel Channel => (UplinkChannel)(-1);

    /// <summary>The antenna ports of the narrowband reference signal: 1, or 2 with transmit diversity.</summary>
    public int Ports { get; init; } = 1;

    /// <summary>Where the carrier lies.</summary>
    public OperationMode Operation { get; init; }

    /// <summary>Whether the carrier has NPSS, NSSS, NPBCH and SIB1-NB.</summary>
    public bool Anchor { get; init; } = true;

    /// <summary>How often SIB1-NB is sent on an anchor carrier in 256 frames: 4, 8 or 16, or 0 for never.</summary>
    public int Sib1Repetitions { get; init; } = 16;

    /// <summary>The frame in which the request starts, 0 to 1023.</summary>
    public int Frame { get; init; }

    /// <summary>The subframe of that frame with which it starts, 0 to 9.</summary>
    public int Subframe { get; init; }

    /// <summary>In-band, the antenna ports of LTE's reference signal: <see cref="Ports"/> or 4. Otherwise 0.</summary>
    public int CrsPorts { get; init; }

    /// <summary>In-band, the symbols of LTE's control region: 1 to 3. Otherwise 0.</summary>
    public int ControlSymbols { get; init; }

    /// <summary>Whether random QPSK fills what the channel leaves unused (TS 36.101 A.5.3.1).</summary>
    public bool Ocng { get; init; } = true;

    /// <summary>
    /// Whether the cell follows the rules from before March 2017: NPBCH is not rotated, and system information is scrambled as data.
    /// </summary>
    public bool EarlyRelease13 { get; init; }

    /// <summary>Cuts the signal off this long after its start, for a recording that holds only a part. Null for all of it.</summary>
    public int? DurationMs { get; init; }
}

/// <summary>What NPDSCH and NPDCCH share: they are addressed to an RNTI, and take the carrier's valid subframes.</summary>
public abstract record ScheduledConfig : DownlinkConfig
{
    private protected ScheduledConfig()
    {
    }

    /// <summary>The radio network temporary identifier, 1 to 65535. NPDSCH to 65535 is system information.</summary>
    public int Rnti { get; init; } = 1;

    /// <summary>Whether each resource element is rotated, as with interferenceRandomisationConfig (TS 36.211 10.2.3.4, 10.2.5.5).</summary>
    public bool Rotation { get; init; }

    /// <summary>The period of the transmission gaps: 64, 128, 256 or 512, or 0 for none.</summary>
    public int GapPeriodMs { get; init; }

    /// <summary>How long the channel waits at the start of each such period: 1/8, 1/4, 3/8 or 1/2 of it.</summary>
    public int GapMs { get; init; }
}

/// <summary>An NPDSCH grant (TS 36.213 16.4.1).</summary>
public sealed record NpdschConfig : ScheduledConfig
{
    /// <inheritdoc/>
    public override PhysicalChannel PhysicalChannel => PhysicalChannel.Npdsch;

    /// <summary>QPSK, or 16QAM without repetitions.</summary>
    public Modulation Modulation { get; init; } = Modulation.Qpsk;

    /// <summary>The size of one transport block in bits, without its CRC.</summary>
    public int TbsBits { get; init; }

    /// <summary>N_SF, the subframes of one code word: 1 to 6, 8 or 10.</summary>
    public int Subframes { get; init; } = 1;

    /// <summary>The number of transport blocks: 1, or 2 interleaved.</summary>
    public int TransportBlocks { get; init; } = 1;

    /// <summary>Whether it is SIB1-NB, which has subframes of its own.</summary>
    public bool Sib1 { get; init; }
}

/// <summary>The first NPDCCH candidate of a search space (TS 36.213 16.6).</summary>
public sealed record NpdcchConfig : ScheduledConfig
{
    /// <inheritdoc/>
    public override PhysicalChannel PhysicalChannel => PhysicalChannel.Npdcch;

    /// <summary>The size of the DCI in bits, without its CRC: 23, 24 or 25, or 15 for format N2.</summary>
    public int DciBits { get; init; } = 23;

    /// <summary>In NPDCCH format 0, its half of the subcarriers: 0 or 1. Null for format 1, which takes both.</summary>
    public int? Ncce { get; init; }
}

/// <summary>The broadcast channel (TS 36.211 10.2.4). A reply has one block for each TTI, and may stop at the first with a good CRC.</summary>
public sealed record NpbchConfig : DownlinkConfig
{
    /// <inheritdoc/>
    public override PhysicalChannel PhysicalChannel => PhysicalChannel.Npbch;

    /// <summary>The periods of 64 frames, each with one MIB, that the request reaches into: 1 to 16.</summary>
    public int Ttis { get; init; } = 1;
}

/// <summary>Where an NB-IoT carrier lies (TS 36.331, operationModeInfo).</summary>
public enum OperationMode
{
    /// <summary>By itself.</summary>
    Standalone,

    /// <summary>In the guard band of an LTE carrier. At baseband it differs from a standalone carrier in the MIB alone.</summary>
    GuardBand,

    /// <summary>In a resource block of an LTE carrier.</summary>
    InBand,
}
