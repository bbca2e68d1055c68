using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Margins;

/// <summary>A crossing, or why there is none.</summary>
public sealed record SearchOutcome(Crossing? Crossing, string? Reason)
{
    public MeasuredCurve? Curve { get; init; }

    /// <inheritdoc cref="Margin.FittedDb"/>
    public IReadOnlyList<double>? FittedDb { get; init; }

    /// <summary>True if there was no search because a noise-only check is still open, which shows no fault in the receiver.</summary>
    public bool IsUndecided { get; init; }

    public Margin? ToMargin(double snrDb, double? idealSnrDb) => Crossing is not { } crossing ? null : new Margin
    {
        RequiredSnrDb = Math.Round(crossing.SnrDb, 3),
        Db = Math.Round(snrDb - crossing.SnrDb, 3),
        LowDb = Math.Round(snrDb - crossing.HighDb, 3),
        HighDb = Math.Round(snrDb - crossing.LowDb, 3),
        IdealSnrDb = idealSnrDb,
        Check = Curve!.CheckName,
        Curve = Curve.Points(),
        FittedDb = FittedDb,
        SpotChecks = Curve.SpotChecks(),
    };
}
