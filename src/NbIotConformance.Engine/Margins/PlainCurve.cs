using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>The curve of a stored margin that has no record of its trials. Those were plain, so their counts say all.</summary>
public sealed class PlainCurve(RateCheck check)
{
    private readonly SortedDictionary<double, Tally> tallies = [];

    /// <summary>Returns all that has been counted at this SNR.</summary>
    public Tally Add(double snrDb, Tally more)
    {
        tallies.TryAdd(snrDb, new Tally());
        tallies[snrDb].Merge(more);
        return tallies[snrDb];
    }

    /// <summary>In rising SNR.</summary>
    public List<(double SnrDb, ErrorRate Rate)> Rates() => [.. tallies.Select(point => (point.Key, check.RateIn(point.Value)))];

    public List<CurvePoint> Points() => [.. tallies.Select(point => PointAt(point.Key, point.Value))];

    /// <summary>For a curve too steep for any line: the crossing lies between a point that clearly fails and one that clearly passes.</summary>
    public Crossing? Cliff()
    {
        var rates = Rates();
        double? failsDb = rates.Where(point => point.Rate.IsAbove(check.AllowedErrorRate, Check.ShownRisk)).Max(point => (double?)point.SnrDb);
        double? passesDb = rates.Where(point => point.SnrDb > failsDb && point.Rate.IsBelow(check.AllowedErrorRate, Check.ShownRisk))
            .Min(point => (double?)point.SnrDb);
        return (failsDb, passesDb) is (double lowDb, double highDb) && highDb - lowDb <= MarginSearch.WidestIntervalDb / 2
            ? new Crossing((lowDb + highDb) / 2, lowDb, highDb)
            : null;
    }

    private CurvePoint PointAt(double snrDb, Tally tally)
    {
        var rate = check.RateIn(tally);
        double one = check.ValueOf(rate.LowerBound(Check.ShownRisk)), other = check.ValueOf(rate.UpperBound(Check.ShownRisk));
        return new CurvePoint(snrDb, check.ValueOf(rate.Value), Math.Min(one, other), Math.Max(one, other), rate.Trials)
        {
            Counts = [.. tally.Histogram(check.Name).Select(bin => new[] { bin.Key, bin.Count })],
        };
    }
}
