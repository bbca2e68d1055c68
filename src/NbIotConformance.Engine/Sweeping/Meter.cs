using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Sweeping;

/// <summary>A value with its 95 % interval. An end is null where the trials do not give it.</summary>
public readonly record struct Measured(double Value, double? Low, double? High);

/// <summary>Reads one metric from the counts of a series. It gives no verdict.</summary>
public abstract class Meter(Metric metric)
{
    public Metric Metric => metric;

    /// <summary>The case's limit on it, if there is one.</summary>
    public double? Limit { get; init; }

    /// <summary>The line that it belongs to, in a case that compares methods of its own and asks no receiver.</summary>
    public string? Method { get; init; }

    /// <summary>Its point, in a case whose every trial covers all points.</summary>
    public double? X { get; init; }

    /// <summary>The trials that it needs, if the case fixes them.</summary>
    public virtual long? FixedTrials => null;

    /// <summary>The closed form, where one is known.</summary>
    public virtual double? Theory => null;

    /// <summary>The usual meter of a check.</summary>
    public static Meter Of(Check check) => check is RateCheck rate ? new RateMeter(rate) { Limit = check.Limit } : new CheckMeter(check);

    /// <summary>Adds to the counts of one finished trial what only a sweep needs. A run does not call it, so its results stay small.</summary>
    public virtual void Count(Tally trial)
    {
    }

    /// <summary>Null if these trials give no value.</summary>
    public abstract Measured? Read(Tally tally);

    private sealed class CheckMeter : Meter
    {
        private readonly Check check;

        public CheckMeter(Check check)
            : base(MetricOf(check.Judge(new Tally()))) => (this.check, Limit) = (check, check.Limit);

        public override long? FixedTrials => check.TrialCap;

        public override Measured? Read(Tally tally) =>
            check.Judge(tally) is { Value: { } value } result ? new Measured(value, result.Low, result.High) : null;

        private static Metric MetricOf(CheckResult check) =>
            new(check.Name, check.Name, MetricScale.Linear, check.Unit) { HigherIsBetter = check.Bound == Bound.AtLeast };
    }
}
