using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>The case key `sweep` of a comparison. An axis that is not swept is a key under `setup`.</summary>
internal static class SweepKeys
{
    // Every point is part of every trial, and of the counts in results.json.
    private const int MostPoints = 64;

    /// <summary>The SNRs that the papers' links are made for.</summary>
    public static Axis Snr { get; } = Axis.Snr with { Lowest = -30, Highest = 60 };

    public static Sweep Read(Fields keys, IReadOnlyList<Axis> axes)
    {
        var section = keys.Section("sweep").Only(axes.Select(axis => axis.Name));
        if (axes.Where(axis => section.Has(axis.Name)).ToList() is not [var axis])
        {
            throw keys.Invalid("sweep", $"one key, {Wording.Or(axes.Select(known => known.Name))}, with a list of values");
        }

        var points = section.NumberList(axis.Name, axis.Lowest, axis.Highest);
        bool rising = points.Zip(points.Skip(1)).All(pair => pair.First < pair.Second);
        return points.Count is > 0 and <= MostPoints && rising && points.All(axis.Allows)
            ? new Sweep(axis, points)
            : throw section.Invalid(axis.Name, $"1 to {MostPoints} {(axis.Whole ? "whole " : "")}numbers in rising order");
    }

    /// <summary>The value of an axis at each point: the sweep's if it is swept, else the one under `setup`.</summary>
    public static double[] ValuesOf(this Sweep sweep, Axis axis, Fields setup, double? fallback = null)
    {
        if (axis.Name == sweep.Axis.Name)
        {
            return setup.Has(axis.Name) ? throw setup.Invalid(axis.Name, "either this key or the sweep of it, not both") : [.. sweep.Points];
        }

        double value = axis.Whole
            ? setup.Integer(axis.Name, (int)axis.Lowest, (int)axis.Highest, (int?)fallback)
            : setup.Number(axis.Name, axis.Lowest, axis.Highest, fallback);
        return [.. Enumerable.Repeat(value, sweep.Count)];
    }
}
