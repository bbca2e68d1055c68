using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>The point on a <see cref="MarginAxis"/> at which an error rate equals its limit, with a 95 % interval.</summary>
public readonly record struct Crossing(double AxisDb, double LowDb, double HighDb)
{
    public double WidthDb => HighDb - LowDb;

    public double StandardErrorDb => WidthDb / (2 * CrossingFit.Z95);

    /// <summary>Null unless both are known, and close enough to stand for an interval.</summary>
    public static Crossing? Between(double? failsDb, double? passesDb) =>
        (failsDb, passesDb) is (double low, double high) && high - low <= MarginSearch.WidestIntervalDb / 2 ? new((low + high) / 2, low, high) : null;
}

/// <summary>A straight line through the log-odds of an error against level, fitted by quasi-likelihood to points near the crossing.</summary>
public sealed class CrossingFit
{
    public const double Z95 = 1.96;

    // A tenth of an error at the limit's own rate, added to each point, keeps the line finite when a point has none or only errors.
    private const double PriorErrors = 0.1;

    private readonly double centreDb;
    private readonly double limitLogOdds;
    private readonly Vector<double> line = Vector<double>.Build.Dense(2);
    private readonly Matrix<double> covariance = Matrix<double>.Build.Dense(2, 2);

    /// <param name="points">Each with its error rate, and the number of independent yes-or-no outcomes that it is worth.</param>
    /// <param name="allowedRate">The limit.</param>
    /// <param name="commonVariance">Of an error in log-odds that all points share.</param>
    public CrossingFit(IReadOnlyList<(double AxisDb, double Rate, double Units)> points, double allowedRate, double commonVariance = 0)
    {
        (centreDb, limitLogOdds) = (points.Average(point => point.AxisDb), SpecialFunctions.Logit(allowedRate));
        EffectiveErrors = points.Sum(point => point.Units * Math.Min(point.Rate, 1 - point.Rate));

        // Newton's method, with its steps limited so that it cannot overshoot from a flat start.
        for (int step = 0; step < 100; step++)
        {
            var score = Vector<double>.Build.Dense(2);
            var information = Matrix<double>.Build.DenseDiagonal(2, 1e-9);
            foreach (var (axisDb, rate, worth) in points)
            {
                var x = Vector<double>.Build.Dense([1, axisDb - centreDb]);
                double fitted = RateAt(axisDb);
                double units = worth + (PriorErrors / allowedRate);
                score += x * ((rate * worth) + PriorErrors - (units * fitted));
                information += x.OuterProduct(x) * (units * fitted * (1 - fitted));
            }

            covariance = information.Inverse();
            var change = covariance * score;
            double largest = points.Max(point => Math.Abs(change[0] + (change[1] * (point.AxisDb - centreDb))));
            line += change / Math.Max(1, largest);
            if (largest < 1e-8)
            {
                break;
            }
        }

        covariance[0, 0] += commonVariance;
    }

    /// <summary>How many independent errors the fit rests on.</summary>
    public double EffectiveErrors { get; }

    /// <summary>The fall in log-odds per dB.</summary>
    public double SteepnessPerDb => -line[1];

    /// <summary>The steepness in units of its own standard error.</summary>
    public double SteepnessSigmas => -line[1] / Math.Sqrt(covariance[1, 1]);

    /// <summary>How many standard errors the mean log-odds of the points lies above the limit's.</summary>
    public double ExcessSigmas => line[0] / Math.Sqrt(covariance[0, 0]);

    /// <summary>Fieller's interval. Null until the error rate is clearly falling.</summary>
    public Crossing? Crossing
    {
        get
        {
            const double Z2 = Z95 * Z95;
            double a = (line[1] * line[1]) - (Z2 * covariance[1, 1]);
            double b = (line[0] * line[1]) - (Z2 * covariance[0, 1]);
            double c = (line[0] * line[0]) - (Z2 * covariance[0, 0]);
            double root = Math.Sqrt((b * b) - (a * c));
            return line[1] < 0 && a > 0 && root >= 0
                ? new Crossing(centreDb - (line[0] / line[1]), centreDb + ((-b - root) / a), centreDb + ((-b + root) / a))
                : null;
        }
    }

    /// <summary>For plain trials. Errors that cluster within a trial widen the interval by their measured dispersion.</summary>
    public static CrossingFit OfPlainTrials(IReadOnlyList<(double AxisDb, ErrorRate Rate)> points, double allowedRate)
    {
        double binomialVariance = points.Sum(point => point.Rate.Units * point.Rate.Value * (1 - point.Rate.Value));
        double dispersion = binomialVariance > 0 ? Math.Max(1, points.Sum(point => point.Rate.ResidualVariance) / binomialVariance) : 1;
        return new CrossingFit([.. points.Select(point => (point.AxisDb, point.Rate.Value, point.Rate.Units / dispersion))], allowedRate);
    }

    /// <summary>The error rate on the line.</summary>
    public double RateAt(double axisDb) => SpecialFunctions.Logistic(limitLogOdds + line[0] + (line[1] * (axisDb - centreDb)));
}
