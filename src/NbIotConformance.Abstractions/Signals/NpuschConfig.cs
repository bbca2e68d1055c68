namespace NbIotConformance;

/// <summary>What the two NPUSCH formats share (TS 36.211 10.1.3), in FDD.</summary>
public abstract record NpuschConfig : SignalConfig
{
    private protected NpuschConfig()
    {
    }

    /// <summary>The subcarrier spacing: 3750 or 15000.</summary>
    public int SpacingHz { get; init; } = 15_000;

    /// <summary>The lowest allocated subcarrier: 0 to 11 at 15 kHz, 0 to 47 at 3.75 kHz.</summary>
    public int FirstTone { get; init; }

    /// <summary>The radio network temporary identifier, which seeds the scrambler.</summary>
    public int Rnti { get; init; }

    /// <summary>The number of the frame in which the burst starts, 0 to 1023.</summary>
    public int Frame { get; init; }

    /// <summary>The slot of that frame in which it starts: 0 to 19 at 15 kHz, 0 to 4 at 3.75 kHz.</summary>
    public int Slot { get; init; }

    /// <summary>
    /// In a satellite cell, how long the terminal sends before it corrects its timing and frequency anew: 2, 4, ... 256
    /// (TS 36.213 16.1.2). Each segment may start at a new phase. Null on the ground.
    /// </summary>
    public int? SegmentMs { get; init; }

    /// <summary>What the terminal leaves out at the start of every segment but the first.</summary>
    public SegmentGap SegmentGap { get; init; }

    /// <summary>
    /// What the burst is postponed around (TS 36.211 10.1.3.6). <see cref="Frame"/> and <see cref="Slot"/> stay those of the grant,
    /// and so does a request's first sample, even if that slot has to wait.
    /// </summary>
    public CellResources NprachResources { get; init; } = [];
}

/// <summary>The silence between two NPUSCH segments (TS 36.211 10.1.3.6). Its symbols are lost, not postponed.</summary>
public enum SegmentGap
{
    /// <summary>The terminal needs none.</summary>
    None,

    /// <summary>One symbol.</summary>
    Symbol,

    /// <summary>One slot.</summary>
    Slot,

    /// <summary>Two slots.</summary>
    TwoSlots,
}

/// <summary>An NPUSCH format 1 grant (TS 36.213 16.5.1).</summary>
public sealed record Npusch1Config : NpuschConfig
{
    /// <inheritdoc/>
    public override UplinkChannel Channel => UplinkChannel.Npusch1;

    /// <summary>The number of subcarriers: 1, 3, 6 or 12.</summary>
    public int Tones { get; init; } = 1;

    /// <summary>The modulation. On one tone it is rotated by pi/2 (BPSK) or pi/4 (QPSK).</summary>
    public Modulation Modulation { get; init; } = Modulation.Qpsk;

    /// <summary>The size of one transport block in bits, without its CRC.</summary>
    public int TbsBits { get; init; }

    /// <summary>The resource units of one code word: 1 to 6, 8 or 10.</summary>
    public int ResourceUnits { get; init; } = 1;

    /// <summary>The redundancy version that the burst starts with: 0 or 2.</summary>
    public int Rv { get; init; }

    /// <summary>Whether the reference signal hops between base sequences (TS 36.211 10.1.4.1.3).</summary>
    public bool GroupHopping { get; init; }

    /// <summary>groupAssignmentNPUSCH, 0 to 29. It has no effect without group hopping.</summary>
    public int GroupAssignment { get; init; }

    /// <summary>The signalled base sequence of a multi-tone reference signal, or null to derive it from the cell.</summary>
    public int? BaseSequence { get; init; }

    /// <summary>The cyclic shift index of TS 36.211 Table 10.1.4.1.2-3, for three and six tones.</summary>
    public int CyclicShift { get; init; }

    /// <summary>The number of transport blocks: 1, or 2 interleaved.</summary>
    public int TransportBlocks { get; init; } = 1;
}

/// <summary>An NPUSCH format 2 resource (TS 36.213 16.4.2).</summary>
public sealed record Npusch2Config : NpuschConfig
{
    /// <inheritdoc/>
    public override UplinkChannel Channel => UplinkChannel.Npusch2;
}

/// <summary>The NPUSCH modulations (TS 36.211 Table 10.1.3.2-1). Each value is its number of bits per symbol.</summary>
public enum Modulation
{
    /// <summary>BPSK, on one tone only.</summary>
    Bpsk = 1,

    /// <summary>QPSK.</summary>
    Qpsk = 2,

    /// <summary>16QAM, on several tones only.</summary>
    Qam16 = 4,
}
