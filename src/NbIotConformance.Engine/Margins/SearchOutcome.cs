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

    /// <summary>True if the limit is met even beside the strongest interferer that can be made.</summary>
    public bool IsOverRange { get; init; }

    /// <summary>The wanted level, if the search moved an interferer's level and not the SNR.</summary>
    public double? WantedDbm { get; init; }

    /// <param name="snrDb">Where the case itself lies on the axis of the search.</param>
    /// <param name="idealSnrDb">What an ideal receiver needs, if that is known.</param>
    public Margin? ToMargin(double snrDb, double? idealSnrDb) => Crossing is not { } crossing ? null : new Margin
    {
        InterfererDbm = WantedDbm is { } wantedDbm ? Math.Round(wantedDbm - crossing.SnrDb, 3) : null,
        RequiredSnrDb = Math.Round(crossing.SnrDb, 3),
        Db = Math.Round(snrDb - crossing.SnrDb, 3),
        LowDb = Math.Round(snrDb - crossing.HighDb, 3),
        HighDb = Math.Round(snrDb - crossing.LowDb, 3),
        IdealSnrDb = idealSnrDb,
        Check = Curve!.Check.Name,
        Curve = Curve.ToCurvePoints(),
        Record = CurvePacking.Pack(Curve),
        FittedDb = FittedDb,
        ClippedTrials = Curve.ClippedTrials is > 0 and var clipped ? clipped : null,
        SpotChecks = Curve.SpotChecks(),
    };
}
