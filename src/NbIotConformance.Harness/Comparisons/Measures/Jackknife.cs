using MathNet.Numerics.Distributions;

namespace NbIotConformance.Harness.Comparisons.Measures;

/// <summary>One metric of one method at one point.</summary>
internal readonly record struct Cell(Metric Metric, int Method, int Point);

/// <summary>The mean of each cell over some of the trials.</summary>
internal delegate double Means(Cell cell);

/// <summary>Intervals on any smooth function of the means, from how it moves when each batch of trials is left out in turn.</summary>
internal sealed class Jackknife(long[] batchSizes, Func<Cell, int, double> sumOf)
{
    private readonly Dictionary<Cell, (double Total, double[] Batches)> sums = [];

    public long Trials { get; } = batchSizes.Sum();

    /// <summary>Null if the function has no finite value.</summary>
    public Estimate? Of(Func<Means, double> function)
    {
        double value = Trials == 0 ? double.NaN : function(cell => Sums(cell).Total / Trials);
        if (!double.IsFinite(value))
        {
            return null;
        }

        double[] without =
        [
            .. Enumerable.Range(0, batchSizes.Length).Where(batch => batchSizes[batch] > 0)
                .Select(batch => function(cell => (Sums(cell).Total - Sums(cell).Batches[batch]) / (Trials - batchSizes[batch]))),
        ];
        double centre = without.Average();
        double error = Math.Sqrt(without.Sum(part => Math.Pow(part - centre, 2)) * (without.Length - 1) / without.Length);

        // The spread of a handful of trials says too little to rest a verdict on.
        bool usable = without.Length == batchSizes.Length && double.IsFinite(error);
        return new Estimate(value, usable ? error : double.PositiveInfinity, batchSizes.Length - 1);
    }

    private (double Total, double[] Batches) Sums(Cell cell)
    {
        if (!sums.TryGetValue(cell, out var known))
        {
            double[] batches = [.. Enumerable.Range(0, batchSizes.Length).Select(batch => sumOf(cell, batch))];
            sums[cell] = known = (batches.Sum(), batches);
        }

        return known;
    }
}

/// <summary>A value with its standard error, which is infinite where the trials do not give one.</summary>
internal sealed record Estimate(double Value, double StandardError, int DegreesOfFreedom)
{
    /// <summary>Each end of a two-sided 95 % interval.</summary>
    public const double ShownRisk = 0.025;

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
