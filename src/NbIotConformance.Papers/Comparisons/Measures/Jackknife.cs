using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Papers.Comparisons.Measures;

/// <summary>One metric of one method at one point.</summary>
public readonly record struct Cell(Metric Metric, int Method, int Point);

/// <summary>The mean of each cell over some of the trials.</summary>
public delegate double Means(Cell cell);

/// <summary>Intervals on any smooth function of the means, from how it moves when each batch of trials is left out in turn.</summary>
public sealed class Jackknife(long[] batchSizes, Func<Cell, int, double> sumOf)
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
