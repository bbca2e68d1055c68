using MathNet.Numerics.Distributions;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>
/// How uncertain the weighted rates of some neighbouring points are. With shares W, variances s^2 within the strata and n trials in each,
/// the variance of a rate is the sum of W^2 s^2 / n, plus the variance between the strata over the number of channels measured.
/// </summary>
/// <remarks>Each s^2 is measured over all the points together, so errors that cluster within a trial are allowed for.</remarks>
internal sealed class PooledVariance
{
    // A search stops when its interval looks narrow, which favours variances that are too low by chance.
    // Plain yes-or-no trials need no allowance, since their variance follows from their rate.
    private const double StoppingAllowance = 1.08;

    private readonly double[] shares;
    private readonly double[] within;
    private readonly double binomial;

    public PooledVariance(IReadOnlyList<StratifiedPoint> points, RateCheck check)
    {
        var pooled = points.Select(point => (point.Strata, point.Rate, point.MeanUnits, point.Trials)).ToList();
        var samples = points.SelectMany(point => point.Strata).ToList();
        double trials = pooled.Sum(point => point.Trials), errors = samples.Sum(sample => sample.Errors);
        shares = [.. points[0].Strata.Select((_, stratum) => points[0].ShareOf(stratum))];
        DegreesOfFreedom = (long)trials - samples.Count;

        // An error that was never seen may still happen. So one more of the usual size is assumed, spread over the strata by their shares.
        double errorsInTransmission = samples.Sum(sample => sample.SquaredErrors) / Math.Max(1, errors) / check.Transmissions;
        double unseen = errors == 0 ? 1 : Math.Pow(errorsInTransmission / pooled.Average(point => point.MeanUnits), 2);
        double[] trialsIn = [.. shares.Select((_, stratum) => pooled.Sum(point => (double)point.Strata[stratum].Trials))];
        binomial = (pooled.Sum(point => point.Trials * point.Rate * (1 - point.Rate)) / trials)
            + (unseen * shares.Select((share, stratum) => share * share / trialsIn[stratum]).Sum());
        within = new double[shares.Length];
        for (int stratum = 0; stratum < shares.Length; stratum++)
        {
            double squares = pooled.Sum(point => point.Strata[stratum].SumOfSquares(point.Rate) / (point.MeanUnits * point.MeanUnits));
            double freedom = trialsIn[stratum] - points.Count;
            within[stratum] = freedom > 0 ? (squares + (shares[stratum] * unseen)) / freedom : binomial;
            double mean = pooled.Sum(point => point.Trials * point.Strata[stratum].MeanResidual(point.Rate) / point.MeanUnits) / trials;
            Between += shares[stratum] * mean * mean;
        }

        bool isBinomial = shares.Length == 1 && pooled.TrueForAll(point => point.MeanUnits == 1);
        Widening =
            (isBinomial ? 1 : StoppingAllowance) * Math.Pow(StudentT.InvCDF(0, 1, Math.Clamp(DegreesOfFreedom, 2, 200), 0.975) / CrossingFit.Z95, 2);
    }

    public long DegreesOfFreedom { get; }

    /// <summary>The variance of the rate from one stratum to the next.</summary>
    public double Between { get; }

    /// <summary>How many independent yes-or-no outcomes one plain trial is worth.</summary>
    public double UnitsPerPlainTrial => binomial / (Between + shares.Zip(within, (share, variance) => share * variance).Sum());

    private double Widening { get; }

    /// <summary>Of a point's rate, without what the shares leave uncertain.</summary>
    public double VarianceOf(StratifiedPoint point) =>
        Widening * shares.Select((share, stratum) => share * share * within[stratum] / point.Strata[stratum].Trials).Sum();

    /// <summary>How many independent yes-or-no outcomes would give a point's rate as precisely.</summary>
    public double EffectiveUnits(StratifiedPoint point) => binomial / VarianceOf(point);
}
