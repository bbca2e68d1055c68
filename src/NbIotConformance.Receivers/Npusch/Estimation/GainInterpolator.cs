using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>Turns a gain for each slot into one for each symbol: straight lines between pilots, with the frequency offset put back.</summary>
internal static class GainInterpolator
{
    /// <param name="observations">Gives the symbols' times.</param>
    /// <param name="tones">Smoothed gains without the offset, in units of each antenna's noise.</param>
    /// <param name="rotation">For each slot, what took the offset out.</param>
    /// <param name="estimate">Has the offset and the noise, and receives the gains.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Observations observations, SlotSeries tones, ReadOnlySpan<Iq> rotation, ChannelEstimate estimate)
    {
        const int Symbols = NpuschLayout.SymbolsPerSlot;
        Span<Iq> turns = stackalloc Iq[Symbols];
        Span<float> slotsAfterPilot = stackalloc float[Symbols];
        for (int l = 0; l < Symbols; l++)
        {
            turns[l] = Iq.FromTurns(estimate.OffsetHz * observations.AfterPilotS(l));
            slotsAfterPilot[l] = (float)(observations.AfterPilotS(l) / observations.SlotS);
        }

        ref readonly var layout = ref observations.Layout;
        int pilot = layout.FirstPilot, stride = tones.Rows;
        for (int antenna = 0; antenna < tones.Antennas; antenna++)
        {
            float scale = MathF.Sqrt(estimate.NoisePowers[antenna]);
            var gains = estimate.Gains(antenna);
            for (int tone = 0; tone < stride; tone++)
            {
                var row = tones[antenna, tone];
                for (int slot = 0, place = tone, first = 0, end = 0; slot < row.Length; slot++)
                {
                    if (slot == end)
                    {
                        (first, end) = (slot, layout.NextPause(slot));
                    }

                    // Beside a pause or an end, the line on the other side is carried on. A slot between two pauses has none.
                    int before = Math.Max(first, slot - 1), after = Math.Min(end - 1, slot + 1);
                    var turn = rotation[slot].Conjugate() * scale;
                    Iq gain = row[slot] * turn, rise = (row[slot] - row[before]) * turn, nextRise = (row[after] - row[slot]) * turn;
                    Iq early = before < slot ? rise : nextRise, late = after > slot ? nextRise : rise;
                    for (int l = 0; l < Symbols; l++, place += stride)
                    {
                        gains[place] = (gain + ((l < pilot ? early : late) * slotsAfterPilot[l])) * turns[l];
                    }
                }
            }
        }
    }
}
