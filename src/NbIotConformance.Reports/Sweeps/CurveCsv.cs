using System.Text;
using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Writers;

namespace NbIotConformance.Reports.Sweeps;

/// <summary>Curves in long form, one line for each point of each metric. Sweeps and margin searches share it.</summary>
internal static class CurveCsv
{
    private const string MarginsName = "curves.csv";

    public static string Write(IEnumerable<SweptCase> cases) => Csv.Table(
        from swept in cases from curve in swept.Curves from point in curve.Points select (Case: swept, Curve: curve, Point: point),
        [
            ("case", line => line.Case.Id),
            ("receiver", line => line.Curve.Receiver),
            ("x", line => line.Point.X),
            ("check", line => line.Curve.Metric.Name),
            ("value", line => line.Point.Measured.Value),
            ("low", line => line.Point.Measured.Low),
            ("high", line => line.Point.Measured.High),
            ("trials", line => line.Point.Trials),
            ("stop", line => line.Point.Stop),
            ("axis", line => line.Case.Axis.Name),
        ]);

    /// <summary>The file of a run's margin curves, if it has any. If not, that of an earlier run in the folder is deleted.</summary>
    public static IEnumerable<(string Name, Func<Report, byte[]> Render)> OfMargins(RunResults results, string folder)
    {
        var curves = results.Cases.Select(result => MarginCurve(result, results.Receiver.Name)).OfType<SweptCase>().ToList();
        if (curves.Count > 0)
        {
            return [(MarginsName, _ => Encoding.UTF8.GetBytes(Write(curves)))];
        }

        string earlier = Path.Combine(folder, MarginsName);
        if (File.Exists(earlier) && File.ReadLines(earlier).FirstOrDefault() == Write([]).TrimEnd())
        {
            OutputFile.Delete(earlier);
        }

        return [];
    }

    private static SweptCase? MarginCurve(CaseResult result, string receiver)
    {
        // A search that found no crossing leaves its points alone. They are of the case's first check.
        var margin = result.Margin ?? result.WatchedCrossing;
        string? check = margin?.Check ?? (result.Checks is [var first, ..] ? first.Name : null);
        if ((margin?.Curve ?? result.Curve) is not [_, ..] curve || check is null)
        {
            return null;
        }

        bool movesInterferer = margin is not null
            ? margin.InterfererDbm is not null
            : result.Definition is { ValueKind: JsonValueKind.Object } keys && keys.TryGetProperty("blocker", out _);
        var axis = movesInterferer ? Axis.Snr with { Name = "carrierToInterfererDb" } : Axis.Snr;
        var points = curve.Select(point =>
            new SweptPoint(point.SnrDb, new Measured(point.Value, point.Low, point.High), point.Trials, PointStop.Search));
        return new SweptCase(result.Id, result.Conditions, axis, [new(receiver, new(check, check, MetricScale.Proportion), [.. points])]);
    }
}
