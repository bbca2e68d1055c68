namespace NbIotConformance.Papers.Comparisons;

/// <summary>A key that a case may sweep. Where it is not swept, it is a key under `setup`.</summary>
public sealed record Axis(string Name, string Label, double Lowest, double Highest, bool Whole = false)
{
    public static Axis Snr { get; } = new("snrDb", "SNR, dB", -30, 60);
}

/// <summary>The points at which a case measures, in rising order.</summary>
public sealed record Sweep(Axis Axis, IReadOnlyList<double> Points)
{
    public const int MostPoints = 64;

    public int Count => Points.Count;

    public static Sweep Read(Fields keys, IReadOnlyList<Axis> axes)
    {
        var section = keys.Section("sweep").Only(axes.Select(axis => axis.Name));
        if (axes.Where(axis => section.Has(axis.Name)).ToList() is not [var axis])
        {
            throw keys.Invalid("sweep", $"one key, {Wording.Or(axes.Select(known => known.Name))}, with a list of values");
        }

        var points = section.NumberList(axis.Name, axis.Lowest, axis.Highest);
        bool rising = points.Zip(points.Skip(1)).All(pair => pair.First < pair.Second);
        return points.Count is > 0 and <= MostPoints && rising && (!axis.Whole || points.All(double.IsInteger))
            ? new Sweep(axis, points)
            : throw section.Invalid(axis.Name, $"1 to {MostPoints} {(axis.Whole ? "whole " : "")}numbers in rising order");
    }

    /// <summary>The value of an axis at each point: the sweep's if it is swept, else the one under `setup`.</summary>
    public double[] ValuesOf(Axis axis, Fields setup, double? fallback = null)
    {
        if (axis.Name == Axis.Name)
        {
            return setup.Has(axis.Name) ? throw setup.Invalid(axis.Name, "either this key or the sweep of it, not both") : [.. Points];
        }

        double value = axis.Whole
            ? setup.Integer(axis.Name, (int)axis.Lowest, (int)axis.Highest, (int?)fallback)
            : setup.Number(axis.Name, axis.Lowest, axis.Highest, fallback);
        return [.. Enumerable.Repeat(value, Count)];
    }

    public override string ToString() => $"{Axis.Name} {new Interval(Points[0], Points[^1])}";
}
