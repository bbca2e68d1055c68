using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Figures;
using NbIotConformance.Reports.Gating;

namespace NbIotConformance.Library;

/// <summary>What a run found for one case.</summary>
public sealed class CaseOutcome
{
    private readonly CaseResult result;

    internal CaseOutcome(CaseResult result) => this.result = result;

    /// <summary>The case's id.</summary>
    public string Id => result.Id;

    /// <summary>The verdict.</summary>
    public TestVerdict Verdict => Enum.Parse<TestVerdict>(result.Verdict.ToString());

    /// <summary>Why it was skipped, is inconclusive, ended in an error or regressed.</summary>
    public string? Reason => result.Reason;

    /// <summary>The SNR to spare, if it was measured.</summary>
    public double? MarginDb => result.Margin?.Db;

    /// <summary>The low end of the margin's 95 % interval.</summary>
    public double? MarginLowDb => result.Margin?.LowDb;

    /// <summary>Why a margin that was asked for was not found.</summary>
    public string? NoMarginReason => result.NoMarginReason;

    /// <summary>How it compares with the baseline, if there is one. In a gate this is the answer, and the verdict is never a pass.</summary>
    public BaselineChange? Change => result.Baseline is { } comparison ? Enum.Parse<BaselineChange>(comparison.Outcome.ToString()) : null;

    /// <summary>Its margin less the baseline's, if that was measured: negative is a loss.</summary>
    public double? ChangeDb => result.Baseline?.ChangeDb;

    /// <summary>Whether it was skipped without harm: it is optional and was declined, or the declaration leaves it out.</summary>
    public bool IsExcused => Verdict == TestVerdict.Skipped && (result.Optional || !result.Applicable);

    /// <summary>The measured value of each check that had trials, by its limit's key. A proportion runs from 0 to 1.</summary>
    public IReadOnlyDictionary<string, double> Values =>
        result.Checks.Where(check => check.Value is not null).ToDictionary(check => check.Name, check => check.Value!.Value);

    /// <summary>The same, made inconclusive where it would hide what keeps its whole run from passing.</summary>
    internal CaseOutcome Within(RunResults run) => run.Uncovered is { } gaps && (Verdict == TestVerdict.Pass || !result.Applicable)
        ? new(result with { Verdict = Engine.Results.Verdict.Inconclusive, Reason = string.Join(' ', gaps) })
        : this;

    /// <summary>The verdict with its counts, limits and source, and the commands that replay failing trials.</summary>
    public override string ToString()
    {
        string?[] lines =
        [
            result is { Baseline: not null, Checks: [] }
                ? $"{Id}: {new GateRow(result).Outcome.Word.ToUpperInvariant()} against the baseline"
                : $"{Id}: {Verdict.ToString().ToUpperInvariant()} against {result.Source}",
            result.SnrDb is { } snrDb ? $"{result.Conditions}; SNR {NumberText.Snr(snrDb)} dB" : result.Conditions,
            result.Reason,
            result.Baseline?.Text == result.Reason ? null : result.Baseline?.Text,
            .. result.Checks.Select(
                check => CheckText.Describe(check) + (check.FailedTrials is { } failed ? $", {NumberText.Count(failed)} with errors" : "")),
            result.Margin is { } margin ? $"margin {CheckText.Describe(margin)}" : result.NoMarginReason,
            .. result.Details.Diagnoses,
            .. result.Replays.Prepend(result.Baseline?.Replay).OfType<Replay>().Select(replay => $"Replay: {replay.Command}"),
        ];
        return string.Join(Environment.NewLine + "  ", lines.OfType<string>().Select(PlainText.Line));
    }
}
