namespace NbIotConformance;

/// <summary>One of a cell's NPRACH resources (TS 36.331 NPRACH-ConfigSIB-NB): where and when any device may send a preamble.</summary>
public sealed record NprachResource
{
    /// <summary>The frame structure. NPUSCH is postponed around FDD resources only.</summary>
    public Duplex Duplex { get; init; }

    /// <summary>The preamble format.</summary>
    public NprachFormat Format { get; init; }

    /// <summary>numRepetitionsPerPreambleAttempt.</summary>
    public int Repetitions { get; init; } = 1;

    /// <summary>nprach-Periodicity. A period begins with every frame whose number is a multiple of a tenth of it.</summary>
    public int PeriodMs { get; init; } = 40;

    /// <summary>nprach-StartTime, from the beginning of the period.</summary>
    public int StartMs { get; init; } = 8;

    /// <summary>nprach-SubcarrierOffset, in NPRACH subcarriers from the carrier's lower edge.</summary>
    public int SubcarrierOffset { get; init; }

    /// <summary>nprach-NumSubcarriers.</summary>
    public int Subcarriers { get; init; } = 12;

    /// <summary>The TDD uplink-downlink configuration, 1 to 5. Unused in FDD.</summary>
    public int UlDlConfiguration { get; init; } = 1;
}
