using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>Turns a case's tallies into its result, for a run and for a merge alike.</summary>
internal static class CaseJudge
{
    /// <summary>The result from a tally for each series, as if the case were finished.</summary>
    public static CaseResult Judge(TestCase testCase, double? snrDb, IReadOnlyList<Tally> tallies, ReplayCommand replay)
    {
        var plan = testCase.Plan;
        var checks = plan.Series.Zip(tallies).SelectMany(pair => pair.First.Checks.Select(check => check.Judge(pair.Second))).ToList();
        var unclear = checks.Where(check => check.Verdict == Verdict.Inconclusive).ToList();
        var verdict = checks.Any(check => check.Verdict == Verdict.Fail) ? Verdict.Fail : unclear.Count > 0 ? Verdict.Inconclusive : Verdict.Pass;
        var details = plan.Describe(tallies);
        return new CaseResult
        {
            Id = testCase.Id,
            Kind = testCase.Kind,
            Source = testCase.Source,
            CaseFile = testCase.UserFile,
            StandardRow = snrDb == plan.SnrDb && Suites.IsStandardRow(testCase),
            Optional = testCase.Optional,
            Conditions = plan.Conditions,
            Definition = testCase.Definition,
            SnrDb = snrDb,
            Verdict = verdict,
            Reason = verdict == Verdict.Inconclusive
                ? string.Join(' ', unclear.Select(check =>
                    $"After {NumberText.Count(check.Trials, "trial")}, {check.Name} is not clearly on either side of its limit."))
                : null,
            Checks = checks,
            Details = details with { Notes = [.. details.Notes, .. plan.Scenario?.Recording?.Notes ?? []] },
            Replays =
            [
                .. plan.Series.Zip(tallies).Where(pair => pair.Second.FailedTrials.Count > 0)
                    .Select(pair => replay.For(testCase, pair.First.Name, [.. pair.Second.FailedTrials], snrDb)),
            ],
        };
    }

    public static CaseResult AsUnfinished(CaseResult result, string reason) =>
        result with { Verdict = Verdict.Inconclusive, Reason = reason, Finished = false };

    /// <summary>A regression fails the case, unless the receiver broke on it.</summary>
    public static CaseResult WithBaseline(CaseResult result, BaselineComparison? comparison) =>
        comparison?.Outcome == BaselineOutcome.Regressed && result.Verdict != Verdict.Error
            ? result with { Baseline = comparison, Verdict = Verdict.Fail, Reason = comparison.Text }
            : result with { Baseline = comparison };

    /// <summary>Why no margin may be given, or null. Lowering a threshold buys any margin, so the noise-only checks must hold.</summary>
    public static string? WhyNoMargin(CasePlan plan, IReadOnlyList<CheckResult> checks) => plan.Series
        .Where(series => !series.HasSnr)
        .SelectMany(series => series.Checks)
        .Where(check => checks.Any(result => result.Name == check.Name && result.Verdict == Verdict.Fail))
        .Select(check => $"The {check.Name} check fails, so a margin would mean nothing.")
        .FirstOrDefault();
}
