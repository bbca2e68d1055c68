using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons.Measures;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>Where a trial writes its results. What it leaves out counts as 0.</summary>
public readonly struct Scores(ScoreSheet sheet, Bench bench)
{
    /// <summary>Scores the method and the point of these indexes.</summary>
    public void Add(Metric metric, int method, int point, double value) => sheet.Add(bench.Tally, bench.Number, metric, method, point, value);
}

/// <summary>
/// How a comparison lies in a tally. Trials are dealt into batches by their number, and each batch sums each metric, method and point.
/// Batches are independent and keep the pairing, which is all that an interval on any function of the means needs.
/// </summary>
public sealed class ScoreSheet(IReadOnlyList<Metric> metrics, IReadOnlyList<Method> methods)
{
    public const int Batches = 20;

    /// <summary>With <see cref="Largest"/>, it keeps a batch's sum within 64 bits.</summary>
    public const int MostTrials = 1_000_000;

    private const double Resolution = 1e-9, Largest = 1e5;
    private const string BatchSizes = "batches", Unusable = "unusable";

    // One key holds a point and a batch, in a form that people can read in results.json.
    private const int PointPlace = 100;

    private readonly Dictionary<string, string[]> names =
        metrics.ToDictionary(metric => metric.Name, metric => methods.Select(method => $"{metric.Name} of {method.Name}").ToArray());

    public static void CountTrial(Bench bench) => bench.Tally.Add(BatchSizes, bench.Number % Batches);

    /// <summary>Whether a method ever gave a score that is not a number, or is absurdly large.</summary>
    public static bool IsBroken(Tally tally, int method) => tally.Count(Unusable, method) > 0;

    public void Add(Tally tally, long trial, Metric metric, int method, int point, double value)
    {
        if (!(Math.Abs(value) <= Largest))
        {
            tally.Add(Unusable, method);
        }
        else if (value != 0)
        {
            tally.AddReal(names[metric.Name][method], value, Resolution, (point * PointPlace) + (trial % Batches));
        }
    }

    public Jackknife Read(Tally tally) => new(
        [.. Enumerable.Range(0, Batches).Select(batch => tally.Count(BatchSizes, batch))],
        (cell, batch) => tally.Real(names[cell.Metric.Name][cell.Method], Resolution, (cell.Point * PointPlace) + batch));
}
