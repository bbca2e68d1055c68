namespace NbIotConformance.Engine.Results;

/// <summary>What a kind of case shows beside its checks, in forms that a report can draw without knowing the kind.</summary>
public sealed record CaseDetails
{
    /// <summary>Such as the three kinds of miss, or timing bias and spread.</summary>
    public IReadOnlyList<Quantity> Quantities { get; init; } = [];

    /// <summary>Such as timing errors, or the transmission on which a block was delivered.</summary>
    public IReadOnlyList<Histogram> Histograms { get; init; } = [];

    /// <summary>Such as a CCDF, or a paper's figure redrawn.</summary>
    public IReadOnlyList<Plot> Plots { get; init; } = [];

    public IReadOnlyList<Claim> Claims { get; init; } = [];

    /// <summary>What the errors of a failing case look like, one sentence each.</summary>
    public IReadOnlyList<string> Diagnoses { get; init; } = [];

    /// <summary>What a reader must know to weigh the result, one sentence each.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <param name="Name">A key for scripts, such as "timingBiasUs".</param>
/// <param name="Label">The same for people.</param>
/// <param name="Value">Finite.</param>
/// <param name="Unit">Empty for a count or a proportion.</param>
/// <param name="Low">The lower end of its 95 % interval, if it has one.</param>
/// <param name="High">The upper end.</param>
public sealed record Quantity(string Name, string Label, double Value, string Unit = "", double? Low = null, double? High = null);

public sealed record Histogram(string Title, string AxisLabel, IReadOnlyList<Bar> Bars);

/// <param name="Label">A bin's centre or a category.</param>
/// <param name="Count">Its height.</param>
/// <param name="Failing">Whether what falls in it counts as an error.</param>
public sealed record Bar(string Label, long Count, bool Failing = false);

public sealed record Plot(string Title, string XLabel, string YLabel, bool LogY, IReadOnlyList<PlotLine> Lines);

/// <param name="Label">Its entry in the legend.</param>
/// <param name="Points">In drawing order.</param>
/// <param name="Theory">A closed form or a bound, drawn without markers.</param>
public sealed record PlotLine(string Label, IReadOnlyList<PlotPoint> Points, bool Theory = false);

public sealed record PlotPoint(double X, double Y, double? Low = null, double? High = null);

/// <summary>A paper's figure beside the measured one, with its 95 % interval. A claim never decides a verdict.</summary>
public sealed record Claim(
    string Text, double Claimed, double? Measured, double? Low, double? High, string Unit, ClaimStatus Status, string? Cause = null)
{
    /// <summary>
    /// The reading under which it was measured, if the paper does not state it. Such a claim is counted apart from the paper's own.
    /// </summary>
    public string? Hypothesis { get; init; }
}

public enum ClaimStatus
{
    /// <summary>The whole interval meets the claim.</summary>
    Reproduced,

    /// <summary>None of the interval does.</summary>
    NotReproduced,

    /// <summary>Not reproduced, and the claim lies beyond a physical bound.</summary>
    PastBound,

    /// <summary>Part of the interval meets the claim, or there is no interval.</summary>
    Undecided,

    /// <summary>What was measured is not the paper's method.</summary>
    NotTested,
}
