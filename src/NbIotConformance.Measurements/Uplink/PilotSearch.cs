using System.Numerics;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>A pattern of pilots, and how their phase advances.</summary>
/// <param name="Pattern">The pilots.</param>
/// <param name="SlotTurns">From one slot to the next.</param>
/// <param name="Evidence">The log-likelihood ratio against noise.</param>
/// <param name="Penalty">The log of the number of patterns like it, which noise may choose among.</param>
internal sealed record PilotFit(PilotPattern Pattern, double SlotTurns, double Evidence, double Penalty);

/// <summary>Finds the patterns that fit the pilots of some slots. Not thread-safe.</summary>
internal sealed class PilotSearch(NpuschLayout layout, double noisePower)
{
    private const int WalshSlots = PilotPattern.WalshSlots;

    // Frequencies at which a hopping single tone is tried, in a turn for each slot.
    private const int HoppingSteps = 32;

    private readonly Iq[][] vectors = PilotPattern.VectorsOf(layout);
    private readonly FrequencyPeak peak = new();
    private ScratchBuffer<Iq> correlations, series;

    private int SlotValues => NpuschLayout.SymbolsPerSlot * layout.Tones;

    /// <summary>The best fits. For a single tone there are always two, since a half turn in each slot is another Walsh function.</summary>
    public IEnumerable<PilotFit> Fit(ReadOnlySpan<Iq> values)
    {
        int slots = values.Length / SlotValues;
        var all = correlations.Take(slots * vectors.Length);
        for (int i = 0; i < all.Length; i++)
        {
            all[i] = PilotPattern.Correlate(layout, values[(i / vectors.Length * SlotValues)..], vectors[i % vectors.Length]);
        }

        // Several tones may keep one vector or hop; the overlay of format 2 always changes.
        int[] periods = vectors.Length == 1 ? [1] : layout.Tones == 1 ? [layout.SlotsPerFrame] : [1, layout.SlotsPerFrame];
        var fits = new List<PilotFit>();
        foreach (int period in periods)
        {
            int[] chosen = Strongest(all, vectors.Length, Math.Min(period, slots));
            double penalty = chosen.Length * Math.Log(vectors.Length);
            foreach (int[] walsh in layout.Tones > 1 ? [[]] : WalshChoices(all, slots))
            {
                fits.Add(FitOf(new PilotPattern(chosen, walsh), all, slots, penalty + (walsh.Length * Math.Log(WalshSlots))));
            }
        }

        return fits.OrderByDescending(fit => fit.Evidence - fit.Penalty).Take(layout.Tones > 1 ? 1 : 2);
    }

    /// <summary>The whole pattern, from slots whose phase is known and taken out.</summary>
    public PilotPattern Complete(PilotPattern start, ReadOnlySpan<Iq> values)
    {
        var ofVectors = new float[layout.SlotsPerFrame, vectors.Length];
        var ofWalsh = new float[PilotPattern.WalshPeriod, WalshSlots];
        for (int slot = 0; slot < values.Length / SlotValues; slot++)
        {
            for (int v = 0; v < vectors.Length; v++)
            {
                float match = PilotPattern.Correlate(layout, values[(slot * SlotValues)..], vectors[v]).I;
                ofVectors[slot % layout.SlotsPerFrame, v] += match * start.SignOf(slot);
                for (int u = 0; vectors.Length == 1 && u < WalshSlots; u++)
                {
                    ofWalsh[slot / WalshSlots % PilotPattern.WalshPeriod, u] += match * PilotPattern.Sign(slot, u);
                }
            }
        }

        return vectors.Length == 1 ? start with { Walsh = BestOfEachRow(ofWalsh) } : start with { Vectors = BestOfEachRow(ofVectors) };
    }

    private static int[] BestOfEachRow(float[,] scores)
    {
        var best = new int[scores.GetLength(0)];
        for (int row = 0; row < best.Length; row++)
        {
            for (int column = 1; column < scores.GetLength(1); column++)
            {
                best[row] = scores[row, column] > scores[row, best[row]] ? column : best[row];
            }
        }

        return best;
    }

    // For each place in the period, the choice with the most power.
    private static int[] Strongest(ReadOnlySpan<Iq> all, int choices, int period)
    {
        var powers = new float[period, choices];
        for (int i = 0, place = 0; i < all.Length; place = place + 1 == period ? 0 : place + 1)
        {
            for (int choice = 0; choice < choices; choice++)
            {
                powers[place, choice] += all[i++].Power;
            }
        }

        return BestOfEachRow(powers);
    }

    private static void Hadamard(Span<Iq> values)
    {
        for (int half = 1; half < values.Length; half *= 2)
        {
            for (int i = 0; i < values.Length; i++)
            {
                if ((i & half) == 0)
                {
                    (values[i], values[i + half]) = (values[i] + values[i + half], values[i] - values[i + half]);
                }
            }
        }
    }

    // Each fixed function that the slots can tell apart, and for format 1 the best that hop from unit to unit.
    private List<int[]> WalshChoices(ReadOnlySpan<Iq> all, int slots)
    {
        List<int[]> choices =
            [.. Enumerable.Range(0, Math.Min(WalshSlots, (int)BitOperations.RoundUpToPowerOf2((uint)slots))).Select(u => new[] { u })];
        int units = slots / WalshSlots;
        if (vectors.Length > 1 || units < 2)
        {
            return choices;
        }

        (int[] Walsh, float Power) best = ([], -1);
        var spectra = series.Take(units * WalshSlots);
        Span<Iq> turns = stackalloc Iq[WalshSlots];
        for (int step = 0; step < HoppingSteps / 2; step++)
        {
            IqMath.FillTone(turns, -(double)step / HoppingSteps);
            for (int slot = 0; slot < spectra.Length; slot++)
            {
                spectra[slot] = all[slot] * turns[slot % WalshSlots] * PilotPattern.Sign(slot, 0);
            }

            for (int unit = 0; unit < units; unit++)
            {
                Hadamard(spectra.Slice(unit * WalshSlots, WalshSlots));
            }

            int[] walsh = Strongest(spectra, WalshSlots, Math.Min(units, PilotPattern.WalshPeriod));
            float power = 0;
            for (int unit = 0; unit < units; unit++)
            {
                power += spectra[(unit * WalshSlots) + walsh[unit % walsh.Length]].Power;
            }

            best = power > best.Power ? (walsh, power) : best;
        }

        return [.. choices, best.Walsh, Array.ConvertAll(best.Walsh, u => u ^ 1)];
    }

    private PilotFit FitOf(PilotPattern pattern, ReadOnlySpan<Iq> all, int slots, double penalty)
    {
        var bySlot = series.Take(slots);
        for (int slot = 0; slot < slots; slot++)
        {
            bySlot[slot] = all[(slot * vectors.Length) + pattern.VectorOf(slot)] * pattern.SignOf(slot);
        }

        var (turns, power) = peak.Of(bySlot);
        return new(pattern, turns, power / (slots * vectors[0].Length * noisePower), penalty);
    }
}
