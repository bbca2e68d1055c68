using NbIotConformance.Engine.Results;

namespace NbIotConformance.Cases.Plans;

/// <summary>
/// An entry of `claims`: a figure that somebody has published, and the rule by which every kind marks it. It never decides a verdict.
/// </summary>
/// <param name="Text">The claim in a few words.</param>
/// <param name="Claimed">The published figure.</param>
/// <param name="Lowest">The least value that meets it. It may be infinite.</param>
/// <param name="Highest">The greatest.</param>
public sealed record PublishedClaim(string Text, double Claimed, double Lowest, double Highest)
{
    // Limits and intervals are sums of short decimals, and an end that lies on a limit meets it.
    private const double Rounding = 1e-10;

    /// <summary>The keys that <see cref="WithRemarks"/> reads.</summary>
    public static IReadOnlyList<string> RemarkKeys { get; } = ["cause", "notTested", "hypothesis"];

    /// <summary>A physical bound on the measure.</summary>
    public double? Bound { get; init; }

    private string? Cause { get; init; }

    private string? NotTested { get; init; }

    private string? Hypothesis { get; init; }

    public PublishedClaim WithRemarks(Fields keys)
    {
        string? Remark(string key) => keys.Has(key) ? keys.Text(key) : null;
        return this with { Cause = Remark("cause"), NotTested = Remark("notTested"), Hypothesis = Remark("hypothesis") };
    }

    /// <summary>The mark rests on the 95 % interval, so that noise neither confirms nor refutes a claim.</summary>
    public Claim Judge(double? value, double? low, double? high, string unit)
    {
        var status = StatusOf(low, high);
        string? cause = status is ClaimStatus.NotReproduced or ClaimStatus.PastBound ? Cause : NotTested;
        return new Claim(Text, Claimed, value, low, high, unit, status, cause) { Hypothesis = Hypothesis };
    }

    private ClaimStatus StatusOf(double? low, double? high)
    {
        if (NotTested is not null)
        {
            return ClaimStatus.NotTested;
        }

        if (low > Highest + Rounding)
        {
            return Claimed < Bound && Bound < high ? ClaimStatus.PastBound : ClaimStatus.NotReproduced;
        }

        if (high < Lowest - Rounding)
        {
            return Claimed > Bound && Bound > low ? ClaimStatus.PastBound : ClaimStatus.NotReproduced;
        }

        return low >= Lowest - Rounding && high <= Highest + Rounding ? ClaimStatus.Reproduced : ClaimStatus.Undecided;
    }
}
