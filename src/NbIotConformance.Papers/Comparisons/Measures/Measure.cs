using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Papers.Comparisons.Measures;

/// <summary>One number that a comparison can state. In every gain and difference, positive means that the first method is the better.</summary>
/// <param name="Unit">Empty for a proportion.</param>
/// <param name="Methods">The methods that it rests on.</param>
/// <param name="Function">Not finite where the means do not give the number.</param>
internal sealed record Measure(string Unit, IReadOnlyList<int> Methods, Func<Means, double> Function)
{
    private const string Db = "dB";

    private bool IsProportion { get; init; }

    private (double Lowest, double Highest) Range { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>A metric's mean over these points.</summary>
    public static Measure Value(Curve curve, IReadOnlyList<int> points) =>
        new(curve.Metric.ShownUnit, curve.Methods, means => curve.Metric.Show(curve.Mean(means, points)))
        {
            IsProportion = curve.Metric.Scale == MetricScale.Proportion,
            Range = curve.Metric.Scale switch
            {
                MetricScale.Proportion => (0, 1),
                MetricScale.Linear => (0, double.PositiveInfinity),
                _ => (double.NegativeInfinity, double.PositiveInfinity),
            },
        };

    /// <summary>The ratio of two means, in dB.</summary>
    public static Measure Gain(Curve curve, Curve other, IReadOnlyList<int> points) => new(
        Db, [.. curve.Methods, .. other.Methods], means => curve.Sign * Decibels.FromPower(curve.Mean(means, points) / other.Mean(means, points)));

    /// <summary>The difference of two values, in their own unit.</summary>
    public static Measure Difference(Curve curve, Curve other, IReadOnlyList<int> points)
    {
        var (first, second) = (Value(curve, points), Value(other, points));
        return new(first.Unit, [.. curve.Methods, .. other.Methods], means => curve.Sign * (first.Function(means) - second.Function(means)))
        {
            IsProportion = first.IsProportion,
        };
    }

    /// <summary>The SNR at which a metric reaches a level.</summary>
    public static Measure RequiredSnr(Curve curve, Sweep sweep, double level) => new(Db, curve.Methods, means => curve.Crossing(means, sweep, level));

    /// <summary>How much less SNR the first method needs to reach a level.</summary>
    public static Measure SnrGain(Curve curve, Curve other, Sweep sweep, double level) =>
        new(Db, [.. curve.Methods, .. other.Methods], means => other.Crossing(means, sweep, level) - curve.Crossing(means, sweep, level));

    /// <summary>Whether one of its methods gave a score that could not be counted. The means then flatter that method.</summary>
    public bool IsBrokenIn(Tally tally) => Methods.Any(method => ScoreSheet.IsBroken(tally, method));

    public Estimate? In(Jackknife trials) =>
        trials.Of(Function) is { } estimate ? estimate with { Step = IsProportion ? 1.0 / trials.Trials : 0 } : null;

    /// <summary>The value and the ends of its interval, each null where there is none.</summary>
    public (double? Value, double? Low, double? High) Shown(Jackknife trials) => In(trials) is { } estimate
        ? (Estimate.Tidy(estimate.Value), End(estimate.Value - estimate.Reach(Check.ShownRisk)),
            End(estimate.Value + estimate.Reach(Check.ShownRisk)))
        : default;

    /// <summary>An end of an interval, kept within what the measure can be.</summary>
    public double? End(double value) => double.IsFinite(value) ? Estimate.Tidy(Math.Clamp(value, Range.Lowest, Range.Highest)) : null;
}
