using System.Numerics;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Phy.Npusch;

/// <summary>The demodulation reference signal (TS 36.211 V19.3.0 10.1.4.1), in FDD.</summary>
public static class ReferenceSignal
{
    private const int SingleToneSeed = 35;

    // Every phase is a whole number of these parts of a turn.
    private const int Parts = 24;

    private static readonly Iq[] Phasors = [.. Enumerable.Range(0, Parts).Select(part => Iq.FromTurns((double)part / Parts))];

    /// <summary>Writes the pilots, of magnitude 1, into a grid that holds each symbol's tones in turn. Data symbols stay as they are.</summary>
    public static void Write(in NpuschLayout layout, Span<Iq> grid)
    {
        var grant = layout.Config as Npusch1Config;
        int cell = layout.Config.CellId;
        int sequences = BaseSequences.Count(layout.Tones);

        // One pseudo-random byte for each slot number picks the hop in format 1 and the overlay in format 2.
        Span<int> bytes = stackalloc int[layout.SlotsPerFrame];
        var gold = new GoldSequence(grant is null ? cell : cell / sequences);
        foreach (ref int value in bytes)
        {
            value = gold.Next(8);
        }

        // Each transport block counts its own pilots.
        Span<GoldSequence> signs = [new(SingleToneSeed), default];
        signs[1] = signs[0];
        for (int run = 0, slot = 0; run < layout.Runs; run++)
        {
            ref var sign = ref signs[layout.TransportBlockOf(run)];
            for (int n = layout.TurnOf(run) * layout.RunSlots, end = n + layout.RunSlots; n < end; n++, slot++)
            {
                int hopSlot = layout.Tones == 1 ? slot - (slot % layout.SlotsPerUnit) : slot;
                int u = grant is { GroupHopping: true }
                    ? (bytes[layout.SlotNumber(hopSlot)] + cell + grant.GroupAssignment) % sequences
                    : grant?.BaseSequence ?? (cell % sequences);
                int symbol = (slot * NpuschLayout.SymbolsPerSlot) + layout.FirstPilot;
                var pilots = grid.Slice(symbol * layout.Tones, layout.PilotsPerSlot * layout.Tones);
                if (layout.Tones > 1)
                {
                    WriteTones(u, grant!.CyclicShift, pilots);
                }
                else
                {
                    WriteSymbols(sign.Next() + BitOperations.PopCount((uint)(u & n)), grant is null ? bytes[layout.SlotNumber(slot)] % 3 : 0, pilots);
                }
            }
        }
    }

    // 10.1.4.1.1. Table 10.1.4.1.1-1 is the Walsh matrix, and the overlay of format 2 is Table 5.5.2.2.1-2.
    private static void WriteSymbols(int halfTurns, int overlay, Span<Iq> pilots)
    {
        for (int m = 0; m < pilots.Length; m++)
        {
            pilots[m] = Phasors[((Parts / 8) + (halfTurns * Parts / 2) + (overlay * m * Parts / 3)) % Parts];
        }
    }

    // 10.1.4.1.2.
    private static void WriteTones(int u, int cyclicShift, Span<Iq> pilots)
    {
        var eighths = BaseSequences.Phases(pilots.Length, u);
        int sixths = BaseSequences.CyclicShifts(pilots.Length)[cyclicShift];
        for (int n = 0; n < pilots.Length; n++)
        {
            pilots[n] = Phasors[(Parts + (eighths[n] * Parts / 8) + (sixths * n * Parts / 6)) % Parts];
        }
    }
}
