using MathNet.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Receivers.Npusch.Estimation;

namespace NbIotConformance.Receivers.Npusch.Acknowledgements;

/// <summary>The test of <see cref="AckSearch"/> for a satellite cell: over all frequency offsets and rates of drift.</summary>
/// <remarks>
/// A look is one antenna over one segment, in which the gain is a + b t. The slope b matters most in a deep fade, where a is small.
/// In noise a hypothesis scores at most a gamma variate of order 2 for each look, and a weighted union bound covers them all.
/// </remarks>
internal sealed class SegmentAckSearch
{
    private const int Symbols = NpuschLayout.SymbolsPerSlot;

    // The weights of three sorts of hypothesis: the terminal has just corrected its frequency, or nothing drifts, or neither holds.
    private const double CorrectedWeight = 0.5, SteadyWeight = 0.3, AnyWeight = 0.2;
    private const double CorrectedWithinHz = 10;

    private readonly Dictionary<(int Slots, int SlotTs), Tables> known = [];
    private ScratchBuffer<Iq> stripped;
    private ScratchBuffer<Iq> ramp;
    private ScratchBuffer<int> placesOfSent;
    private ScratchBuffer<Iq> level;
    private ScratchBuffer<Iq> sloped;
    private ScratchBuffer<(float Ack, float Nack)> scores;

    /// <summary>The better answer, given the symbols of a NACK, and a bound on how often noise alone speaks as strongly for it.</summary>
    public (HarqAck Answer, double Chance) Run(ReceivedGrid grid, ReadOnlySpan<Iq> nack)
    {
        ref readonly var layout = ref grid.Layout;
        var key = (layout.SegmentSlots, layout.SlotTs);
        var tables = known.GetValueOrDefault(key) ?? (known[key] = new Tables(layout));
        var totals = scores.TakeCleared(tables.Search.Rates * tables.Search.Offsets);
        int looks = 0;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            for (int first = 0, end = 0; first < layout.Slots; first = end, looks++)
            {
                int segment = layout.CountedSlot(first) / layout.SegmentSlots;
                while (end < layout.Slots && layout.CountedSlot(end) / layout.SegmentSlots == segment)
                {
                    end++;
                }

                float energy = (float)IqMath.Energy(grid.Antenna(antenna)[(first * Symbols)..(end * Symbols)]);
                if (energy >= 1e-30f)
                {
                    Strip(layout, tables, first..end, grid.Antenna(antenna), nack);
                    AddLook(tables, energy, sent: (end - first) * Symbols, totals);
                }
            }
        }

        return Decide(tables.Search, totals, looks);
    }

    private static (HarqAck Answer, double Chance) Decide(DriftGrid search, ReadOnlySpan<(float Ack, float Nack)> totals, int looks)
    {
        float forAck = 0, forNack = 0, corrected = 0, steady = 0;
        int correctedCount = 0;
        for (int i = 0; i < totals.Length; i++)
        {
            var (rate, offset) = Math.DivRem(i, search.Offsets);
            float score = Math.Max(totals[i].Ack, totals[i].Nack);
            (forAck, forNack) = (Math.Max(forAck, totals[i].Ack), Math.Max(forNack, totals[i].Nack));
            steady = search.RateHzPerS(rate) == 0 ? Math.Max(steady, score) : steady;
            if (Math.Abs(search.OffsetHz(offset)) <= CorrectedWithinHz + (search.OffsetStepHz / 2))
            {
                (corrected, correctedCount) = (Math.Max(corrected, score), correctedCount + 1);
            }
        }

        double Chance(float score, int hypotheses, double weight) => SpecialFunctions.GammaUpperRegularized(2 * looks, score) * hypotheses / weight;
        double ofLikely = Math.Min(Chance(corrected, correctedCount, CorrectedWeight), Chance(steady, search.Offsets, SteadyWeight));
        return (forAck > forNack ? HarqAck.Ack : HarqAck.Nack, Math.Min(ofLikely, Chance(Math.Max(forAck, forNack), totals.Length, AnyWeight)));
    }

    // In noise, the share of a look's energy that two gains explain is beta distributed, whatever the level.
    private static float Score(Iq mean, Iq slope, float energy, int symbols)
    {
        const float LeastUnexplained = 1e-5f;
        return -(symbols - 2) * MathF.Log(Math.Clamp(1 - ((mean.Power + slope.Power) / (symbols * energy)), LeastUnexplained, 1));
    }

    // Lays out a segment in the order of the tables, with zeros where the burst waits. The ramp gives the times of the symbols that are sent,
    // with mean 0 and mean square 1, so that the two gains are independent in noise.
    private void Strip(in NpuschLayout layout, Tables tables, Range slots, ReadOnlySpan<Iq> received, ReadOnlySpan<Iq> nack)
    {
        Span<Iq> values = stripped.TakeCleared(tables.TimesS.Length), times = ramp.TakeCleared(values.Length);
        int first = slots.Start.Value * Symbols, count = (slots.End.Value * Symbols) - first;
        var places = placesOfSent.Take(count);
        double sumS = 0, sumOfSquares = 0;
        for (int i = 0; i < count; i++)
        {
            int slot = layout.CountedSlot((first + i) / Symbols) % layout.SegmentSlots;
            int place = places[i] = tables.Places[(slot * Symbols) + (i % Symbols)];
            values[place] = received[first + i] * nack[first + i].Conjugate();
            (sumS, sumOfSquares) = (sumS + tables.TimesS[place], sumOfSquares + (tables.TimesS[place] * tables.TimesS[place]));
        }

        double meanS = sumS / count, spreadS = Math.Sqrt((sumOfSquares / count) - (meanS * meanS));
        foreach (int place in places)
        {
            times[place] = new Iq((float)((tables.TimesS[place] - meanS) / spreadS), 0);
        }
    }

    private void AddLook(Tables tables, float energy, int sent, Span<(float Ack, float Nack)> totals)
    {
        var (search, count, pilots) = (tables.Search, tables.TimesS.Length, tables.Pilots);
        Span<Iq> values = stripped.Take(count), flat = level.Take(count), tilted = sloped.Take(count);
        for (int rate = 0; rate < search.Rates; rate++)
        {
            search.RemoveRate(rate, values, flat);
            IqMath.Multiply(flat, ramp.Take(count), tilted);
            for (int offset = 0; offset < search.Offsets; offset++)
            {
                var tone = search.Tone(offset);
                Iq pilotMean = IqMath.Correlate(flat[..pilots], tone), dataMean = IqMath.Correlate(flat[pilots..], tone[pilots..]);
                Iq pilotSlope = IqMath.Correlate(tilted[..pilots], tone), dataSlope = IqMath.Correlate(tilted[pilots..], tone[pilots..]);
                ref var total = ref totals[(rate * search.Offsets) + offset];
                total.Ack += Score(pilotMean - dataMean, pilotSlope - dataSlope, energy, sent);
                total.Nack += Score(pilotMean + dataMean, pilotSlope + dataSlope, energy, sent);
            }
        }
    }

    private sealed class Tables
    {
        public Tables(NpuschLayout layout)
        {
            int[] order = [.. Enumerable.Range(0, layout.SegmentSlots * Symbols).OrderBy(symbol => !layout.IsPilot(symbol % Symbols))];
            Places = [.. Enumerable.Range(0, order.Length).OrderBy(place => order[place])];
            Pilots = layout.SegmentSlots * layout.PilotsPerSlot;
            TimesS = Array.ConvertAll(
                order, symbol => ((symbol / Symbols * (double)layout.SlotTs) + layout.UsefulStartTs(symbol % Symbols)) / BasicTime.TsPerSecond);
            Search = new DriftGrid(TimesS, (double)layout.SegmentSlots * layout.SlotTs / BasicTime.TsPerSecond, OffsetSpectrum.WidestOffsetHz);
        }

        /// <summary>Where each symbol of a segment goes, so that the pilots come first.</summary>
        public int[] Places { get; }

        public int Pilots { get; }

        /// <summary>Of the symbol in each place.</summary>
        public double[] TimesS { get; }

        public DriftGrid Search { get; }
    }
}
