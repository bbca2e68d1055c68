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
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            for (int start = 0; start < layout.Symbols; start += tables.Order.Length)
            {
                AddLook(tables, grid.Antenna(antenna).Slice(start, tables.Order.Length), nack[start..], totals);
            }
        }

        return Decide(tables.Search, totals, looks: grid.Antennas * layout.Slots / layout.SegmentSlots);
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

    private void AddLook(Tables tables, ReadOnlySpan<Iq> received, ReadOnlySpan<Iq> nack, Span<(float Ack, float Nack)> totals)
    {
        float energy = (float)IqMath.Energy(received);
        if (energy < 1e-30f)
        {
            return;
        }

        var (search, count, pilots) = (tables.Search, received.Length, tables.Pilots);
        Span<Iq> values = stripped.Take(count), flat = level.Take(count), tilted = sloped.Take(count);
        for (int i = 0; i < count; i++)
        {
            values[i] = received[tables.Order[i]] * nack[tables.Order[i]].Conjugate();
        }

        for (int rate = 0; rate < search.Rates; rate++)
        {
            search.RemoveRate(rate, values, flat);
            IqMath.Multiply(flat, tables.Ramp, tilted);
            for (int offset = 0; offset < search.Offsets; offset++)
            {
                var tone = search.Tone(offset);
                Iq pilotMean = IqMath.Correlate(flat[..pilots], tone), dataMean = IqMath.Correlate(flat[pilots..], tone[pilots..]);
                Iq pilotSlope = IqMath.Correlate(tilted[..pilots], tone), dataSlope = IqMath.Correlate(tilted[pilots..], tone[pilots..]);
                ref var total = ref totals[(rate * search.Offsets) + offset];
                total.Ack += Score(pilotMean - dataMean, pilotSlope - dataSlope, energy, count);
                total.Nack += Score(pilotMean + dataMean, pilotSlope + dataSlope, energy, count);
            }
        }
    }

    private sealed class Tables
    {
        public Tables(NpuschLayout layout)
        {
            Order = [.. Enumerable.Range(0, layout.SegmentSlots * Symbols).OrderBy(symbol => !layout.IsPilot(symbol % Symbols))];
            Pilots = layout.SegmentSlots * layout.PilotsPerSlot;
            double[] timesS =
                [.. Order.Select(
                    symbol => ((symbol / Symbols * (double)layout.SlotTs) + layout.UsefulStartTs(symbol % Symbols)) / BasicTime.TsPerSecond)];
            double meanS = timesS.Average(), spreadS = Math.Sqrt(timesS.Average(t => (t - meanS) * (t - meanS)));
            Ramp = [.. timesS.Select(t => new Iq((float)((t - meanS) / spreadS), 0))];
            Search = new DriftGrid(timesS, (double)layout.SegmentSlots * layout.SlotTs / BasicTime.TsPerSecond, OffsetSpectrum.WidestOffsetHz);
        }

        /// <summary>The symbols of a segment, pilots first.</summary>
        public int[] Order { get; }

        public int Pilots { get; }

        /// <summary>Each one's time, scaled to mean 0 and mean square 1.</summary>
        public Iq[] Ramp { get; }

        public DriftGrid Search { get; }
    }
}
