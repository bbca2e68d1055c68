using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Content;

/// <summary>How the published claims of some cases came out. It stands beside a verdict, which says nothing of them.</summary>
public sealed class ClaimCount(IEnumerable<CaseResult> cases)
{
    private static readonly (ClaimStatus Status, string Words)[] OtherMarks =
    [
        (ClaimStatus.NotReproduced, "not reproduced"), (ClaimStatus.Undecided, "undecided"), (ClaimStatus.PastBound, "past a bound"),
        (ClaimStatus.NotTested, "not tested"),
    ];

    private readonly List<Claim> claims = [.. cases.SelectMany(result => result.Details.Claims)];

    /// <summary>The claims as their papers state them.</summary>
    public long Total => claims.Count - Hypotheses;

    public long Hypotheses => claims.LongCount(claim => claim.Hypothesis is not null);

    /// <summary>"0 of 3 claims reproduced (2 not reproduced, 1 past a bound)". Null if there is no claim.</summary>
    public string? Text => claims.Count == 0 ? null : string.Join("; ", Parts());

    /// <summary>Hypotheses are left out.</summary>
    public long With(ClaimStatus status) => claims.LongCount(claim => claim.Hypothesis is null && claim.Status == status);

    private IEnumerable<string> Parts()
    {
        if (Total > 0)
        {
            string others = string.Join(", ", OtherMarks.Where(mark => With(mark.Status) > 0).Select(mark => $"{With(mark.Status)} {mark.Words}"));
            yield return $"{With(ClaimStatus.Reproduced)} of {NumberText.Count(Total, "claim")} reproduced{(others == "" ? "" : $" ({others})")}";
        }

        if (Hypotheses > 0)
        {
            int met = claims.Count(claim => claim is { Hypothesis: not null, Status: ClaimStatus.Reproduced });
            yield return $"under a hypothesis, {met} of {NumberText.Count(Hypotheses, "figure")} met";
        }
    }
}
