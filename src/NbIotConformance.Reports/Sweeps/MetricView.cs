using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Reports.Sweeps;

/// <summary>The curves of one metric, as they are drawn and put into words.</summary>
/// <param name="Curves">One for each receiver or method, also one without points, so that each keeps its colour in every chart.</param>
public sealed record MetricView(IReadOnlyList<SweptCurve> Curves)
{
    public string Label => CheckText.Label(Metric.Label);

    /// <summary>An error rate is legible only on a logarithmic axis.</summary>
    public bool IsLogarithmic => IsShortfall || Metric is { Scale: MetricScale.Proportion, HigherIsBetter: false };

    public string Title => IsShortfall ? $"Missed {Label.ToLowerInvariant()}" : IsPercent ? $"{Label}, %" : WithUnit(Label, ",");

    /// <summary>The lines, at the heights at which they are drawn.</summary>
    public IReadOnlyList<PlotLine> Lines =>
        [.. SweptCurve.LinesOf(Curves).Select(line => line with { Points = [.. line.Points.Select(Drawn)] })];

    /// <summary>Where the limit is drawn.</summary>
    public double? LimitHeight => Limit is { } limit ? Height(limit) : null;

    internal bool IsConstant => Curves.All(curve => curve.IsConstant || curve.Points.Count == 0);

    internal double? Limit => Curves[0].Limit;

    private Metric Metric => Curves[0].Metric;

    private bool IsShortfall => Metric is { Scale: MetricScale.Proportion, HigherIsBetter: true } && Limit >= 0.9;

    private bool IsPercent => Metric.Scale == MetricScale.Proportion && !IsLogarithmic;

    /// <summary>Those that have any point.</summary>
    public static IReadOnlyList<MetricView> AllOf(SweptCase swept) =>
    [
        .. swept.Curves.GroupBy(curve => curve.Metric.Name).Where(curves => curves.Any(curve => curve.Points.Count > 0))
            .Select(curves => new MetricView([.. curves])),
    ];

    /// <summary>"89.7 % (88.1 to 91.2)", with the digits that the interval's width warrants. Rounding never narrows it.</summary>
    public string Describe(Measured measured)
    {
        bool isProportion = Metric.Scale == MetricScale.Proportion;
        double scale = isProportion ? 100 : 1, value = scale * measured.Value;
        int decimals = measured.High - measured.Low is > 0 and double width
            ? NumberText.DecimalsFor(scale * width, 2)
            : NumberText.DecimalsFor(value, 3);

        // One error in many trials must not be rounded away.
        decimals = Math.Max(decimals, isProportion ? NumberText.DecimalsFor(Math.Min(value, Math.Round(100 - value, 10)), 1) : 0);
        string shown = isProportion ? $"{NumberText.Decimals(value, decimals)} %" : WithUnit(NumberText.Decimals(value, decimals), "");
        string low = Rounded(scale * measured.Low, decimals, MidpointRounding.ToNegativeInfinity);
        string high = Rounded(scale * measured.High, decimals, MidpointRounding.ToPositiveInfinity);
        return measured is { Low: null, High: null } ? shown : $"{shown} ({low} to {high})";
    }

    /// <summary>In the terms of the chart's axis.</summary>
    internal string DescribeLimit() => Metric.Scale == MetricScale.Proportion
        ? $"{Numbers.Show(100 * (IsShortfall ? 1 - Limit!.Value : Limit!.Value))} %"
        : WithUnit(Numbers.Show(Limit!.Value), "");

    private static string Rounded(double? number, int decimals, MidpointRounding rounding)
    {
        double scale = Math.Pow(10, decimals);
        return number is { } value ? NumberText.Decimals(Math.Round(Math.Round(value * scale, 6), rounding) / scale, decimals) : NumberText.None;
    }

    private string WithUnit(string text, string mark) => Metric.ShownUnit == "" ? text : $"{text}{mark} {Metric.ShownUnit}";

    private double Height(double value) => IsShortfall ? Math.Round(1 - value, 12) : IsPercent ? 100 * value : value;

    // A point without errors keeps its band, which shows how little its trials may prove.
    private PlotPoint Drawn(PlotPoint point)
    {
        double? low = point.Low is { } lowest ? Height(lowest) : null, high = point.High is { } highest ? Height(highest) : null;
        return new PlotPoint(point.X, Height(point.Y), IsShortfall ? high : low, IsShortfall ? low : high);
    }
}
