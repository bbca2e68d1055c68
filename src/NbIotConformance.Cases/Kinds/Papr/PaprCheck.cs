using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Cases.Kinds.Papr;

/// <summary>A limit on a percentile of the power over its mean, looked at once, after the case's bursts.</summary>
internal sealed class PaprCheck(string name, double limitDb, Bound bound, PaprMeter meter) : Check(name, limitDb)
{
    public override long TrialCap => meter.Bursts;

    public override CheckResult Judge(Tally tally)
    {
        var ccdf = meter.Read(tally);
        var result = new CheckResult { Name = Name, Limit = Limit, Bound = bound, Unit = "dB", Trials = 0, Verdict = Verdict.Inconclusive };
        if (ccdf.IsEmpty)
        {
            return result;
        }

        // A recording is judged as it is, however many trials were asked for.
        double valueDb = ccdf.PercentileDb(meter.Share);
        if (meter.IsRecorded)
        {
            return result with { Value = valueDb, Trials = 1, Verdict = VerdictOn(valueDb, valueDb) };
        }

        double? lowDb = ccdf.LowerBoundDb(meter.Share, bound == Bound.AtMost ? FailRisk : PassRisk);
        double? highDb = ccdf.UpperBoundDb(meter.Share, bound == Bound.AtMost ? PassRisk : FailRisk);
        return result with { Value = valueDb, Low = lowDb, High = highDb, Trials = tally.Trials, Verdict = VerdictOn(lowDb, highDb) };
    }

    private Verdict VerdictOn(double? lowDb, double? highDb)
    {
        var (passes, fails) = bound == Bound.AtMost ? (highDb <= Limit, lowDb > Limit) : (lowDb >= Limit, highDb < Limit);
        return passes ? Verdict.Pass : fails ? Verdict.Fail : Verdict.Inconclusive;
    }
}
