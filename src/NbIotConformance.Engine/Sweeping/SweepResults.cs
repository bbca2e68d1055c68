using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Sweeping;

/// <summary>Why a point took no more trials.</summary>
public enum PointStop
{
    /// <summary>Each of its rates had enough trials with an error.</summary>
    Errors,

    /// <summary>It reached the most trials, or the number that was asked for.</summary>
    Trials,

    Interrupted,

    /// <summary>The receiver broke. The point holds the trials before that.</summary>
    Broke,

    /// <summary>It is a point of a margin search, which chose its trials.</summary>
    Search,
}

/// <summary>One metric at one point.</summary>
public sealed record SweptPoint(double X, Measured Measured, long Trials, PointStop Stop);

/// <summary>One metric of one receiver or method, with its points in rising order.</summary>
public sealed record SweptCurve(string Receiver, Metric Metric, IReadOnlyList<SweptPoint> Points)
{
    /// <summary>Null if there is none, or if it changes along the sweep.</summary>
    public double? Limit { get; init; }

    /// <summary>True if the axis cannot change it, as the SNR cannot change noise alone. All its points are then the same trials.</summary>
    public bool IsConstant { get; init; }

    /// <summary>The closed form at the same points, where one is known.</summary>
    public IReadOnlyList<PlotPoint> Theory { get; init; } = [];

    /// <summary>Reads one curve from the meters of its points, each with its trials.</summary>
    public static SweptCurve Read(string receiver, IReadOnlyList<(double X, Meter Meter, Tally Tally, PointStop Stop)> meters)
    {
        var (points, theory) = (new List<SweptPoint>(), new List<PlotPoint>());
        foreach (var (x, meter, tally, stop) in meters.OrderBy(point => point.X))
        {
            if (tally.Trials > 0 && meter.Read(tally) is { } measured)
            {
                points.Add(new SweptPoint(x, measured, tally.Trials, stop));
            }

            if (meter.Theory is { } known)
            {
                theory.Add(new PlotPoint(x, known));
            }
        }

        double? limit = meters.Select(point => point.Meter.Limit).Distinct().ToList() is [var only] ? only : null;
        return new SweptCurve(receiver, meters[0].Meter.Metric, points) { Limit = limit, Theory = theory };
    }

    /// <summary>The measured lines of one metric, and then their closed forms.</summary>
    public static IReadOnlyList<PlotLine> LinesOf(IReadOnlyList<SweptCurve> curves)
    {
        static PlotPoint Place(SweptPoint point) => new(point.X, point.Measured.Value, point.Measured.Low, point.Measured.High);
        var measured = curves.Select(curve => new PlotLine(curve.Receiver, [.. curve.Points.Select(Place)]));
        var known = curves.Where(curve => curve.Theory.Count > 0)
            .Select(curve => new PlotLine($"{curve.Receiver}, in theory", curve.Theory, Theory: true));
        return [.. measured, .. known];
    }
}

/// <summary>The curves of one case. The first is of the check that its margin would be found on.</summary>
public sealed record SweptCase(string Id, string Conditions, Axis Axis, IReadOnlyList<SweptCurve> Curves)
{
    /// <summary>Where the case itself lies on the axis.</summary>
    public double? OwnX { get; init; }

    /// <summary>The SNR at which an ideal receiver meets the first limit. Null unless the axis is the SNR of the case as it was written.</summary>
    public double? IdealSnrDb { get; init; }

    /// <summary>What was not measured and why, and what a reader must know to weigh the curves.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public bool HasPoints => Curves.Any(curve => curve.Points.Count > 0);
}

/// <summary>All that a sweep measured.</summary>
public sealed record SweepResults(long Seed, IReadOnlyList<(string Name, ReceiverDescription Description)> Receivers, IReadOnlyList<SweptCase> Cases)
{
    public bool ReceiverBroke { get; init; }

    public bool WasInterrupted { get; init; }

    public bool HasPoints => Cases.Any(swept => swept.HasPoints);
}
