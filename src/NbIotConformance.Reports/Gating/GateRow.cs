using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Reports.Gating;

/// <summary>One row of a gate, or of a baseline that was recorded, in words. What is absent is empty.</summary>
public sealed class GateRow(CaseResult result)
{
    private readonly CaseView view = new(result);

    public CaseResult Result => result;

    public string Id => view.Id;

    public Badge Outcome => result switch
    {
        { Verdict: Verdict.Error } => Badge.Of(Verdict.Error),
        { Finished: false } => new(Tone.Caution, "…", "Unfinished"),
        { Baseline.Outcome: BaselineOutcome.NotCompared } => Badge.Of(BaselineOutcome.NotCompared) with { Tone = Tone.Caution, Mark = "?" },
        { Applicable: false } => Badge.NotApplicable,
        { Verdict: Verdict.Skipped } => new(Tone.Neutral, "○", "Declined"),
        { Baseline: { } comparison } => Badge.Of(comparison.Outcome),
        _ => new(Tone.Neutral, "●", "Recorded"),
    };

    /// <summary>Whether a reader should look at it.</summary>
    public bool IsNotable => Outcome.Tone != Tone.Neutral;

    /// <summary>"-1.2 dB (-1.4 to -1.0)".</summary>
    public string Change => result.Baseline is { ChangeDb: not null, Paired: not { ShiftDb: 0, Worse: 0, Better: 0 } }
        ? $"{view.Change} ({view.ChangeInterval})"
        : "";

    /// <summary>Today's, which in a gate is the baseline's plus the change.</summary>
    public string Margin => result.Margin is { } margin ? CheckText.Describe(margin)
        : MarginDb(result) is { } db ? $"{NumberText.SignedDb(db)} dB"
        : "";

    public string Finding => PlainText.Capped(result switch
    {
        { Verdict: Verdict.Error } or { Finished: false } => result.Reason,
        { Baseline: { } comparison } => comparison.Text,
        { NoMarginReason: { } reason } => $"No margin. {reason}",
        _ => result.Reason,
    });

    /// <summary>What a recording measured at the row's own conditions.</summary>
    public string Counts => string.Join(", ", result.Checks.Select(check => $"{check.Name} {CheckText.Value(check)} ({check.Trials})"));

    public IReadOnlyList<ReplayView> Replays =>
    [
        .. new[] { result.Baseline?.Replay }.OfType<Replay>()
            .Select(replay => new ReplayView("To replay a trial that went better in the baseline", PlainText.Line(replay.Command))),
        .. result.Replays.Select(replay => new ReplayView("To replay the trial", PlainText.Line(replay.Command))),
    ];

    /// <summary>A row's margin, whether it was searched for or follows from a baseline. Null if neither gives one.</summary>
    public static double? MarginDb(CaseResult result) => result switch
    {
        { Margin: { } margin } => margin.Db,
        { Baseline: { BaselineMarginDb: { } before, ChangeDb: { } change } } => Math.Round(before + change, 3),
        { Baseline: { BaselineMarginDb: { } before, QuickTrials: not null } } => before,
        _ => null,
    };
}
