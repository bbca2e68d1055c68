using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Figures;
using NbIotConformance.Text.Words;

namespace NbIotConformance.NUnit;

/// <summary>The verdict on one case, as in results.json.</summary>
public enum ConformanceVerdict
{
    /// <summary>Every limit is met, with 95 % confidence.</summary>
    Pass,

    /// <summary>A limit is missed, with 99.9 % confidence.</summary>
    Fail,

    /// <summary>The trials show neither.</summary>
    Inconclusive,

    /// <summary>The receiver declined the case.</summary>
    Skipped,

    /// <summary>The receiver crashed, hung or broke the protocol.</summary>
    Error,
}

/// <summary>What running one case found.</summary>
public sealed class ConformanceResult
{
    internal ConformanceResult(CaseResult result) => Case = result;

    /// <summary>The case's id.</summary>
    public string Id => Case.Id;

    /// <summary>The verdict.</summary>
    public ConformanceVerdict Verdict => Enum.Parse<ConformanceVerdict>(Case.Verdict.ToString());

    /// <summary>The SNR to spare, if <see cref="ConformanceOptions.Margin"/> was set and one was found.</summary>
    public double? MarginDb => Case.Margin?.Db;

    internal CaseResult Case { get; }

    /// <summary>The verdict with its counts, limits and source, and the commands that replay failing trials.</summary>
    public override string ToString()
    {
        string?[] lines =
        [
            $"{Id}: {Verdict.ToString().ToUpperInvariant()} against {Case.Source}",
            Case.SnrDb is { } snrDb ? $"{Case.Conditions}; SNR {NumberText.Snr(snrDb)} dB" : Case.Conditions,
            Case.Reason,
            .. Case.Checks.Select(
                check => CheckText.Describe(check) + (check.FailedTrials is { } failed ? $", {NumberText.Count(failed)} with errors" : "")),
            Case.Margin is { } margin ? $"margin {CheckText.Describe(margin)}" : Case.NoMarginReason,
            .. Case.Details.Diagnoses,
            .. Case.Replays.Select(replay => $"Replay: {replay.Command}"),
        ];
        return string.Join(Environment.NewLine + "  ", lines.OfType<string>().Select(PlainText.Line));
    }
}
