using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>Every trial of a search, by level and stratum.</summary>
public sealed class StratifiedCurve
{
    private readonly SortedDictionary<double, StratifiedPoint> points = [];

    internal StratifiedCurve(RateCheck check, IReadOnlyList<long> draws) => (Check, Draws) = (check, draws);

    public RateCheck Check { get; }

    public long Trials => points.Values.Sum(point => point.Trials);

    internal long ClippedTrials => points.Values.Sum(point => Clipping.TrialsIn(point.Tally));

    /// <summary>How many measured channels fell into each stratum.</summary>
    internal IReadOnlyList<long> Draws { get; }

    /// <summary>In rising order.</summary>
    internal List<StratifiedPoint> Points => [.. points.Values];

    /// <summary>The curve as results show it.</summary>
    public List<CurvePoint> ToCurvePoints() => Points.ConvertAll(ToCurvePoint);

    /// <summary>The line through the points from one level to another.</summary>
    public CrossingFit Fit(double fromDb, double toDb)
    {
        var near = Within(fromDb, toDb);
        var variance = new PooledVariance(near, Check);
        double rate = Check.AllowedErrorRate;
        var weighted = near.Select(point => (point.AxisDb, point.Rate, variance.EffectiveUnits(point))).ToList();
        return new CrossingFit(weighted, rate, commonVariance: variance.Between / Draws.Sum() / Math.Pow(rate * (1 - rate), 2));
    }

    /// <summary>For a curve too steep for any line: the crossing lies between a point that clearly fails and one that clearly passes.</summary>
    public Crossing? Bracket()
    {
        double rate = Check.AllowedErrorRate, risk = Statistics.Check.ShownRisk;
        double? failsDb = points.Values.Where(point => point.IsAbove(rate, risk)).Max(point => (double?)point.AxisDb);
        double? passesDb = points.Values.Where(point => point.AxisDb > failsDb && point.IsBelow(rate, risk)).Min(point => (double?)point.AxisDb);
        return Crossing.Between(failsDb, passesDb);
    }

    internal StratifiedPoint At(double axisDb) => points.GetValueOrDefault(axisDb) ?? (points[axisDb] = new StratifiedPoint(axisDb, Draws));

    internal List<StratifiedPoint> Within(double fromDb, double toDb) => Points.FindAll(point => point.AxisDb >= fromDb && point.AxisDb <= toDb);

    /// <inheritdoc cref="Margin.SpotChecks"/>
    internal long[][]? SpotChecks() => points.Values.MaxBy(point => point.Trials)!.Tally.ToEvidence(Check.Name, firstTrial: 0).SpotChecks;

    // Wilson's interval. A point with very few trials gives no variance of its own, and counts as plain trials.
    private CurvePoint ToCurvePoint(StratifiedPoint point)
    {
        const int FewestForVariance = 8;
        const double Z2 = CrossingFit.Z95 * CrossingFit.Z95;
        var variance = new PooledVariance([point], Check);
        double rate = point.Rate;
        double units = variance.DegreesOfFreedom >= FewestForVariance && rate is > 0 and < 1 ? variance.EffectiveUnits(point) : point.PlainTrials;
        double centre = (rate + (Z2 / (2 * units))) / (1 + (Z2 / units));
        double reach = Math.Sqrt((Z2 * rate * (1 - rate) / units) + Math.Pow(Z2 / (2 * units), 2)) / (1 + (Z2 / units));
        double Shown(double errorRate) => Check.ValueOf(Math.Clamp(errorRate, 0, 1));
        double one = Shown(centre - reach), other = Shown(centre + reach);
        return new CurvePoint(point.AxisDb, Shown(rate), Math.Min(one, other), Math.Max(one, other), point.Trials);
    }
}
