namespace NbIotConformance.Phy.Downlink;

/// <summary>The resource elements of a downlink subframe and their times (TS 36.211 V19.3.0 10.2.2, 10.2.8). Element (k, l) is at 12 l + k.</summary>
public static class SubframeGrid
{
    public const int Tones = 12, Symbols = 14, SymbolsPerSlot = 7, Elements = Tones * Symbols;

    public const int SpacingHz = 15_000;

    /// <summary>k of subcarrier 0, as <see cref="Waveforms.BurstSymbol"/> counts it from the carrier's centre.</summary>
    public const int LowestTone = -Tones / 2;

    /// <summary>A symbol without its prefix.</summary>
    public const int UsefulTs = 2048;

    public static int PrefixTs(int symbol) => symbol % SymbolsPerSlot == 0 ? 160 : 144;

    /// <summary>The end of a symbol's prefix, from the start of its subframe.</summary>
    public static int UsefulStartTs(int symbol) =>
        (symbol / SymbolsPerSlot * BasicTime.TsPerMs / 2) + PrefixTs(0) + (symbol % SymbolsPerSlot * (UsefulTs + PrefixTs(1)));
}
