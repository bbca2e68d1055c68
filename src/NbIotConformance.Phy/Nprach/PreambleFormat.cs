namespace NbIotConformance.Phy.Nprach;

/// <summary>A row of TS 36.211 V19.3.0 Table 10.1.6.1-1 (FDD) or 10.1.6.1-2 (TDD).</summary>
/// <param name="Duplex">The frame structure.</param>
/// <param name="Format">The format.</param>
/// <param name="ContiguousGroups">G: the symbol groups sent back to back.</param>
/// <param name="GroupsPerRepetition">P.</param>
/// <param name="Symbols">N: the symbols of a group, after its prefix.</param>
/// <param name="PrefixTs">T_CP.</param>
/// <param name="SpacingHz">The subcarrier spacing, from Table 10.1.6.2-1.</param>
/// <param name="UlDlConfigurations">The TDD configurations whose uplink subframes can hold G groups.</param>
public sealed record PreambleFormat(
    Duplex Duplex, NprachFormat Format, int ContiguousGroups, int GroupsPerRepetition, int Symbols, int PrefixTs,
    int SpacingHz, int[] UlDlConfigurations)
{
    private const int HopBandHz = 45_000;

    public static IReadOnlyList<PreambleFormat> All { get; } =
    [
        new(Duplex.Fdd, NprachFormat.Format0, 4, 4, 5, 2048, 3750, []),
        new(Duplex.Fdd, NprachFormat.Format1, 4, 4, 5, 8192, 3750, []),
        new(Duplex.Fdd, NprachFormat.Format2, 6, 6, 3, 24576, 1250, []),
        new(Duplex.Tdd, NprachFormat.Format0, 2, 4, 1, 4768, 3750, [1, 2, 3, 4, 5]),
        new(Duplex.Tdd, NprachFormat.Format1, 2, 4, 2, 8192, 3750, [1, 4]),
        new(Duplex.Tdd, NprachFormat.Format2, 2, 4, 4, 8192, 3750, [3]),
        new(Duplex.Tdd, NprachFormat.Format0A, 3, 6, 1, 1536, 3750, [1, 2, 3, 4, 5]),
        new(Duplex.Tdd, NprachFormat.Format1A, 3, 6, 2, 3072, 3750, [1, 4]),
    ];

    public int SymbolTs => BasicTime.TsPerSecond / SpacingHz;

    public int GroupTs => PrefixTs + (Symbols * SymbolTs);

    public double PrefixUs => PrefixTs / BasicTime.TsPerUs;

    public double SymbolUs => SymbolTs / BasicTime.TsPerUs;

    /// <summary>N_sc^RA: the subcarriers within which one preamble hops.</summary>
    public int HopBand => HopBandHz / SpacingHz;

    public int CarrierSubcarriers => NbIotCarrier.WidthHz / SpacingHz;

    /// <summary>Null for formats 0-a and 1-a in FDD.</summary>
    public static PreambleFormat? Find(Duplex duplex, NprachFormat format)
    {
        // A plain loop, since a lambda would allocate in every trial.
        for (int i = 0; i < All.Count; i++)
        {
            if (All[i].Duplex == duplex && All[i].Format == format)
            {
                return All[i];
            }
        }

        return null;
    }

    public static PreambleFormat Of(NprachConfig config) =>
        Find(config.Duplex, config.Format) ?? throw new ArgumentException($"{config.Duplex} has no {config.Format}.", nameof(config));
}
