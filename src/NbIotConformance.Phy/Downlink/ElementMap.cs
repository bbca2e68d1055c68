using System.Collections.Concurrent;

namespace NbIotConformance.Phy.Downlink;

/// <summary>Which resource elements of a subframe are whose (TS 36.211 V19.3.0 6.10.1.2, 10.2.3.4, 10.2.4.4, 10.2.5.5). Immutable.</summary>
/// <remarks>Each list is in the order of mapping: by subcarrier, and then by symbol.</remarks>
internal sealed class ElementMap
{
    private const int FirstBroadcastSymbol = 3, NcceTones = 6;

    private static readonly ConcurrentDictionary<(int Shift, int Ports, int CrsPorts, int ControlSymbols), ElementMap> Maps = new();

    private readonly byte[][] ofNcce;

    private ElementMap(int shift, int ports, int crsPorts, int controlSymbols)
    {
        byte[] all = [.. Enumerable.Range(0, SubframeGrid.Elements).Select(element => (byte)element)];
        Lte = [.. all.Where(element => SymbolOf(element) < controlSymbols || IsCrs(element, shift, crsPorts))];
        Data = [.. all.Except(Lte).Where(element => !IsNrs(element, shift, ports))];
        ofNcce = [.. Data.GroupBy(element => element % SubframeGrid.Tones / NcceTones).OrderBy(half => half.Key).Select(half => half.ToArray())];

        // A device reads NPBCH before it knows the mode or the ports, so it always leaves room for the most.
        Broadcast =
            [.. all.Where(element => SymbolOf(element) >= FirstBroadcastSymbol && !IsCrs(element, shift, 4) && !IsNrs(element, shift, 2))];
    }

    /// <summary>Those of NPDSCH, and of NPDCCH format 1.</summary>
    public byte[] Data { get; }

    public byte[] Broadcast { get; }

    /// <summary>In-band, LTE's control region and reference signal.</summary>
    public byte[] Lte { get; }

    public static ElementMap Of(DownlinkConfig config) => Maps.GetOrAdd(
        (config.CellId % 6, config.Ports, config.CrsPorts, config.ControlSymbols),
        static key => new ElementMap(key.Shift, key.Ports, key.CrsPorts, key.ControlSymbols));

    public byte[] OfNcce(int ncce) => ofNcce[ncce];

    private static int SymbolOf(int element) => element / SubframeGrid.Tones;

    private static bool IsNrs(int element, int shift, int ports) => Enumerable.Range(0, ports)
        .Any(port => Enumerable.Range(0, Nrs.PerSubframe).Any(pilot => Nrs.ElementOf(shift, port, pilot) == element));

    private static bool IsCrs(int element, int shift, int ports) => (SymbolOf(element) % SubframeGrid.SymbolsPerSlot, ports) switch
    {
        (0, 1) => element % 6 == shift,
        (4, 1) => element % 6 == (shift + 3) % 6,
        (0 or 4, 2 or 4) or (1, 4) => element % 3 == shift % 3,
        _ => false,
    };
}
