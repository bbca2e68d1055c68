using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Cases.Kinds.Nprach;

/// <summary>The root mean square of the timing error where the right preamble was reported, without the outliers that a run leaves out too.</summary>
/// <remarks>
/// Fading gives the errors long tails, so the interval takes the variance of their squares from a histogram of their sizes, and assumes no shape.
/// </remarks>
internal sealed class TimingMeter() : Meter(new Metric("timingErrorUs", "Timing error, RMS", MetricScale.Linear, "µs"))
{
    private const string Sizes = "timingSize";
    private const int BinsPerOctave = 8;
    private const double SmallestUs = 1e-3;

    // Fewer are mostly false alarms that happen to name the right preamble.
    private const int FewestReports = 20;

    public override void Count(Tally trial)
    {
        if (TimingErrors.OfOneTrial(trial) is { } errorUs)
        {
            trial.Add(Sizes, (long)Math.Round(BinsPerOctave * Math.Log2(Math.Max(1, Math.Abs(errorUs) / SmallestUs))));
        }
    }

    public override Measured? Read(Tally tally)
    {
        if (PreambleScore.Timing(tally) is not { } timing || timing.Count - timing.Outliers < FewestReports)
        {
            return null;
        }

        long inliers = timing.Count - timing.Outliers;
        double rmsUs = double.Hypot(timing.BiasUs, timing.SpreadUs);

        // The interval is symmetric in the logarithm of the mean square, whose square root halves it.
        var logOfMeanSquare = new Estimate(0, RelativeError(tally, inliers), (int)Math.Min(inliers - 1, int.MaxValue));
        double factor = Math.Exp(logOfMeanSquare.Reach(Check.ShownRisk) / 2);
        return new Measured(Math.Round(rmsUs, 4), Math.Round(rmsUs / factor, 4), Math.Round(rmsUs * factor, 4));
    }

    // The standard error of the mean square of the smallest errors, over that mean.
    private static double RelativeError(Tally tally, long smallest)
    {
        double squares = 0, fourthPowers = 0;
        long left = smallest;
        foreach (var (bin, count) in tally.Histogram(Sizes))
        {
            long taken = Math.Min(count, left);
            double square = Math.Pow(2, 2.0 * bin / BinsPerOctave);
            squares += taken * square;
            fourthPowers += taken * square * square;
            left -= taken;
        }

        return Math.Sqrt(Math.Max(0, (fourthPowers / (squares * squares)) - (1.0 / smallest)));
    }
}
