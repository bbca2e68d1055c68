using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Figures;
using OxyPlot;

namespace NbIotConformance.Reports.Charts;

/// <summary>The measured curves of one case, from one run or several, with the limit and the SNRs that matter.</summary>
internal static class CurveChart
{
    private const double NearestDb = 0.29;

    /// <summary>Null if no curve was measured.</summary>
    public static Chart? Draw(CaseResult result) => Draw([("Measured", result)]);

    /// <param name="runs">The same case in each run, or null where a run lacks it.</param>
    public static Chart? Draw(IReadOnlyList<(string Name, CaseResult? Result)> runs)
    {
        if (runs.Select(run => run.Result).OfType<CaseResult>().Where(result => Searched(result).Count > 0).MinBy(result => result.Margin is null)
            is not { } first)
        {
            return null;
        }

        string name = first.Margin?.Check ?? (first.Checks is [var main, ..] ? main.Name : "");
        var view = new View(first.Checks.FirstOrDefault(check => check.Name == name), CheckText.Label(name));
        var (axis, ownDb) = AxisOf(first);
        var curves = runs.Select(run => Points(run.Result, name, ownDb)).ToList();
        var lines = runs.Zip(curves, (run, curve) => new PlotLine(run.Name, [.. curve.Firm.Select(view.Point)]));
        var loose = curves.Select(curve => (IReadOnlyList<PlotPoint>)[.. curve.Loose.Select(view.Point)]);
        var plot = new Plot($"{view.Label} against {axis}", $"{axis} (dB)", view.AxisLabel, view.Logarithmic, [.. lines]);
        return LineChart.WithNote(plot, [.. view.Limit, .. SnrGuides(first, axis, ownDb)], [.. loose]);
    }

    private static IReadOnlyList<CurvePoint> Searched(CaseResult result) => result.Margin?.Curve ?? result.Curve ?? [];

    // Beside an interferer, the search moves that, and the axis is the wanted level less the interferer's.
    private static (string Name, double? OwnDb) AxisOf(CaseResult result)
    {
        double? Level(string section, string key) => result.Definition is { ValueKind: JsonValueKind.Object } keys
            && keys.TryGetProperty(section, out var part) && part.ValueKind == JsonValueKind.Object
            && part.TryGetProperty(key, out var level) && level.ValueKind == JsonValueKind.Number ? level.GetDouble() : null;
        return result.Margin is { InterfererDbm: not null } margin ? ("C/I", Math.Round(margin.RequiredSnrDb + margin.Db, 1))
            : Level("blocker", "levelDbm") is { } interfererDbm ? ("C/I", Level("level", "signalDbm") - interfererDbm)
            : ("SNR", result.SnrDb);
    }

    // At the case's own level the line runs through the verdict's figures, so that it agrees with the table.
    private static (List<CurvePoint> Firm, List<CurvePoint> Loose) Points(CaseResult? result, string name, double? ownDb)
    {
        var searched = result is null ? [] : Searched(result);
        var firm = FirmPoints(searched);
        if (ownDb is { } db && result?.Checks.FirstOrDefault(check => check.Name == name) is { Value: { } value, Trials: > 0 } own)
        {
            firm.RemoveAll(point => Math.Abs(point.SnrDb - db) < NearestDb);
            firm.Add(new CurvePoint(db, value, own.Low ?? value, own.High ?? value, own.Trials));
        }

        return ([.. firm.OrderBy(point => point.SnrDb)], [.. searched.Except(firm)]);
    }

    /// <summary>
    /// The points that the line and its band run through. A search leaves short looks between its long ones, and a line through all
    /// would zigzag by chance. The choice goes by trials alone, never by outcome, and the other points are still drawn.
    /// </summary>
    private static List<CurvePoint> FirmPoints(IReadOnlyList<CurvePoint> curve)
    {
        static bool Outweighs(CurvePoint firm, CurvePoint point) =>
            Math.Abs(firm.SnrDb - point.SnrDb) < (firm.Trials >= 4.0 * point.Trials ? 1.01 : NearestDb);

        List<CurvePoint> kept = [];
        foreach (var point in curve.OrderByDescending(point => point.Trials).Where(point => !kept.Exists(firm => Outweighs(firm, point))))
        {
            kept.Add(point);
        }

        // A first look far from the crossing has so few trials that its band would hide the curve's.
        return kept.Count(point => !IsScant(point)) > 1 ? kept.FindAll(point => !IsScant(point)) : kept;

        bool IsScant(CurvePoint point) => point.Value is 0 or 1 && point.Trials * 4 < kept[0].Trials;
    }

    private static IEnumerable<Guide> SnrGuides(CaseResult result, string axis, double? ownDb)
    {
        if (ownDb is double own)
        {
            yield return new($"The case's {axis}, {NumberText.Snr(own)} dB", own, true, Palette.Ink, LineStyle.Solid);
        }

        if (result.Margin?.IdealSnrDb is double ideal)
        {
            yield return new($"Ideal, about {NumberText.Db(ideal)} dB", ideal, true, Palette.Muted, LineStyle.Dot);
        }
    }

    /// <summary>A limit near 0 or 100 % is legible only as an error rate on a logarithmic axis, and is then labelled as one.</summary>
    private sealed class View(CheckResult? check, string label)
    {
        private readonly bool shortfall = check is { Unit: "", Bound: Bound.AtLeast, Limit: >= 0.9 and < 1 };

        public bool Logarithmic => shortfall || check is { Unit: "", Bound: Bound.AtMost, Limit: > 0 and <= 0.1 };

        public string Label => label.Length == 0 ? "Value"
            : !shortfall ? label
            : $"{(check!.Name == "throughput" ? "Lost" : "Missed")} {char.ToLowerInvariant(label[0])}{label[1..]}";

        public string AxisLabel => check is null ? Label : $"{Label} ({(check.Unit.Length == 0 ? "%" : check.Unit)})";

        public Guide[] Limit => check is null ? [] : [new($"Limit {LimitText}", Height(check.Limit), false, Palette.Fail, LineStyle.Dash)];

        private string LimitText => CheckText.Limit(shortfall ? check! with { Bound = Bound.AtMost, Limit = 1 - check.Limit } : check!);

        /// <summary>With no error, a point lies on the axis and its band still shows how many there may be.</summary>
        public PlotPoint Point(CurvePoint point) =>
            new(point.SnrDb, Height(point.Value), Height(shortfall ? point.High : point.Low), Height(shortfall ? point.Low : point.High));

        private double Height(double value) => shortfall ? 100 * (1 - value) : check is { Unit: "" } ? 100 * value : value;
    }
}
