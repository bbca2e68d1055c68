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

    /// <summary>Every trial of the search, which the gate sends again. Null in earlier results, whose points hold counts.</summary>
    public SearchRecord? Record { get; init; }
}

/// <summary>Which trials a margin search ran, and how each fared.</summary>
/// <param name="Draws">How many rated channels fell into each stratum, weakest first. A stratum weighs by its share of them.</param>
/// <param name="Outcomes">
/// Base64 of zlib of unsigned LEB128 numbers. For each point of the curve, and in it for each stratum: the count of trials,
/// the steps from 0 to each trial's number, the errors of each, and the units of each.
/// </param>
public sealed record SearchRecord(IReadOnlyList<long> Draws, string Outcomes);

/// <summary>A check's value at one SNR, with its 95 % interval.</summary>
public sealed record CurvePoint(double SnrDb, double Value, double Low, double High, long Trials)
{
    /// <summary>The check's histogram, as in <see cref="SeriesEvidence.Counts"/>, where the margin has no record.</summary>
    public long[][]? Counts { get; init; }
}
