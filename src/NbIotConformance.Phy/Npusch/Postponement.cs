using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Nprach;

namespace NbIotConformance.Phy.Npusch;

/// <summary>
/// The units of time in which an NPUSCH allocation is clear of a cell's NPRACH resources (TS 36.211 V19.3.0 10.1.3.6). Immutable.
/// </summary>
/// <remarks>
/// A unit is a subframe at 15 kHz, and a 2 ms slot at 3.75 kHz. One that overlaps a resource in time and in frequency waits, with all its
/// tones, for the next clear unit. Waiting counts towards the 256 ms, and as gap within a gap, so the 40 ms gaps never move.
/// </remarks>
public sealed class Postponement
{
    // Users' cases with random keys, and cells of their own, would otherwise grow the store without end.
    private const int MostKept = 256;

    private static readonly ConcurrentDictionary<(CellResources Resources, int StartHz, int WidthHz, int SpacingHz), Postponement> Known = [];
    private static readonly ConditionalWeakTable<NpuschConfig, int[]> KnownPlaces = [];

    private readonly int slotsPerUnit, cycleUnits, sendingUnits, gapUnits;
    private readonly int[] clearUnits;
    private readonly int[] clearBefore;
    private readonly ConcurrentDictionary<int, long> longestOf = [];

    private Postponement(CellResources resources, int startHz, int widthHz, int spacingHz)
    {
        int unitMs = spacingHz == 3750 ? 2 : 1;
        (slotsPerUnit, cycleUnits) = (2 / unitMs, ResourceTimes.CycleMs / unitMs);
        (sendingUnits, gapUnits) = (NpuschLayout.SendingMs / unitMs, NpuschLayout.GapMs / unitMs);

        bool[] busy = ResourceTimes.BusySubframes(resources.Where(resource => ResourceTimes.Overlaps(resource, startHz, widthHz)));
        var clear = new List<int>();
        clearBefore = new int[cycleUnits];
        for (int unit = 0; unit < cycleUnits; unit++)
        {
            clearBefore[unit] = clear.Count;
            if (!busy.AsSpan(unit * unitMs, unitMs).Contains(true))
            {
                clear.Add(unit);
            }
        }

        clearUnits = [.. clear];
    }

    /// <summary>Whether any unit is clear.</summary>
    public bool LeavesRoom => clearUnits.Length > 0;

    /// <summary>Whether a burst has to wait at some times.</summary>
    public bool CanDelay => clearUnits.Length < cycleUnits;

    /// <summary>For the subcarriers of a configuration, and its resources.</summary>
    public static Postponement Of(NpuschConfig config)
    {
        int tones = (config as Npusch1Config)?.Tones ?? 1;
        int startHz = config.FirstTone * config.SpacingHz, widthHz = tones * config.SpacingHz;
        var key = (config.NprachResources, startHz, widthHz, config.SpacingHz);
        if (Known.TryGetValue(key, out var known))
        {
            return known;
        }

        if (Known.Count >= MostKept)
        {
            Known.Clear();
        }

        return Known[key] = new Postponement(config.NprachResources, startHz, widthHz, config.SpacingHz);
    }

    /// <summary>The slots from the granted start to the end of a burst that sends this many, at the start that makes it longest.</summary>
    public long LongestSlots(int slots) => slotsPerUnit * longestOf.GetOrAdd(
        slots / slotsPerUnit, static (units, self) => Enumerable.Range(0, self.cycleUnits).Max(start => self.UnitsTaken(start, units)), this);

    /// <summary>For each slot that is sent, the slots from the granted start to it. Empty if nothing waits.</summary>
    internal static int[] PlacesOf(NpuschConfig config, int slots)
    {
        if (!KnownPlaces.TryGetValue(config, out int[]? places))
        {
            KnownPlaces.TryAdd(config, places = Of(config).Place(config, slots));
        }

        return places;
    }

    private int[] Place(NpuschConfig config, int slots)
    {
        int start = (config.Frame * (cycleUnits / 1024)) + (config.Slot / slotsPerUnit), units = slots / slotsPerUnit;
        if (UnitsTaken(start, units) == units + ((units - 1) / sendingUnits * gapUnits))
        {
            return [];
        }

        int[] places = new int[slots];
        for (int slot = 0, from = start; slot < slots; from += sendingUnits + gapUnits)
        {
            for (long clear = ClearBefore(from); slot < slots && clear < ClearBefore(from + sendingUnits); clear++)
            {
                for (int inUnit = 0; inUnit < slotsPerUnit; inUnit++)
                {
                    places[slot++] = (int)((ClearUnit(clear) - start) * slotsPerUnit) + inUnit;
                }
            }
        }

        return places;
    }

    private long UnitsTaken(int start, int units)
    {
        for (long from = start, left = units; ; from += sendingUnits + gapUnits)
        {
            long first = ClearBefore(from), room = ClearBefore(from + sendingUnits) - first;
            if (left <= room)
            {
                return ClearUnit(first + left - 1) + 1 - start;
            }

            left -= room;
        }
    }

    // Both count from frame 0, through any number of cycles.
    private long ClearBefore(long unit) => (unit / cycleUnits * clearUnits.Length) + clearBefore[unit % cycleUnits];

    private long ClearUnit(long number) => (number / clearUnits.Length * cycleUnits) + clearUnits[number % clearUnits.Length];
}
