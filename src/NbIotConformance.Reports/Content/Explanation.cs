using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Reports.Content;

/// <summary>Why a run did not pass, and what to do next. Only what bore on the verdict is named.</summary>
public sealed class Explanation(RunResults results)
{
    private const int MostNamed = 3, LongestId = 120, LongestCause = 400;

    private const string ThroughHarq = "Test the rows with HARQ through 'nbiot run' or 'nbiot export'.";

    private readonly Overview overview = new(results);

    /// <summary>The gravest first. A label is the id of a case, or a few words. Empty for a pass.</summary>
    public IReadOnlyList<Fact> Reasons =>
    [
        .. Named(With(Verdict.Error), "in error", result => WhyBroken(Short(result.Reason))),
        .. Named(Failed, "failed", WhyFailed),
        .. (results.Uncovered ?? []).Select(gap => new Fact("Declaration", PlainText.Capped(gap))),
        .. overview.Complete ? [] : new[] { new Fact("Incomplete", WhyIncomplete) },
        .. Named(Undecided, "inconclusive", WhyUndecided),
        .. Named(Declined, "declined", result => $"It is mandatory, and the receiver declined it: {Short(result.Reason ?? "no reason given")}"),
        .. TestsNothing ? new[] { new Fact("Nothing was tested", WhyNothing) } : [],
    ];

    /// <summary>One or two sentences, for the gravest reason.</summary>
    public string NextStep => this switch
    {
        _ when With(Verdict.Error) is [_, ..] broken => broken.Exists(result => result.Replays.Count > 0)
            ? "Replay the trial on which it broke, with the command under that case. Then run again."
            : "Check that the receiver starts and answers. If it wrote any messages, they are in receiver.log. Then run again.",
        { Failed: [var worst, ..] } => AfterFailure(worst),
        _ when results.Uncovered is { } gaps => "Correct the declaration. If it is right, " + (
            gaps.All(gap => gap.Contains("(selectivity/", StringComparison.Ordinal)) && overview.Clauses.Documents is [var first, ..]
            && results.Settings.Declaration?.Has("operation", ["standalone"]) == false
                ? $"run {overview.Clauses.SelectionOf(first.Name)}, since the rows of selectivity are for standalone operation only."
                : "the equipment lacks something that is mandatory."),
        _ when !overview.Complete => results.Settings.Shard is null
            ? "Finish the run with --resume, or merge all its shards with 'nbiot report'."
            : "Merge all parts with 'nbiot report'.",
        { Undecided: [var open, ..] } => AfterUndecided(open),
        { Declined.Count: > 0 } =>
            "Add what the receiver lacks. If the equipment need not support it, say so with --declare; to judge the rest alone, add --allow-skips.",
        { TestsNothing: true } => "Choose cases that the receiver supports. 'nbiot list --declare FILE' shows which rows apply.",
        _ => AfterPass,
    };

    // Release 0.1.0 marked scored results only in the receiver's spec.
    private bool IsScored => results.Settings is not { ExportVersion: null, Playback: null }
        || results.Receiver.Spec.StartsWith("answers to export ", StringComparison.Ordinal);

    // By how far they miss: first those that reach their limit at no SNR, or whose margin is not known.
    private List<CaseResult> Failed =>
        [.. With(Verdict.Fail).OrderBy(MeetsLimits).ThenBy(result => result.Margin?.Db ?? double.MinValue).ThenByDescending(Excess)];

    private List<CaseResult> Undecided => With(Verdict.Inconclusive).FindAll(result => result.Finished);

    private List<CaseResult> Declined => results.Settings.AllowSkips ? [] : [.. results.Cases.Where(result => result.IsOwed())];

    private bool TestsNothing => results is { Verdict: Verdict.Inconclusive, Uncovered: null } && overview.Complete && Declined.Count == 0
        && results.Cases.All(result => result.Verdict is Verdict.Skipped or Verdict.Pass);

    private string WhyNothing => results.Cases.Any(result => result is { Applicable: true, AsksReceiver: true })
        ? "The receiver declined every case that asks it."
        : "No case that asks the receiver applies.";

    private string WhyIncomplete => results.Settings.Shard is { Count: > 1 } shard
        ? $"This is part {NumberText.Count(shard.Index)} of {NumberText.Count(shard.Count)} of a run."
        : results.Cases.Count(result => !result.Finished) is int open and > 0
            ? $"The run was interrupted, or a part of it is missing: {NumberText.Count(open, "case")} did not finish."
            : "A part of the run is missing.";

    private string AfterPass => overview switch
    {
        { TestsReceiver: false } => "",
        { IsStandIn: true } => "To test the equipment itself, attach its receiver with --receiver, and run again.",
        _ when results.Settings.Playback is { WithoutHarq.Count: > 0 } => ThroughHarq,
        { Conformance: false } => "For evidence of conformance, run a 3GPP suite with its rows unchanged.",
        { NotRun: > 0 } => "For a verdict on whole clauses, run all their rows, and say with --declare which of them do not apply.",
        _ when overview.Clauses.DocumentsWithMore.FirstOrDefault() is { } document =>
            $"For every clause that a baseband test can cover, run {overview.Clauses.SelectionOf(document)} with --declare.",
        _ when IsScored || results.Settings.Baseline is not null => "To issue the result, give 'nbiot report' a lab file with --lab, and --sign.",
        _ => "To keep it so, record a baseline with 'nbiot gate --record', and gate each change.",
    };

    private static bool MeetsLimits(CaseResult result) => result.Checks.Count > 0 && result.Checks.All(check => check.Verdict == Verdict.Pass);

    // The errors as a multiple of those that the limit allows.
    private static double Excess(CaseResult result) => result.Checks.Where(check => check is { Verdict: Verdict.Fail, Unit: "" })
        .Max(check => check.Bound == Bound.AtMost ? check.Value / check.Limit : (1 - check.Value) / (1 - check.Limit)) ?? 0;

    private static string Short(string? text) => PlainText.Shortened(text ?? "", LongestCause);

    private static string Sentences(params string?[] parts) => string.Join(' ', parts.Where(part => !string.IsNullOrEmpty(part)));

    private static string Measured(CheckResult check) => $"{Short(CheckText.Label(check.Name))} is {CheckText.Value(check)}";

    private static string Against(CheckResult check) => $"{Measured(check)}, and the limit is {CheckText.Limit(check)}.";

    private static IEnumerable<Fact> Named(List<CaseResult> cases, string outcome, Func<CaseResult, string> why)
    {
        var named = cases.Take(MostNamed).Select(result => new Fact(PlainText.Shortened(result.Id, LongestId), why(result).Trim()));
        return cases.Count > MostNamed
            ? named.Append(new Fact($"{NumberText.Count(cases.Count - MostNamed)} more {outcome}", "The results list them."))
            : named;
    }

    private static string WhyBroken(string reason) =>
        reason.StartsWith("The receiver ", StringComparison.Ordinal) ? reason : $"The receiver broke. {reason}";

    private static bool IsOfNoise(CheckResult check) => check.Name is "falseAlarm" or "dtxToAck";

    private static string WhyFailed(CaseResult result)
    {
        var failed = result.Checks.Where(check => check.Verdict == Verdict.Fail).ToList();
        string? regression = result.Baseline is { Outcome: BaselineOutcome.Regressed } worse ? $"It regressed. {Short(worse.Text)}" : null;
        if (failed.Count == 0)
        {
            return Sentences(regression ?? Short(result.Reason), MeetsLimits(result) && regression is not null ? "It still meets its limits." : null);
        }

        string? shortfall = result.Margin switch
        {
            { Db: < 0, InterfererDbm: null } margin => $"It needs {NumberText.Db(-margin.Db)} dB more SNR.",
            { Db: < 0 } margin => $"It needs an interferer that is {NumberText.Db(-margin.Db)} dB weaker.",
            { LowDb: > 0 } margin when failed.Exists(check => check.Name == margin.Check) =>
                "It meets that limit with a weaker signal, so it fails on strong ones.",
            _ => result.Curve is null ? null : Short(result.NoMarginReason),
        };

        // A diagnosis knows only the case's own SNR. The curve may rule out the lack of sensitivity that it suspects.
        bool isOnFloor = result is { Curve: [_, ..], Margin: null } && failed.Exists(check => check == result.Checks[0]);
        string? diagnosis = result.Details.Diagnoses.FirstOrDefault(text => !(isOnFloor && text.Contains("sensitivity", StringComparison.Ordinal)));
        string? cause = CaseView.IsTransmitter(result) ? null
            : diagnosis is not null ? $"Likely cause: {Short(diagnosis)}"
            : failed.TrueForAll(IsOfNoise) ? "Likely cause: a threshold that is too low, since it answers to noise alone."
            : isOnFloor ? $"Likely cause: a fault that does not depend on the {(HasInterferer(result) ? "interferer" : "signal")}'s strength."
            : result.Margin?.Db < 0
                ? $"Likely cause: too little {(HasInterferer(result) ? "selectivity" : "sensitivity")}, since its errors show no known fault."
            : result.AsksReceiver ? "Its errors show no known fault."
            : null;
        return Sentences([.. failed.Take(MostNamed).Select(Against), shortfall, cause, regression]);
    }

    private static bool HasInterferer(CaseResult result) => result.Margin?.InterfererDbm is not null
        || (result.Definition is { ValueKind: JsonValueKind.Object } keys && keys.TryGetProperty("blocker", out _));

    // Where the case's reason speaks of a check, one sentence stands for both.
    private static string WhyUndecided(CaseResult result)
    {
        string reason = result.Reason ?? "";
        List<string> sentences = [];
        foreach (var check in result.Checks.Where(IsOpen))
        {
            string trials = NumberText.Count(check.Trials, "trial");
            string unclear = $"After {trials}, {check.Name} is not clearly on either side of its limit.";
            sentences.Add(reason.Contains(unclear, StringComparison.Ordinal)
                ? $"{Measured(check)}, but {trials} cannot show whether it is {CheckText.Limit(check)}."
                : Against(check));
            reason = reason.Replace(unclear, "", StringComparison.Ordinal).Trim();
        }

        return Sentences([.. sentences.Take(MostNamed), Short(reason)]);
    }

    private static bool IsOpen(CheckResult check) => check is { Verdict: Verdict.Inconclusive, Value: not null };

    private List<CaseResult> With(Verdict verdict) => [.. results.Cases.Where(result => result.Verdict == verdict)];

    private string AfterFailure(CaseResult worst) => worst switch
    {
        _ when MeetsLimits(worst) || worst.Checks.Count == 0 => "Undo the change, or renew the baseline if the loss is intended.",
        _ when CaseView.IsTransmitter(worst) =>
            "See each burst's spectrum and constellation with 'nbiot analyse', mend the device, and record it again.",
        { AsksReceiver: false } => "The details of that case give each figure beside its limit.",
        _ when IsScored => "Have the receiver mended, and test it again on new trials.",
        _ => "Find what breaks the receiver with 'nbiot bringup', or replay a failing trial with the command under its case."
            + (results.Settings.Margin || worst.SnrDb is null || worst.Checks.Any(check => IsOfNoise(check) && check.Verdict == Verdict.Fail)
                ? ""
                : " With --margin, a run gives the shortfall in dB."),
    };

    private string AfterUndecided(CaseResult open) => open switch
    {
        _ when results.Settings.Playback?.WithoutHarq.Contains(open.Id) == true => ThroughHarq,
        _ when MeetsLimits(open) && open.Baseline is not null => "Renew the baseline, so that it holds these cases as they are now.",
        { Checks.Count: 0 } => "Repeat the run, so that the results hold their counts.",
        { AsksReceiver: false } => CaseView.IsTransmitter(open)
            ? "Record again, or add the key that the reason names. To judge only what this capture supports, list those checks under limits."
            : "Give --trials a larger number.",
        _ when results.Settings.Trials is not null && !IsScored =>
            "Leave out --trials, so that each check runs until it is clear, or give a larger number.",
        _ when IsScored => "Test again with more trials: give 'export' or 'play' a larger --trials.",
        _ => "The receiver is close to that limit. Give --trials more than it took, or let the measured value decide with --decision shared-risk.",
    };
}
