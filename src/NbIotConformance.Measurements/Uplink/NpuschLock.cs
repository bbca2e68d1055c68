using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>One way in which NPUSCH may lie in a region: all that is needed to demodulate it.</summary>
/// <param name="Recording">With its mirroring.</param>
/// <param name="Shape">The format, spacing, tones and modulation, and for several tones the first of them. Its other keys mean nothing.</param>
/// <param name="CentreHz">Of the baseband in which <see cref="PilotFit.SlotTurns"/> was seen.</param>
/// <param name="StartS">Of its first slot.</param>
/// <param name="ToneHz">The frequency of its lowest tone.</param>
/// <param name="Pilots">Their pattern, and how their phase advances.</param>
internal sealed record NpuschLock(Recording Recording, NpuschConfig Shape, double CentreHz, double StartS, double ToneHz, PilotFit Pilots)
{
    private const int Symbols = NpuschLayout.SymbolsPerSlot;

    /// <summary>The log-likelihood ratio of its first slots against noise.</summary>
    public double Evidence { get; init; }

    /// <summary>Of its first slot.</summary>
    public Iq Gain { get; init; }

    /// <summary>The slots that it was fitted on.</summary>
    public int Slots { get; init; }

    /// <summary>The mean power of one tone in those, noise included.</summary>
    public double TonePower { get; init; }

    public NpuschLayout Layout => new(Shape);

    public double SlotS => (double)Layout.SlotTs / BasicTime.TsPerSecond;

    /// <summary>
    /// What each symbol of an even slot, and then of an odd one, is multiplied by so that it is a gain times an element of the grid.
    /// That is the rest of the frequency, and either the rotation of a single tone (TS 36.211 V19.3.0 10.1.5) or, for several tones,
    /// the restart of their phase in each symbol, which shows how far they lie from the carrier.
    /// </summary>
    /// <param name="layout">Gives the lowest tone and the modulation.</param>
    /// <param name="restHz">How far the tones lie above those of the bank.</param>
    public static Iq[] Rotations(in NpuschLayout layout, double restHz)
    {
        double fromCarrierHz = layout.Tones > 1 ? (layout.LowestTone + 0.5) * layout.Config.SpacingHz : 0;
        double rotationTurns = layout.Tones > 1 ? 0 : layout.Modulation == Modulation.Bpsk ? 1 / 4.0 : 1 / 8.0;
        var rotations = new Iq[2 * Symbols];
        for (int q = 0; q < rotations.Length; q++)
        {
            double timeS = (double)(layout.UsefulStartTs(q % Symbols) - layout.UsefulStartTs(ToneBank.ReferenceSymbol)) / BasicTime.TsPerSecond;
            rotations[q] = Iq.FromTurns(((fromCarrierHz - restHz) * timeS) - (rotationTurns * (q % 2)));
        }

        return rotations;
    }

    /// <summary>Applies <see cref="Rotations"/> and a further factor to one slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Rotate(Span<Iq> values, int slot, Iq[] rotations, Iq factor)
    {
        int tones = values.Length / Symbols;
        for (int l = 0, at = 0; l < Symbols; l++)
        {
            var rotation = rotations[(slot % 2 * Symbols) + l] * factor;
            for (int m = 0; m < tones; m++)
            {
                values[at++] *= rotation;
            }
        }
    }

    /// <summary>The turns by which the pilots fall back in each slot, against a tone that runs freely at the frequency of the lowest.</summary>
    public static double FallbackTurns(in NpuschLayout layout)
    {
        int guardTs = layout.SlotTs - layout.UsefulStartTs(Symbols - 1) - layout.UsefulTs;
        return (layout.LowestTone + 0.5) * (layout.Tones > 1 ? layout.SlotTs : guardTs) / layout.UsefulTs;
    }
}
