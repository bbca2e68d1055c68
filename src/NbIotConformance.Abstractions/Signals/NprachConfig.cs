namespace NbIotConformance;

/// <summary>An NPRACH resource (TS 36.211 10.1.6.1).</summary>
public sealed record NprachConfig : SignalConfig
{
    /// <inheritdoc/>
    public override UplinkChannel Channel => UplinkChannel.Nprach;

    /// <summary>The frame structure. One format number means different waveforms in FDD and TDD.</summary>
    public Duplex Duplex { get; init; }

    /// <summary>The preamble format.</summary>
    public NprachFormat Format { get; init; }

    /// <summary>The resource's first subcarrier, in NPRACH subcarriers from the carrier's lower edge.</summary>
    public int SubcarrierOffset { get; init; }

    /// <summary>The number of preambles: 12, 24, 36 or 48, and three times that for FDD format 2.</summary>
    public int Subcarriers { get; init; } = 12;

    /// <summary>The TDD uplink-downlink configuration, 1 to 5 (TS 36.211 Table 4.2-2). Unused in FDD.</summary>
    public int UlDlConfiguration { get; init; } = 1;

    /// <summary>
    /// In a satellite cell, the repetitions after which the terminal corrects its timing and frequency anew: 2, 4, ... 64,
    /// or 1, 2, ... 16 in format 2. Each segment may start at a new phase. Null on the ground.
    /// </summary>
    public int? SegmentRepetitions { get; init; }
}

/// <summary>The frame structure (TS 36.211 clause 4).</summary>
public enum Duplex
{
    /// <summary>Frame structure type 1.</summary>
    Fdd,

    /// <summary>Frame structure type 2.</summary>
    Tdd,
}

/// <summary>The preamble formats of TS 36.211 Tables 10.1.6.1-1 (FDD) and 10.1.6.1-2 (TDD).</summary>
public enum NprachFormat
{
    /// <summary>Format 0.</summary>
    Format0,

    /// <summary>Format 1.</summary>
    Format1,

    /// <summary>Format 2.</summary>
    Format2,

    /// <summary>Format 0-a, TDD only.</summary>
    Format0A,

    /// <summary>Format 1-a, TDD only.</summary>
    Format1A,
}
