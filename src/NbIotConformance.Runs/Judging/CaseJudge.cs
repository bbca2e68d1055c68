using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Runs.Judging;

/// <summary>Turns a case's tallies into its result: for a run, a merge, a scored export and stored results alike.</summary>
/// <param name="run">Its settings say how cases are judged. Its cases play no part.</param>
public sealed class CaseJudge(RunResults run)
{
    private const string ClippingAsCause = "The front end clipped samples, which may be the cause: try a lower noiseDbfs.";

    private const string ShortWithoutHarq =
        "The limit was not clearly met without retransmissions, which a playback cannot send. With them the station may still meet it.";

    private const string FirstTransmissionsOnly = "Only first transmissions were tested, so this says nothing of the row's HARQ.";

    private readonly RunSettings settings = run.Settings;

    public ReplayCommand Replay { get; } = new(run.Settings, run.Receiver);

    public static CaseResult AsUnfinished(CaseResult result, string reason) =>
        result with { Verdict = Verdict.Inconclusive, Reason = reason, Finished = false };

    public static CaseResult AsSkipped(CaseResult result, string reason) =>
        result with { Verdict = Verdict.Skipped, Reason = reason, Checks = [], Details = new(), Replays = [], Evidence = [], Speed = null };

    /// <summary>The worst noise-only check that has not passed, or null. Lowering a threshold buys any margin, so they must hold.</summary>
    public static CheckResult? UnmetNoiseCheck(CasePlan plan, IReadOnlyList<CheckResult> checks) =>
        checks.Where(check => IsNoiseCheck(plan, check.Name) && check.Verdict != Verdict.Pass).MinBy(check => check.Verdict != Verdict.Fail);

    public static bool IsNoiseCheck(CasePlan plan, string name) =>
        plan.Series.Any(series => !series.HasSnr && series.Checks.Any(check => check.Name == name));

    public static string WhyNoMargin(CheckResult unmet) =>
        $"The {unmet.Name} check {(unmet.Verdict == Verdict.Fail ? "fails" : "is undecided")}, so a margin would mean nothing.";

    public static Verdict VerdictOn(IReadOnlyList<CheckResult> checks) =>
        checks.Any(check => check.Verdict == Verdict.Fail) ? Verdict.Fail
        : checks.Count > 0 && checks.All(check => check.Verdict == Verdict.Pass) ? Verdict.Pass
        : Verdict.Inconclusive;

    public double? SnrOf(TestCase testCase) => testCase.Plan.SnrDb is { } own ? settings.SnrDb ?? own : null;

    /// <summary>All that is known of a case before any trial. It is the whole result of one that does not apply.</summary>
    public CaseResult Unmeasured(TestCase testCase)
    {
        string? exemption = Applicability.Exemption(testCase, settings.Declaration);
        bool isStandardRow = SnrOf(testCase) == testCase.Plan.SnrDb && testCase.IsStandardRow();
        return new CaseResult
        {
            Id = testCase.Id,
            Kind = testCase.Kind,
            Source = testCase.Source,
            CaseFile = testCase.UserFile,
            StandardRow = isStandardRow,
            Choices = isStandardRow && StandardRows.ChoicesIn(testCase).ToList() is [_, ..] choices ? choices : null,
            Optional = Applicability.IsOptional(testCase, settings.Declaration),
            Applicable = exemption is null,
            AsksReceiver = testCase.Plan.Signal is not null,
            Conditions = testCase.Plan.Conditions,
            Definition = testCase.Definition,
            SnrDb = SnrOf(testCase),
            NoiseFigureDb = testCase.Plan.Scenario?.NoiseFigureDb,
            Verdict = exemption is null ? Verdict.Inconclusive : Verdict.Skipped,
            Reason = exemption,
        };
    }

    /// <summary>The result from a tally for each series, as if the case were finished.</summary>
    public CaseResult Judge(TestCase testCase, IReadOnlyList<Tally> tallies)
    {
        var plan = testCase.Plan;
        var measured = plan.Series.Zip(tallies, (series, tally) => (Series: series, Tally: tally)).ToList();
        var checks = measured.SelectMany(part => part.Series.Checks.Select(check => Judge(check, part.Series, part.Tally))).ToList();
        bool fallsShort = LacksHarq(testCase) && VerdictOn(checks) != Verdict.Pass;
        checks = fallsShort ? checks.ConvertAll(check => check with { Verdict = Verdict.Inconclusive, SharedRisk = null }) : checks;
        var verdict = VerdictOn(checks);
        var unsupported = measured.SelectMany(part => part.Series.Checks.Select(check => (check.Name, Why: check.WhyUnsupported(part.Tally))))
            .Where(check => check.Why is not null).ToList();
        var unclear = checks.Where(check => check.Verdict == Verdict.Inconclusive && !unsupported.Exists(other => other.Name == check.Name))
            .Select(check => $"After {NumberText.Count(check.Trials, "trial")}, {check.Name} is not clearly on either side of its limit.");
        var reasons = unsupported.GroupBy(check => check.Why, (why, same) => $"{Wording.And(same.Select(check => check.Name))}: {why}")
            .Concat(unclear);
        string hint = unclear.Any() ? SharedRiskHint(plan) : "";
        var details = plan.Describe(tallies);
        string[] clipping = Clipping.Describe(tallies) is { } clipped ? [clipped] : [];
        string[] harq = LacksHarq(testCase) ? [FirstTransmissionsOnly] : [];
        return Unmeasured(testCase) with
        {
            Verdict = verdict,
            Reason = fallsShort ? ShortWithoutHarq : verdict == Verdict.Inconclusive ? string.Join(' ', reasons) + hint : null,
            Checks = checks,
            Details = details with
            {
                Notes = [.. details.Notes, .. plan.Scenario?.Recording?.Notes ?? [], .. clipping, .. harq],
                Diagnoses = clipping.Length > 0 && verdict == Verdict.Fail ? [.. details.Diagnoses, ClippingAsCause] : details.Diagnoses,
            },
            Replays =
            [
                .. measured.Where(part => part.Tally.FailedTrials.Count > 0 && Replay.CanRepeat)
                    .Select(part => Replay.For(testCase, part.Series.Name, [.. part.Tally.FailedTrials], SnrOf(testCase))).OfType<Replay>(),
            ],
            Evidence = [.. measured.Select(part => part.Tally.ToEvidence(part.Series.Name, firstTrial: 0))],
        };
    }

    /// <summary>A regression fails the case, unless the receiver broke on it. A case that could not be compared does not pass.</summary>
    public static CaseResult WithBaseline(CaseResult result, BaselineComparison? comparison)
    {
        var verdict = (comparison?.Outcome, result.Verdict) switch
        {
            (BaselineOutcome.Regressed, not Verdict.Error) => Verdict.Fail,
            (BaselineOutcome.NotCompared, Verdict.Pass) => Verdict.Inconclusive,
            _ => (Verdict?)null,
        };
        return result with
        {
            Baseline = comparison,
            Verdict = verdict ?? result.Verdict,
            Reason = verdict is null ? result.Reason : comparison!.Text
        };
    }

    private bool LacksHarq(TestCase testCase) => settings.Playback?.WithoutHarq.Contains(testCase.Id) ?? false;

    private CheckResult Judge(Check check, TrialSeries series, Tally tally)
    {
        var result = check.Judge(tally);
        if (settings.Decision != Decision.SharedRisk || result is not { Verdict: Verdict.Inconclusive, Value: { } value }
            || !AreTrialsSpent(series, tally) || check.WhyUnsupported(tally) is not null)
        {
            return result;
        }

        bool meets = result.Bound == Bound.AtLeast ? value >= result.Limit : value <= result.Limit;
        return result with { Verdict = meets ? Verdict.Pass : Verdict.Fail, SharedRisk = true };
    }

    private string SharedRiskHint(CasePlan plan) => settings.Decision == Decision.SharedRisk
        ? $" Shared risk decides only at the trial cap, which --trials {plan.Series.Max(series => series.TrialCap)} reaches."
        : "";

    // A count that is fixed in advance must reach the cap too: the measured value of a few trials would pass bad receivers by luck.
    private bool AreTrialsSpent(TrialSeries series, Tally tally) => tally.Trials >= Math.Max(series.TrialCap, settings.Trials ?? 0);
}
