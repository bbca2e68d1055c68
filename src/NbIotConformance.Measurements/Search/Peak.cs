namespace NbIotConformance.Measurements.Search;

/// <summary>Finds the top of a smooth function.</summary>
internal static class Peak
{
    /// <summary>Fits a parabola at each step in turn, and moves by at most that step.</summary>
    public static double Near(double start, Func<double, double> value, params ReadOnlySpan<double> steps)
    {
        double place = start;
        foreach (double step in steps)
        {
            place += step * Offset(value(place - step), value(place), value(place + step));
        }

        return place;
    }

    /// <summary>From -1 to 1: where the top lies among three values at equal distances.</summary>
    public static double Offset(double before, double middle, double after)
    {
        double curvature = before - (2 * middle) + after;
        return curvature < 0 ? Math.Clamp((before - after) / (2 * curvature), -1, 1) : after > before ? 1 : before > after ? -1 : 0;
    }
}
