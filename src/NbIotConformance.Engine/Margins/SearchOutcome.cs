using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Margins;

/// <summary>A crossing, or why there is none.</summary>
public sealed record SearchOutcome(Crossing? Crossing, string? Reason)
{
    public StratifiedCurve? Curve { get; init; }

    /// <inheritdoc cref="Margin.FittedDb"/>
    public IReadOnlyList<double>? FittedDb { get; init; }

    /// <summary>True if the lack of a crossing shows no fault in the receiver, as when a noise-only check is still open.</summary>
    public bool IsUndecided { get; init; }

    /// <summary>True if the error rate stays near its limit over many dB. Another search may then find a crossing by luck.</summary>
    public bool IsTooFlat { get; init; }

    /// <summary>True if the limit is met even beside the strongest interferer that can be made.</summary>
    public bool IsOverRange { get; init; }

    /// <summary>The points that were measured, if they give no crossing.</summary>
    public List<CurvePoint>? CurveWithoutCrossing() => Crossing is null ? Curve?.ToCurvePoints() : null;

    public Margin? ToMargin(MarginAxis axis, double? idealSnrDb) => Crossing is not { } crossing ? null : new Margin
    {
        InterfererDbm = axis.WantedDbm is { } wantedDbm ? Math.Round(wantedDbm - crossing.AxisDb, 3) : null,
        RequiredSnrDb = Math.Round(crossing.AxisDb, 3),
        Db = Math.Round(axis.OriginDb - crossing.AxisDb, 3),
        LowDb = Math.Round(axis.OriginDb - crossing.HighDb, 3),
        HighDb = Math.Round(axis.OriginDb - crossing.LowDb, 3),
        IdealSnrDb = idealSnrDb,
        Check = Curve!.Check.Name,
        Curve = Curve.ToCurvePoints(),
        Record = CurvePacking.Pack(Curve),
        FittedDb = FittedDb,
        ClippedTrials = Curve.ClippedTrials is > 0 and var clipped ? clipped : null,
        SpotChecks = Curve.SpotChecks(),
    };
}
