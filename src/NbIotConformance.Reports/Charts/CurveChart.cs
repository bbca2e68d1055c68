using NbIotConformance.Reports.Model;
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

        var check = first.Checks.FirstOrDefault(check => check.Name == margin.Check);
        var view = new View(check);
        var lines = runs.Select(run => new PlotLine(run.Name, [.. (run.Result?.Margin?.Curve ?? []).Select(view.Point)])).ToList();
        List<Guide> guides = check is null ? [] : [new($"Limit {CheckText.Limit(check)}", view.Height(check.Limit), false, Palette.Fail, LineStyle.Dash)];
        if (runs.Count == 1)
        {
            guides.Add(Snr("Limit met at", margin.RequiredSnrDb, NumberText.Db, Palette.Accent, LineStyle.DashDot));
        }

        // A far-off SNR would squeeze the curve into a sliver, so the label alone gives it.
        var snrs = lines.SelectMany(line => line.Points).Select(point => point.X).ToList();
        double reach = Math.Max(8, 2 * (snrs.Max() - snrs.Min()));
        Guide?[] marks =
        [
            margin.IdealSnrDb is double ideal ? Snr("Ideal receiver", ideal, NumberText.Db, Palette.Muted, LineStyle.Dot) : null,
            first.SnrDb is double snr ? Snr("Tested at", snr, NumberText.Snr, Palette.Ink, LineStyle.Solid) : null,
        ];
        var near = marks.OfType<Guide>().ToLookup(guide => guide.Value > snrs.Min() - reach && guide.Value < snrs.Max() + reach);
        string label = CheckText.Label(margin.Check) is { Length: > 0 } named ? named : "Value";
        string across = string.Concat(near[false].Select(guide => $". {guide.Label}, off the scale").Prepend("SNR (dB)"));
        return LineChart.Draw(new Plot($"{label} against SNR", across, view.AxisLabel(label), view.Logarithmic, lines), [.. guides, .. near[true]]);
    }

    private static Guide Snr(string label, double db, Func<double, string> format, OxyColor colour, LineStyle style) =>
        new($"{label} {format(db)} dB", db, true, colour, style);

    /// <summary>A limit near 0 or 100 % is legible only as an error rate on a logarithmic axis.</summary>
    private sealed class View(CheckResult? check)
    {
        private readonly bool shortfall = check is { Unit: "", Bound: Bound.AtLeast, Limit: >= 0.9 and < 1 };

        public bool Logarithmic => shortfall || check is { Unit: "", Bound: Bound.AtMost, Limit: > 0 and <= 0.1 };

        public double Height(double value) => shortfall ? 100 * (1 - value) : check is { Unit: "" } ? 100 * value : value;

        public PlotPoint Point(CurvePoint point) =>
            new(point.SnrDb, Height(point.Value), Height(shortfall ? point.High : point.Low), Height(shortfall ? point.Low : point.High));

        public string AxisLabel(string label) =>
            shortfall ? $"Error rate (%) = 100 − {label}" : check is null ? label : $"{label} ({(check.Unit.Length == 0 ? "%" : check.Unit)})";
    }
}
