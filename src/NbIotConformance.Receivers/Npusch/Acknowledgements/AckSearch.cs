using MathNet.Numerics;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Receivers.Npusch.Estimation;

namespace NbIotConformance.Receivers.Npusch.Acknowledgements;

/// <summary>A generalised likelihood-ratio test of ACK, NACK and noise, over all frequency offsets.</summary>
/// <remarks>
/// Given the answer, every symbol is known. A look is one antenna over one stretch of the burst, within which symbols add coherently.
/// Each is judged by the share of its own energy that the answer explains, so no noise level is needed, and antennas may differ in gain.
/// </remarks>
/// <param name="longestLookMs">A power of two up to 256, so that no look spans a gap.</param>
internal sealed class AckSearch(int longestLookMs)
{
    private const double WidestOffsetHz = OffsetSpectrum.WidestOffsetHz;
    private const int Symbols = NpuschLayout.SymbolsPerSlot;
    private const int BinsPerResolution = 4;

    private ScratchBuffer<Iq> stripped;
    private ScratchBuffer<Iq> slotTurns;
    private ScratchBuffer<Iq> symbolTurns;
    private ScratchBuffer<(float Ack, float Nack)> scores;
    private (int Slots, int SlotTs) tabledFor;
    private int bins;

    /// <summary>The better answer, given the symbols of a NACK, and how often noise alone speaks as strongly for that answer.</summary>
    public (HarqAck Answer, double Chance) Run(ReceivedGrid grid, ReadOnlySpan<Iq> nack)
    {
        ref readonly var layout = ref grid.Layout;
        int slots = Math.Min(layout.Slots, longestLookMs * BasicTime.TsPerMs / layout.SlotTs);
        PrepareTables(layout, slots);
        var totals = scores.TakeCleared(bins);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            for (int start = 0; start < layout.Symbols; start += slots * Symbols)
            {
                AddLook(layout, grid.Antenna(antenna).Slice(start, slots * Symbols), nack[start..], totals);
            }
        }

        float forAck = 0, forNack = 0;
        foreach (var score in totals)
        {
            (forAck, forNack) = (Math.Max(forAck, score.Ack), Math.Max(forNack, score.Nack));
        }

        double lookS = (double)slots * layout.SlotTs / BasicTime.TsPerSecond;
        return (forAck > forNack ? HarqAck.Ack : HarqAck.Nack, ChanceInNoise(Math.Max(forAck, forNack), grid.Antennas * layout.Slots / slots, lookS));
    }

    // How often noise lifts one answer's score this high at some offset. At one offset the score is gamma distributed,
    // and Rice's formula counts how often it rises through a level along the frequency axis.
    private static double ChanceInNoise(double score, int looks, double lookS)
    {
        if (score <= looks)
        {
            return 1;
        }

        double density = Math.Exp(((looks - 1) * Math.Log(score)) - score - SpecialFunctions.GammaLn(looks));
        double radians = Math.Tau * 2 * WidestOffsetHz * lookS / Math.Sqrt(12);
        return SpecialFunctions.GammaUpperRegularized(looks, score) + (radians * Math.Sqrt(score / Math.PI) * density);
    }

    // In noise, this function of the explained share of a look's energy is exponential with mean 1, whatever the level.
    private static float Score(Iq sum, float energy, int symbols)
    {
        const float LeastUnexplained = 1e-5f;
        return -(symbols - 1) * MathF.Log(Math.Max(LeastUnexplained, 1 - (sum.Power / (symbols * energy))));
    }

    private void AddLook(in NpuschLayout layout, ReadOnlySpan<Iq> received, ReadOnlySpan<Iq> nack, Span<(float Ack, float Nack)> totals)
    {
        float energy = (float)IqMath.Energy(received);
        if (energy < 1e-30f)
        {
            return;
        }

        // A row for each symbol of the slot, so that one table of slots serves all seven.
        int slots = tabledFor.Slots;
        var rows = stripped.Take(received.Length);
        for (int i = 0; i < received.Length; i++)
        {
            rows[(i % Symbols * slots) + (i / Symbols)] = received[i] * nack[i].Conjugate();
        }

        Span<Iq> bySlot = slotTurns.Take(bins * slots), bySymbol = symbolTurns.Take(bins * Symbols);
        for (int bin = 0; bin < bins; bin++)
        {
            Iq pilots = default, data = default;
            for (int l = 0; l < Symbols; l++)
            {
                var sum = IqMath.Correlate(rows.Slice(l * slots, slots), bySlot[(bin * slots)..]) * bySymbol[(bin * Symbols) + l];
                (pilots, data) = layout.IsPilot(l) ? (pilots + sum, data) : (pilots, data + sum);
            }

            totals[bin].Ack += Score(pilots - data, energy, received.Length);
            totals[bin].Nack += Score(pilots + data, energy, received.Length);
        }
    }

    private void PrepareTables(in NpuschLayout layout, int slots)
    {
        if (tabledFor == (slots, layout.SlotTs))
        {
            return;
        }

        tabledFor = (slots, layout.SlotTs);
        int eachWay = (int)Math.Ceiling(WidestOffsetHz * BinsPerResolution * slots * layout.SlotTs / BasicTime.TsPerSecond);
        bins = (2 * eachWay) + 1;
        Span<Iq> bySlot = slotTurns.Take(bins * slots), bySymbol = symbolTurns.Take(bins * Symbols);
        for (int bin = 0; bin < bins; bin++)
        {
            double turnsPerTs = WidestOffsetHz * (bin - eachWay) / eachWay / BasicTime.TsPerSecond;
            IqMath.FillTone(bySlot.Slice(bin * slots, slots), turnsPerTs * layout.SlotTs);
            for (int l = 0; l < Symbols; l++)
            {
                bySymbol[(bin * Symbols) + l] = Iq.FromTurns(-turnsPerTs * layout.UsefulStartTs(l));
            }
        }
    }
}
