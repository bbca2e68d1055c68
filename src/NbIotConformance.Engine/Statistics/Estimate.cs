using MathNet.Numerics.Distributions;

namespace NbIotConformance.Engine.Statistics;

/// <summary>A value with its standard error, which is infinite where the trials do not give one.</summary>
public sealed record Estimate(double Value, double StandardError, int DegreesOfFreedom)
{
    /// <summary>
    /// How far one more trial with an error could move the value. What never happened in n trials may still have a chance of
    /// ln(1 / risk) / n, so a rate with few errors, or none, keeps an interval at least that many steps wide.
    /// </summary>
    public double Step { get; init; }

    /// <summary>How far the truth lies to one side of the value, at most, with this risk.</summary>
    public double Reach(double risk) => double.Hypot(StandardError * StudentT.InvCDF(0, 1, DegreesOfFreedom, 1 - risk), Step * Math.Log(risk));

    /// <summary>Rounded so that results files stay short; null if it is not finite.</summary>
    public static double? Tidy(double value) => double.IsFinite(value) ? Math.Round(value, 9) + 0.0 : null;
}
