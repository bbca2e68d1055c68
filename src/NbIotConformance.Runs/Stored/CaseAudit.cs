using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Stored.Releases;
using static NbIotConformance.Runs.Stored.DisagreementException;

namespace NbIotConformance.Runs.Stored;

/// <summary>Judges the cases of stored results again, each from its definition and its counts.</summary>
internal sealed class CaseAudit(Catalog catalog, RunResults run)
{
    private readonly CaseJudge judge = new(run);
    private readonly EarlierRelease? release = EarlierRelease.Of(run.ToolVersion);

    private bool IsFirstRelease => release is { IsFirst: true };

    /// <summary>The case with all that follows from its evidence filled in, or what is wrong with it.</summary>
    public (CaseResult? Result, Exception? Error) TryCheck(CaseResult stored)
    {
        try
        {
            return (Check(stored), null);
        }
        catch (Exception error) when (error is DisagreementException or InputException)
        {
            return (null, new DisagreementException($"in case {Quoting.Quote(stored.Id)}, {error.Message}"));
        }
        catch (Exception error) when (error is ArgumentException or IndexOutOfRangeException or OverflowException or InvalidOperationException)
        {
            return (null, new DisagreementException($"the counts of case {Quoting.Quote(stored.Id)} are not those of any trials"));
        }
    }

    // Adds the options that a command of an earlier release needs to make the same trial today.
    private static Replay ForToday(Replay replay, TestCase testCase)
    {
        var options = testCase.ReplayKeys.Select(text => $" --set {ShellText.Word(text)}")
            .Concat(testCase.Plan.Scenario?.NoiseFigureDb is { } db ? [$" --noise-figure {Numbers.Show(db)}"] : []);
        var lacking = options.Where(option => !replay.Command.Contains(option, StringComparison.Ordinal));
        return replay.Command.StartsWith("nbiot ", StringComparison.Ordinal)
            ? replay with { Command = replay.Command + string.Concat(lacking) }
            : replay;
    }

    private static Verdict VerdictOfInterval(CheckResult check)
    {
        var (passes, fails) = check.Bound == Bound.AtMost
            ? (check.High <= check.Limit, check.Low >= check.Limit)
            : (check.Low >= check.Limit, check.High <= check.Limit);
        return check.Value < check.Low || check.Value > check.High ? Verdict.Error
            : passes ? Verdict.Pass
            : fails ? Verdict.Fail
            : Verdict.Inconclusive;
    }

    private static List<Tally> TalliesOf(CaseResult stored, TestCase testCase)
    {
        var tallies = testCase.Plan.Series.Select(series => Tally.Sum(stored.Evidence.Where(part => part.Series == series.Name))).ToList();
        foreach (var (series, tally) in testCase.Plan.Series.Zip(tallies))
        {
            if (!series.Checks.All(check => check.Fits(tally)))
            {
                throw new DisagreementException($"the counts of {series.Name} do not add up to its trials");
            }
        }

        return tallies;
    }

    private static void CheckWatched(CaseResult stored, TestCase testCase)
    {
        // A gate's own trials may be of an earlier release's kind, and are no baseline.
        foreach (var evidence in stored.Baseline is null || stored.Evidence.Count > 0 ? stored.Watched ?? [] : [])
        {
            if (testCase.Plan.Series.FirstOrDefault(series => series.Name == evidence.Series) is not { } known
                || !new WatchedTrials(known, evidence).IsConsistent)
            {
                throw new DisagreementException($"the watched counts of {evidence.Series} do not add up to its trials");
            }
        }
    }

    private void CheckOfGate(CaseResult stored, TestCase testCase)
    {
        if (stored.Verdict == Verdict.Pass || stored.Checks.Any(check => check.Verdict != Verdict.Inconclusive))
        {
            throw new DisagreementException("there is a verdict on conformance, which no gate gives");
        }

        if ((stored.Margin ?? stored.WatchedCrossing) is { } crossing)
        {
            MarginAudit.Check(crossing, testCase, stored.SnrDb, needsCounts: true);
        }

        CheckBaseline(stored, testCase);
    }

    private CaseResult Check(CaseResult stored)
    {
        if (StoredCase.Of(catalog, stored, run) is not { } testCase)
        {
            return WithoutEvidence(stored);
        }

        var known = judge.Unmeasured(testCase);
        Require("id", stored.Id, known.Id);
        var result = CheckStanding(stored, known, testCase);
        if (!known.Applicable)
        {
            Require("verdict", stored.Verdict, Verdict.Skipped);
            var comparison = run.Settings.Purpose == Purpose.Gate ? stored.Baseline : null;
            return known with { StandardRow = result.StandardRow, Choices = result.Choices, Baseline = comparison };
        }

        CheckWatched(stored, testCase);
        if (run.Settings.Purpose != Purpose.Conformance)
        {
            CheckOfGate(stored, testCase);
            return result;
        }

        if (stored.Evidence.Count > 0)
        {
            CheckMeasured(stored, testCase);
            return result;
        }

        return IsFirstRelease && stored.Checks.Count > 0 && run.Receiver.Spec.StartsWith("answers to export", StringComparison.Ordinal)
            ? CheckScoredByFirstRelease(result)
            : WithoutEvidence(result);
    }

    private CaseResult CheckStanding(CaseResult stored, CaseResult known, TestCase testCase)
    {
        if (run.ToolVersion == "")
        {
            return stored with { StandardRow = known.StandardRow, Optional = known.Optional, Applicable = known.Applicable };
        }

        // An earlier release allowed a station no choices, and took a row that was played without HARQ for a standard one.
        bool isStandardRow = known.StandardRow && (stored.StandardRow || release is null);
        bool lacksHarq = release is not null && run.Settings.Playback?.WithoutHarq.Contains(stored.Id) == true;
        Require("standardRow", stored.StandardRow && !lacksHarq, isStandardRow);
        stored = stored with
        {
            StandardRow = isStandardRow,
            Choices = isStandardRow ? known.Choices : null,
            Replays = [.. stored.Replays.Select(replay => ForToday(replay, testCase))],
        };
        Require("optional", stored.Optional, known.Optional);
        Require("applicable", stored.Applicable, known.Applicable);
        Require("snrDb", stored.SnrDb, known.SnrDb);
        Require("source", stored.Source, known.Source);
        if (IsFirstRelease)
        {
            return stored with { AsksReceiver = known.AsksReceiver, NoiseFigureDb = known.NoiseFigureDb };
        }

        Require("asksReceiver", stored.AsksReceiver, known.AsksReceiver);
        Require("noiseFigureDb", stored.NoiseFigureDb, known.NoiseFigureDb);
        return testCase.HasCapture ? stored : stored with { Conditions = known.Conditions };
    }

    private CaseResult WithoutEvidence(CaseResult stored)
    {
        if (run.ToolVersion == "")
        {
            return stored.Verdict == Verdict.Pass
                ? stored with { Verdict = Verdict.Inconclusive, Reason = "The results call it a pass, but hold no counts to judge it by." }
                : stored;
        }

        // Only a case that was declined, never reached or has vanished has no counts, and then it has no figures either.
        bool claimsSomething = stored.Verdict == Verdict.Pass || stored.Checks.Count > 0 || stored.Margin is not null
            || (stored.Verdict == Verdict.Skipped && stored.Replays.Count + stored.Details.Quantities.Count + stored.Details.Histograms.Count > 0);
        return claimsSomething || (stored.Definition is null && stored.Verdict == Verdict.Skipped)
            ? throw new DisagreementException("the definition or the counts are missing")
            : stored;
    }

    // That release stored no counts when it scored an export, so only the figures can be held against each other.
    private static CaseResult CheckScoredByFirstRelease(CaseResult stored)
    {
        foreach (var check in stored.Checks)
        {
            Require($"the verdict on {check.Name}", check.Verdict, VerdictOfInterval(check));
        }

        Require("verdict", stored.Verdict, CaseJudge.VerdictOn(stored.Checks));
        return stored;
    }

    private void CheckMeasured(CaseResult stored, TestCase testCase)
    {
        var judged = judge.Judge(testCase, TalliesOf(stored, testCase));
        Require("checks", stored.Checks, judged.Checks);
        CheckDetails(stored.Details, judged.Details, testCase);
        if (stored.Margin is { } margin)
        {
            MarginAudit.Check(margin, testCase, stored.SnrDb, needsCounts: !IsFirstRelease);
        }

        CheckBaseline(stored, testCase);
        bool hasBroken = stored.Verdict == Verdict.Error || stored.Evidence.Any(part => part.BrokeOnTrial is not null);

        // The first release let a case pass that it could not compare with its baseline.
        bool keepsPass = IsFirstRelease && stored is { Verdict: Verdict.Pass, Baseline.Outcome: BaselineOutcome.NotCompared };
        var compared = keepsPass ? judged : CaseJudge.WithBaseline(judged, stored.Baseline);
        var verdict = hasBroken ? Verdict.Error : stored.Finished ? compared.Verdict : Verdict.Inconclusive;
        Require("verdict", stored.Verdict, verdict);
    }

    private void CheckDetails(CaseDetails stored, CaseDetails judged, TestCase testCase)
    {
        foreach (var (one, other) in stored.Quantities.Join(judged.Quantities, q => q.Name, q => q.Name, (one, other) => (one, other)))
        {
            Require(one.Name, one.Value, other.Value);
        }

        // Another release may draw or word the same counts otherwise.
        if (run.ToolVersion == ToolBuild.Version && !testCase.HasCapture)
        {
            Require("details", stored with { Notes = [], Diagnoses = [] }, judged with { Notes = [], Diagnoses = [] });
        }
    }

    private void CheckBaseline(CaseResult stored, TestCase testCase)
    {
        if (stored.Baseline?.Measured is { } measured)
        {
            MarginAudit.CheckOfGate(measured, testCase, stored.SnrDb);
        }

        // Only a measured change can clear a row that has an SNR.
        bool clearsRow = stored is { Baseline.Outcome: BaselineOutcome.Unchanged or BaselineOutcome.Lost, SnrDb: not null, Verdict: Verdict.Pass };
        if (clearsRow && (IsFirstRelease ? stored.Baseline!.ChangeDb is null : stored.Baseline is { Measured: null, Paired: null })
            && testCase.Plan.MarginCheck is not null)
        {
            throw new DisagreementException("the comparison with the baseline has no measurement behind it");
        }

        bool needsComparison = run.Settings is { Baseline: not null, Shard: null } && stored is { Finished: true, Verdict: not Verdict.Error };
        if (stored.Baseline is null ? needsComparison : !ComparisonAudit.Fits(stored.Baseline, run.Settings.ToleranceDb ?? 0))
        {
            throw new DisagreementException("the comparison with the baseline is missing, or does not follow from its figures");
        }
    }
}
