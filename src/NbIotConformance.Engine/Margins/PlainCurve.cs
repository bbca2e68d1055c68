using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>The curve of a stored margin that has no record of its trials. Those were plain, so their counts say all.</summary>
public sealed class PlainCurve(RateCheck check)
{
    private readonly SortedDictionary<double, Tally> tallies = [];

    /// <summary>Returns all that has been counted at this level.</summary>
    public Tally Add(double axisDb, Tally more)
    {
        tallies.TryAdd(axisDb, new Tally());
        tallies[axisDb].Merge(more);
        return tallies[axisDb];
    }

    /// <summary>In rising order.</summary>
    public List<(double AxisDb, ErrorRate Rate)> Rates() => [.. tallies.Select(point => (point.Key, check.RateIn(point.Value)))];

    public List<CurvePoint> Points() => [.. tallies.Select(point => PointAt(point.Key, point.Value))];

    /// <summary>For a curve too steep for any line: the crossing lies between a point that clearly fails and one that clearly passes.</summary>
    public Crossing? Bracket()
    {
        var rates = Rates();
        double? failsDb = rates.Where(point => point.Rate.IsAbove(check.AllowedErrorRate, Check.ShownRisk)).Max(point => (double?)point.AxisDb);
        double? passesDb = rates.Where(point => point.AxisDb > failsDb && point.Rate.IsBelow(check.AllowedErrorRate, Check.ShownRisk))
            .Min(point => (double?)point.AxisDb);
        return Crossing.Between(failsDb, passesDb);
    }

    private CurvePoint PointAt(double axisDb, Tally tally)
    {
        var rate = check.RateIn(tally);
        double one = check.ValueOf(rate.LowerBound(Check.ShownRisk)), other = check.ValueOf(rate.UpperBound(Check.ShownRisk));
        return new CurvePoint(axisDb, check.ValueOf(rate.Value), Math.Min(one, other), Math.Max(one, other), rate.Trials)
        {
            Counts = [.. tally.Histogram(check.Name).Select(bin => new[] { bin.Key, bin.Count })],
        };
    }
}
