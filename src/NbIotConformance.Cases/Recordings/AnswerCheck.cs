using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Cases.Recordings;

/// <summary>Whether the one answer to a recorded burst is right. It has no interval, and asking again with the same samples adds no trial.</summary>
internal sealed class AnswerCheck() : Check("answer", limit: 1)
{
    private const string Wrong = "wrong";

    public override long TrialCap => 1;

    /// <summary>Returns whether the trial failed.</summary>
    public static bool Record(Tally tally, bool isRight)
    {
        tally.Add(Wrong, amount: isRight ? 0 : 1);
        return !isRight;
    }

    public override CheckResult Judge(Tally tally)
    {
        bool isRight = tally.Count(Wrong) == 0;
        return new CheckResult
        {
            Name = Name,
            Limit = Limit,
            Bound = Bound.AtLeast,
            Value = tally.Trials == 0 ? null : isRight ? 1 : 0,
            Trials = Math.Min(1, tally.Trials),
            FailedTrials = isRight ? 0 : 1,
            Verdict = tally.Trials == 0 ? Verdict.Inconclusive : isRight ? Verdict.Pass : Verdict.Fail,
        };
    }
}
