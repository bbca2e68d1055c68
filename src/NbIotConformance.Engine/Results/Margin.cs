namespace NbIotConformance.Engine.Results;

/// <summary>Where a case's limit is just met.</summary>
public sealed record Margin
{
    public required double RequiredSnrDb { get; init; }

    /// <summary>The case's SNR less <see cref="RequiredSnrDb"/>: positive is room to spare.</summary>
    public required double Db { get; init; }

    /// <summary>The lower end of the 95 % interval on <see cref="Db"/>.</summary>
    public required double LowDb { get; init; }

    public required double HighDb { get; init; }

    /// <summary>What an ideal receiver needs, where that is known.</summary>
    public double? IdealSnrDb { get; init; }

    /// <summary>
    /// In a case with a blocker, the interferer's level at which the limit is just met. The search has then moved that level,
    /// so the margin is in dB of it, and every SNR of the margin and its curve is the wanted level less the interferer's.
    /// </summary>
    public double? InterfererDbm { get; init; }

    /// <summary>The check whose value the curve shows.</summary>
    public string Check { get; init; } = "";

    /// <summary>The measured points, in rising SNR.</summary>
    public IReadOnlyList<CurvePoint> Curve { get; init; } = [];

    /// <summary>The lowest and highest SNR of the points that the line was fitted to. Null for a curve too steep for a line.</summary>
    public IReadOnlyList<double>? FittedDb { get; init; }

    /// <summary>The trials of the search in which the receiver's front end clipped. Null if there were none.</summary>
    public long? ClippedTrials { get; init; }

    /// <summary>As in <see cref="SeriesEvidence.SpotChecks"/>, of the point with the most trials. So near the limit, a small change shows.</summary>
    public long[][]? SpotChecks { get; init; }
}

/// <summary>A check's value at one SNR, with its 95 % interval.</summary>
public sealed record CurvePoint(double SnrDb, double Value, double Low, double High, long Trials)
{
    /// <summary>The check's histogram, as in <see cref="SeriesEvidence.Counts"/>.</summary>
    public long[][]? Counts { get; init; }
}

/// <summary>A case beside the same case in an earlier results file.</summary>
public sealed record BaselineComparison
{
    public required BaselineOutcome Outcome { get; init; }

    /// <summary>The outcome as a sentence.</summary>
    public required string Text { get; init; }

    /// <summary>Today's margin less the baseline's: negative is a loss.</summary>
    public double? ChangeDb { get; init; }

    /// <summary>The lower end of the 95 % interval on <see cref="ChangeDb"/>.</summary>
    public double? LowDb { get; init; }

    public double? HighDb { get; init; }

    /// <summary>The SNR that the baseline needed.</summary>
    public double? BaselineSnrDb { get; init; }

    /// <summary>Today's margin as the gate measured it, only as finely as its decision needed.</summary>
    public Margin? Measured { get; init; }
}

public enum BaselineOutcome
{
    /// <summary>No change beyond chance.</summary>
    Unchanged,
    Gained,

    /// <summary>Worse beyond chance, but not clearly by more than the tolerance.</summary>
    Lost,

    /// <summary>Worse by more than the tolerance, or it no longer runs. The case fails.</summary>
    Regressed,

    /// <summary>The case is new or differs from the baseline's, or one side has no margin. It is then inconclusive at best.</summary>
    NotCompared,
}
