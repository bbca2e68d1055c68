using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Sweeping;

/// <summary>A rate of errors or of successes. Its interval holds although a point stops on its errors.</summary>
/// <param name="check">Holds the counts. Its limit is not used.</param>
/// <param name="label">For people, if the check's name will not do.</param>
/// <param name="ofTrial">Works out a trial's errors and units from its other counts. Null if the trial records the check itself.</param>
public sealed class RateMeter(RateCheck check, string? label = null, Func<Tally, (long Errors, long Units)>? ofTrial = null)
    : Meter(new Metric(check.Name, label ?? check.Name, MetricScale.Proportion) { HigherIsBetter = check.Bound == Bound.AtLeast })
{
    /// <summary>The rate of errors that the limit allows, if there is one.</summary>
    public double? AllowedErrorRate => Limit is null ? null : check.AllowedErrorRate;

    public ErrorRate RateIn(Tally tally) => check.RateIn(tally);

    public override void Count(Tally trial)
    {
        if (ofTrial?.Invoke(trial) is var (errors, units))
        {
            check.Record(trial, (int)errors, (int)units);
        }
    }

    public override Measured? Read(Tally tally)
    {
        var rate = RateIn(tally);
        if (rate.Units == 0)
        {
            return null;
        }

        double best = check.ValueOf(rate.LowerBound(Check.ShownRisk)), worst = check.ValueOf(rate.UpperBound(Check.ShownRisk));
        return new Measured(check.ValueOf(rate.Value), Math.Min(best, worst), Math.Max(best, worst));
    }
}
