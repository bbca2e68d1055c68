using NbIotConformance.Engine.Results;
using NbIotConformance.Papers.Comparisons.Measures;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>A figure that somebody has published, and the measure that tests it. It never decides a verdict.</summary>
internal sealed class StatedClaim
{
    private const double Largest = MeasureReader.Largest;

    private static readonly string[] Senses = ["about", "atLeast", "atMost"];

    private readonly string text, sense;
    private readonly Measure measure;
    private readonly double claimed, tolerance;
    private readonly double? bound;
    private readonly string? cause;

    public StatedClaim(Fields keys, MethodComparison comparison)
    {
        keys.Only(["text", .. MeasureReader.Keys, .. Senses, "tolerance", "bound", "cause"]);
        text = keys.Text("text", allowed: "the claim in a few words");
        measure = new MeasureReader(comparison).ReadOne(keys);
        sense = Senses.Where(keys.Has).ToList() is [var only]
            ? only
            : throw keys.Place.Error($"the claim {Quoting.Quote(text)} needs one figure. Use about with a tolerance, atLeast or atMost.");
        claimed = keys.Number(sense, -Largest, Largest);
        tolerance = keys.Number("tolerance", 0, Largest, sense == "about" ? null : 0);
        bound = keys.OptionalNumber("bound", -Largest, Largest);
        cause = keys.Has("cause") ? keys.Text("cause") : null;
    }

    public Claim Judge(Jackknife trials)
    {
        var (value, low, high) = measure.Shown(trials);

        // A wide interval never helps a claim: a figure is met by the value itself, and a one-sided claim by the whole interval.
        bool reproduced = sense switch
        {
            "atLeast" => low >= claimed - tolerance,
            "atMost" => high <= claimed + tolerance,
            _ => value >= claimed - tolerance && value <= claimed + tolerance,
        };
        var status =
            reproduced ? ClaimStatus.Reproduced : (claimed - bound) * (value - bound) < 0 ? ClaimStatus.PastBound : ClaimStatus.NotReproduced;
        return new Claim(text, claimed, value, low, high, measure.Unit, status, reproduced ? null : cause);
    }
}
