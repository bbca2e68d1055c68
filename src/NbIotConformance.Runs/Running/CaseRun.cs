using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>One case on its way through a run. It is open while its series take trials, then closed, and finished once it has a result.</summary>
internal sealed class CaseRun(TestCase testCase, IReadOnlyList<SeriesRun> series, CaseJudge judge)
{
    private const string Interrupted = "The run was interrupted before this case was finished; --resume continues it.";

    // The counts at its last look. A series that it shares may go on for other cases.
    private IReadOnlyList<SeriesEvidence>? closedWith;
    private ReceiverSpeed? speed;
    private CaseFault? fault;
    private CaseResult? untouched;
    private IReadOnlyList<DateTimeOffset> earlierSittings = [];

    public TestCase Case { get; } = testCase;

    public IReadOnlyList<SeriesRun> Series { get; } = series;

    /// <summary>False in a shard that leaves the case's margin and baseline to another.</summary>
    public bool OwnsMargin { get; init; } = true;

    /// <summary>Null until the case is finished.</summary>
    public CaseResult? Result { get; set; }

    /// <summary>When this sitting began, in a run that was resumed.</summary>
    public DateTimeOffset? ResumedOn { get; set; }

    public bool IsOpen => Result is null && closedWith is null;

    public bool HasFault => fault is not null;

    /// <summary>Closes the case if the receiver broke on it or declined it.</summary>
    public void CloseIfFaulted()
    {
        if (Series.Where(run => run.Fault is not null).MinBy(run => run.Fault!.Rank) is { } faulted)
        {
            Close(new CaseFault(Case, faulted.Series.Name, faulted.Fault!, judge.SnrOf(Case)));
        }
    }

    /// <summary>Closes the case if all its series are settled at this look. Until then all go on, so that signal and noise stay mixed.</summary>
    public void CloseIfSettled()
    {
        if (Series.All(run => run.IsSettledBy(run.Tally)))
        {
            Close(null);
        }
    }

    public void Close(CaseFault? reason)
    {
        speed = closedWith is null ? ReceiverSpeed.Sum(Series.Select(run => run.Tally.Speed)) : speed;
        closedWith ??= [.. Series.Select(run => run.ToEvidence())];
        fault ??= reason;
    }

    /// <summary>Takes up the case where a saved run left it.</summary>
    public void Resume(CaseResult saved)
    {
        earlierSittings = saved.MeasuredOn ?? [];
        if (saved.Finished)
        {
            Result = saved;
        }
        else if (saved.Evidence.Count == Series.Count && saved.Evidence.All(part => part.NextLook is null))
        {
            (closedWith, speed) = (saved.Evidence, saved.Speed);
        }
        else
        {
            foreach (var (run, evidence) in Series.Zip(saved.Evidence))
            {
                run.Resume(evidence);
            }
        }
    }

    /// <summary>What is known so far of a case that is not finished. A break stands at once, so that no resuming can lose it.</summary>
    public CaseResult Snapshot()
    {
        if (fault?.Trial.Error is ReceiverException)
        {
            return Judged();
        }

        bool isUntouched = closedWith is null && Series.All(run => run.Tally.Trials == 0);
        return isUntouched ? untouched ??= Unfinished() : Unfinished();
    }

    /// <summary>The result of its counts and its fault, without a margin or a baseline.</summary>
    public CaseResult Judged() => fault is null ? Measured() : fault.LaidOver(Measured(), judge.Replay);

    private CaseResult Unfinished() => CaseJudge.AsUnfinished(Measured(), Interrupted);

    private CaseResult Measured()
    {
        // A gate spends no trials on a verdict.
        if (Series.Count == 0)
        {
            return judge.Unmeasured(Case);
        }

        var evidence = closedWith ?? [.. Series.Select(run => run.ToOpenEvidence())];
        return judge.Judge(Case, [.. evidence.Select(Tally.From)]) with
        {
            Evidence = evidence,
            Speed = speed,
            MeasuredOn = ResumedOn is { } now && (fault is not null || evidence.Any(part => part.Trials > 0)) ? [.. earlierSittings, now] : null,
        };
    }
}

/// <summary>A trial that the receiver broke on or declined, with what is needed to replay it.</summary>
internal sealed record CaseFault(TestCase Case, string Series, TrialFault Trial, double? SnrDb, double? InterfererDbm = null, long? Seed = null)
{
    public CaseResult LaidOver(CaseResult result, ReplayCommand replay) => Trial.Error is DeclinedException
        ? CaseJudge.AsSkipped(result, Trial.Error.Message)
        : result with
        {
            Verdict = Verdict.Error,
            Finished = true,
            Reason = FormattableString.Invariant($"On trial {Trial.Trial} of {Series}: {Trial.Error.Message}"),
            Replays = replay.For(Case, Series, [Trial.Trial], SnrDb, InterfererDbm, Seed) is { } again ? [again, .. result.Replays] : result.Replays,
            Evidence = [.. result.Evidence.Select(part => part with { NextLook = null, BrokeOnTrial = part.Series == Series ? Trial.Trial : null })],
        };
}
