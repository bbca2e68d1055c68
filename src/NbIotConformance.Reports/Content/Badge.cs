using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Content;

public enum Tone
{
    Good,
    Bad,
    Caution,
    Neutral,
}

/// <summary>An outcome as a mark and a word, so that colour is never the only sign of it.</summary>
public sealed record Badge(Tone Tone, string Mark, string Word)
{
    public static Badge NotRun { get; } = new(Tone.Neutral, "○", "Not run");

    public static Badge NotApplicable { get; } = new(Tone.Neutral, "○", "Not applicable");

    public string Text => $"{Mark} {Word}";

    public static Badge Of(Verdict verdict) => verdict switch
    {
        Verdict.Pass => new(Tone.Good, "✓", "Pass"),
        Verdict.Fail => new(Tone.Bad, "✗", "Fail"),
        Verdict.Inconclusive => new(Tone.Caution, "?", "Inconclusive"),
        Verdict.Skipped => new(Tone.Neutral, "○", "Skipped"),
        _ => new(Tone.Bad, "!", "Error"),
    };

    public static Badge Of(CheckResult check) =>
        check.SharedRisk == true ? Of(check.Verdict) with { Word = $"{Of(check.Verdict).Word} (shared risk)" } : Of(check.Verdict);

    public static Badge Of(BaselineOutcome outcome) => outcome switch
    {
        BaselineOutcome.Unchanged => new(Tone.Neutral, "=", "Unchanged"),
        BaselineOutcome.Gained => new(Tone.Good, "↑", "Gained"),
        BaselineOutcome.Lost => new(Tone.Caution, "↓", "Lost"),
        BaselineOutcome.Regressed => new(Tone.Bad, "✗", "Regressed"),
        _ => new(Tone.Neutral, "○", "Not compared"),
    };

    public static Badge Of(ClaimStatus status) => status switch
    {
        ClaimStatus.Reproduced => new(Tone.Good, "✓", "Reproduced"),
        ClaimStatus.NotReproduced => new(Tone.Caution, "≠", "Not reproduced"),
        ClaimStatus.Undecided => new(Tone.Neutral, "?", "Undecided"),
        ClaimStatus.NotTested => new(Tone.Neutral, "○", "Not tested"),
        _ => new(Tone.Caution, "!", "Past a physical bound"),
    };
}
