using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Figures;
using OxyPlot;

namespace NbIotConformance.Reports.Charts;

/// <summary>The measured curves of one case, from one run or several, with the limit and the SNRs that matter.</summary>
internal static class CurveChart
{
    /// <summary>Null if no curve was measured.</summary>
    public static Chart? Draw(CaseResult result) => Draw([("Measured", result)]);

    /// <param name="runs">The same case in each run, or null where a run lacks it.</param>
    public static Chart? Draw(IReadOnlyList<(string Name, CaseResult? Result)> runs)
    {
        if (runs.FirstOrDefault(run => run.Result?.Margin?.Curve.Count > 0).Result is not { Margin: { } margin } first)
        {
            return null;
        }

        var view = new View(first.Checks.FirstOrDefault(check => check.Name == margin.Check));
        var curves = runs.Select(run => run.Result?.Margin?.Curve ?? []).ToList();
        var firm = curves.Select(FirmPoints).ToList();
        var lines = runs.Zip(firm, (run, points) => new PlotLine(run.Name, [.. points.Select(view.Point)]));
        var loose = curves.Zip(firm, (all, points) => (IReadOnlyList<PlotPoint>)[.. all.Except(points).Select(view.Point)]);

        // A far-off SNR would squeeze the curve into a sliver, so the axis's title alone gives it.
        var snrs = curves.SelectMany(curve => curve).Select(point => point.SnrDb).ToList();
        double reach = Math.Max(8, 2 * (snrs.Max() - snrs.Min()));
        var near = SnrGuides(first, alone: runs.Count == 1).ToLookup(guide => guide.Value > snrs.Min() - reach && guide.Value < snrs.Max() + reach);
        string axis = margin.InterfererDbm is null ? "SNR" : "C/I";
        string across = string.Concat(near[false].Select(guide => $". {guide.Label}, off the scale").Prepend($"{axis} (dB)"));
        string label = CheckText.Label(margin.Check) is { Length: > 0 } named ? named : "Value";
        var plot = new Plot($"{label} against {axis}", across, view.AxisLabel(label), view.Logarithmic, [.. lines]);
        return LineChart.Draw(plot, [.. view.Limit, .. near[true]], [.. loose]);
    }

    /// <summary>
    /// The points that the line and its band run through. A search leaves short looks between its long ones, and a line through all
    /// would zigzag by chance. The choice goes by trials alone, never by outcome, and the other points are still drawn.
    /// </summary>
    private static List<CurvePoint> FirmPoints(IReadOnlyList<CurvePoint> curve)
    {
        static bool Outweighs(CurvePoint firm, CurvePoint point) =>
            Math.Abs(firm.SnrDb - point.SnrDb) < (firm.Trials >= 4.0 * point.Trials ? 1.01 : 0.29);

        List<CurvePoint> kept = [];
        foreach (var point in curve.OrderByDescending(point => point.Trials).Where(point => !kept.Exists(firm => Outweighs(firm, point))))
        {
            kept.Add(point);
        }

        return [.. kept.OrderBy(point => point.SnrDb)];
    }

    private static IEnumerable<Guide> SnrGuides(CaseResult result, bool alone)
    {
        var margin = result.Margin!;
        if (alone)
        {
            yield return new($"Limit met at {NumberText.Db(margin.RequiredSnrDb)} dB", margin.RequiredSnrDb, true, Palette.Accent, LineStyle.DashDot);
        }

        if (margin.IdealSnrDb is double ideal)
        {
            yield return new($"Ideal receiver {NumberText.Db(ideal)} dB", ideal, true, Palette.Muted, LineStyle.Dot);
        }

        if ((margin.InterfererDbm is null ? result.SnrDb : Math.Round(margin.RequiredSnrDb + margin.Db, 1)) is double snr)
        {
            yield return new($"Tested at {NumberText.Snr(snr)} dB", snr, true, Palette.Ink, LineStyle.Solid);
        }
    }

    /// <summary>A limit near 0 or 100 % is legible only as an error rate on a logarithmic axis.</summary>
    private sealed class View(CheckResult? check)
    {
        private readonly bool shortfall = check is { Unit: "", Bound: Bound.AtLeast, Limit: >= 0.9 and < 1 };

        public bool Logarithmic => shortfall || check is { Unit: "", Bound: Bound.AtMost, Limit: > 0 and <= 0.1 };

        public Guide[] Limit =>
            check is null ? [] : [new($"Limit {CheckText.Limit(check)}", Height(check.Limit), false, Palette.Fail, LineStyle.Dash)];

        /// <summary>The band ends with the line, at the last point that has a place on the axis.</summary>
        public PlotPoint Point(CurvePoint point) => Logarithmic && Height(point.Value) <= 0
            ? new(point.SnrDb, 0)
            : new(point.SnrDb, Height(point.Value), Height(shortfall ? point.High : point.Low), Height(shortfall ? point.Low : point.High));

        public string AxisLabel(string label) =>
            shortfall ? $"Error rate (%) = 100 − {label}" : check is null ? label : $"{label} ({(check.Unit.Length == 0 ? "%" : check.Unit)})";

        private double Height(double value) => shortfall ? 100 * (1 - value) : check is { Unit: "" } ? 100 * value : value;
    }
}
