using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The second stage: climbs from a point of the grid to the maximum-likelihood delay and frequency.</summary>
internal sealed class PeakRefiner(Occasion occasion, SearchSpace space)
{
    private const int MostSteps = 12;

    // A step that promises less than this share of the energy ends the climb: about 0.1 us of delay.
    private const double SettledShare = 1e-4;

    private readonly GroupClock clock = new(occasion);
    private readonly Iq[] groupTurns = new Iq[occasion.Groups];
    private readonly Iq[] placeTurns = new Iq[occasion.Format.HopBand];
    private ScratchBuffer<Iq> storage;
    private int length;
    private int preamble;

    /// <summary>The energy in the group sums that were loaded, of which a perfect fit explains all.</summary>
    public double GroupEnergy => IqMath.Energy(Sums);

    private Span<Iq> Sums => storage.Take(length);

    /// <summary>Sums each group of a preamble at a frequency offset, to a noise power of 1.</summary>
    /// <param name="of">The preamble.</param>
    /// <param name="own">Its cells, antenna by antenna.</param>
    /// <param name="offsetHz">Undone about each group's centre.</param>
    /// <param name="prefixes">What <see cref="PrefixCorrelator"/> found, on the scale of the cells, or nothing.</param>
    public void Load(int of, ReadOnlySpan<Iq> own, double offsetHz, ReadOnlySpan<Iq> prefixes = default)
    {
        int symbols = occasion.Format.Symbols;
        (preamble, length) = (of, own.Length / symbols);
        Span<Iq> turns = stackalloc Iq[symbols];
        IqMath.FillTone(turns, -offsetHz * occasion.SymbolS, offsetHz * occasion.SymbolS * (symbols - 1) / 2);
        float scale = (float)(1 / Math.Sqrt(symbols + (prefixes.IsEmpty ? 0 : occasion.PrefixS / occasion.SymbolS)));
        var sums = Sums;
        for (int i = 0; i < sums.Length; i++)
        {
            var sum = prefixes.IsEmpty ? default : prefixes[i];
            for (int symbol = 0; symbol < turns.Length; symbol++)
            {
                sum += own[(i * symbols) + symbol] * turns[symbol];
            }

            sums[i] = sum * scale;
        }
    }

    /// <summary>The nearest maximum. The thresholds are made for one that is <paramref name="bounded"/> by the search space.</summary>
    public Peak Climb(Peak start, bool bounded) => Climb(start, space.SegmentGroups, bounded);

    /// <summary>
    /// The best estimate for a preamble that is known to be there. It may leave the search space,
    /// and it follows fading with segments as short as the evidence supports.
    /// </summary>
    public Peak Polish(Peak start, int liveAntennas, double noise)
    {
        int bestGroups = space.SegmentGroups;
        double bestEvidence = double.NegativeInfinity;
        Aim(start);
        for (int groups = space.SegmentGroups; groups >= occasion.Format.GroupsPerRepetition; groups /= 2)
        {
            // The log-likelihood of Rayleigh gains whose power is fitted too.
            int gains = liveAntennas * occasion.Groups / groups;
            double ratio = Math.Max(1, Measure(groups).Energy / noise / gains);
            double evidence = gains * (ratio - 1 - Math.Log(ratio));
            (bestGroups, bestEvidence) = evidence > bestEvidence ? (groups, evidence) : (bestGroups, bestEvidence);
        }

        return Climb(start, bestGroups, bounded: false);
    }

    // Fisher scoring: the gradient of the energy, over the curvature that a clean preamble of this energy would have.
    private Peak Climb(Peak peak, int segmentGroups, bool bounded)
    {
        var best = peak with { Energy = 0 };
        double mostHz = space.IsWide(peak.OffsetHz) ? space.WidestOffsetHz : space.MaxOffsetHz;
        for (int step = 0; step < MostSteps; step++)
        {
            Aim(peak);
            var slope = Measure(segmentGroups);
            if (!(slope.Energy > best.Energy))
            {
                break;
            }

            best = peak with { Energy = slope.Energy };
            var (perPlace, perSecond) = slope.Step();
            double delayS = peak.DelayS - (perPlace / Math.Tau * occasion.SymbolS), offsetHz = peak.OffsetHz + (perSecond / Math.Tau);
            peak = new Peak(
                bounded && !occasion.DelaysWrap ? Math.Clamp(delayS, Occasion.EarliestS, occasion.LatestS) : delayS,
                bounded ? Math.Clamp(offsetHz, -mostHz, mostHz) : offsetHz,
                slope.Energy);
            if ((perPlace * slope.ByPlace) + (perSecond * slope.ByTime) < SettledShare * slope.Energy)
            {
                return peak;
            }
        }

        return best;
    }

    private void Aim(Peak peak)
    {
        IqMath.FillTone(placeTurns, peak.DelayS * occasion.Format.SpacingHz);
        var places = occasion.Places(preamble);
        clock.Undo(peak.OffsetHz, groupTurns);
        for (int group = 0; group < groupTurns.Length; group++)
        {
            groupTurns[group] *= placeTurns[places[group]];
        }
    }

    private Slope Measure(int segmentGroups)
    {
        var sums = Sums;
        Slope total = default;
        for (int first = 0; first < occasion.Groups; first += segmentGroups)
        {
            var places = occasion.Places(preamble).Slice(first, segmentGroups);
            var timesS = occasion.CentresS.AsSpan(first, segmentGroups);
            var turns = groupTurns.AsSpan(first, segmentGroups);
            var spread = Spread.Of(places, timesS);
            for (int start = first; start < sums.Length; start += occasion.Groups)
            {
                Iq sum = default, byPlace = default, byTime = default;
                for (int i = 0; i < turns.Length; i++)
                {
                    var value = sums[start + i] * turns[i];
                    sum += value;
                    byPlace += value * (float)(places[i] - spread.MeanPlace);
                    byTime += value * (float)(timesS[i] - spread.MeanTimeS);
                }

                double energy = (double)sum.Power / segmentGroups;
                total = new Slope(
                    total.Energy + energy,
                    total.ByPlace + ((byPlace * sum.Conjugate()).Q / segmentGroups),
                    total.ByTime + ((byTime * sum.Conjugate()).Q / segmentGroups),
                    total.PlacePlace + (energy * spread.PlacePlace),
                    total.PlaceTime + (energy * spread.PlaceTime),
                    total.TimeTime + (energy * spread.TimeTime));
            }
        }

        return total;
    }

    // The energy-weighted regression of the remaining phase on subcarrier and time.
    private readonly record struct Slope(double Energy, double ByPlace, double ByTime, double PlacePlace, double PlaceTime, double TimeTime)
    {
        public (double RadiansPerPlace, double RadiansPerSecond) Step()
        {
            double determinant = (PlacePlace * TimeTime) - (PlaceTime * PlaceTime);
            return (((ByPlace * TimeTime) - (ByTime * PlaceTime)) / determinant, ((ByTime * PlacePlace) - (ByPlace * PlaceTime)) / determinant);
        }
    }

    // The means and covariances of a segment's subcarriers and times.
    private readonly record struct Spread(double MeanPlace, double MeanTimeS, double PlacePlace, double PlaceTime, double TimeTime)
    {
        public static Spread Of(ReadOnlySpan<int> places, ReadOnlySpan<double> timesS)
        {
            double p = 0, t = 0, pp = 0, pt = 0, tt = 0, n = places.Length;
            for (int i = 0; i < places.Length; i++)
            {
                double place = places[i], timeS = timesS[i];
                (p, t, pp, pt, tt) = (p + place, t + timeS, pp + (place * place), pt + (place * timeS), tt + (timeS * timeS));
            }

            (p, t) = (p / n, t / n);
            return new(p, t, (pp / n) - (p * p), (pt / n) - (p * t), (tt / n) - (t * t));
        }
    }
}
