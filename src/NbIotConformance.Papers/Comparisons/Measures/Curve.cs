using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Papers.Comparisons.Measures;

/// <summary>A metric along the sweep, measured for one method or given by a closed form.</summary>
internal sealed record Curve(Metric Metric, IReadOnlyList<int> Methods, Func<Means, int, double> At)
{
    /// <summary>Turns a rise of the metric into an improvement.</summary>
    public int Sign => Metric.HigherIsBetter ? 1 : -1;

    public static Curve Measured(Metric metric, int method) => new(metric, [method], (means, point) => means(new Cell(metric, method, point)));

    public static Curve Known(Metric metric, Func<int, double> theory) => new(metric, [], (_, point) => theory(point));

    public Curve HeldAt(int point) => this with { At = (means, _) => At(means, point) };

    public double Mean(Means means, IReadOnlyList<int> points) => points.Average(point => At(means, point));

    /// <summary>Where the curve passes a level for the last time, from worse to better; NaN if the sweep does not hold that place.</summary>
    public double Crossing(Means means, Sweep sweep, double level)
    {
        int worse = Enumerable.Range(0, sweep.Count).LastOrDefault(point => Sign * (Metric.Show(At(means, point)) - level) < 0, -1);
        if (worse < 0 || worse == sweep.Count - 1)
        {
            return double.NaN;
        }

        // Error rates fall about exponentially, so their logarithm is the straighter line.
        double from = Metric.Show(At(means, worse)), to = Metric.Show(At(means, worse + 1));
        double part = Metric is { Scale: MetricScale.Proportion, HigherIsBetter: false } && to > 0
            ? Math.Log(level / from) / Math.Log(to / from)
            : (level - from) / (to - from);
        return double.Lerp(sweep.Points[worse], sweep.Points[worse + 1], part);
    }
}
