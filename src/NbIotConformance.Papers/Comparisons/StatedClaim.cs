using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Papers.Comparisons.Measures;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>A figure that somebody has published, and the measure that tests it. It never decides a verdict.</summary>
internal sealed class StatedClaim
{
    private const double Largest = MeasureReader.Largest;

    private static readonly string[] Senses = ["about", "atLeast", "atMost"];

    private readonly Measure measure;
    private readonly PublishedClaim published;

    public StatedClaim(Fields keys, MethodComparison comparison)
    {
        keys.Only(["text", .. MeasureReader.Keys, .. Senses, "tolerance", "bound", .. PublishedClaim.RemarkKeys]);
        string text = keys.Text("text", allowed: "the claim in a few words");
        measure = new MeasureReader(comparison).ReadOne(keys);
        string sense = Senses.Where(keys.Has).ToList() is [var only]
            ? only
            : throw keys.Place.Error($"the claim {Quoting.Quote(text)} needs one figure. Use about with a tolerance, atLeast or atMost.");
        double claimed = keys.Number(sense, -Largest, Largest);
        double tolerance = keys.Number("tolerance", 0, Largest, sense == "about" ? null : 0);
        double lowest = sense == "atMost" ? double.NegativeInfinity : claimed - tolerance;
        double highest = sense == "atLeast" ? double.PositiveInfinity : claimed + tolerance;
        published = new PublishedClaim(text, claimed, lowest, highest) { Bound = keys.OptionalNumber("bound", -Largest, Largest) }.WithRemarks(keys);
    }

    public Claim Judge(Tally tally, Jackknife trials)
    {
        var (value, low, high) = measure.IsBrokenIn(tally) ? default : measure.Shown(trials);
        var claim = published.Judge(value, low, high, measure.Unit);

        // An interval of no width means that no trial told the methods apart, which confirms nothing.
        return claim.Status == ClaimStatus.Reproduced && low == high ? published.Judge(value, low: null, high: null, measure.Unit) : claim;
    }
}
