using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Comparing;

/// <summary>One run's result for a row.</summary>
/// <param name="Run">The run's name.</param>
/// <param name="View">Null if the run does not hold the row.</param>
public sealed record ComparedCell(string Run, CaseView? View)
{
    public Badge Verdict => View?.Verdict ?? Badge.NotRun;

    public string Margin => View?.Margin ?? "";

    /// <summary>The margin's interval, or else the best that can be said of the result.</summary>
    public string Detail => View switch
    {
        null => "",
        { Margin.Length: > 0 } => View.MarginInterval,
        { Checks.Count: > 0, Result.Verdict: not (Engine.Results.Verdict.Error or Engine.Results.Verdict.Skipped) } =>
            string.Join("; ", View.Checks.Select(check => $"{check.Label} {check.Value}")),
        _ => View.Reason,
    };

    /// <summary>"Pass +6.5 dB (+6.3 to +6.7)".</summary>
    public string Text => $"{Verdict.Word} {Margin}".TrimEnd() + (Detail.Length > 0 ? $" ({PlainText.Shortened(Detail, 60)})" : "");
}

/// <summary>A row that is the same test in every run that holds it.</summary>
public sealed class ComparedRow
{
    private readonly Lazy<Chart?> chart;

    public ComparedRow(IReadOnlyList<ComparedCell> cells)
    {
        Cells = cells;
        var first = cells.Select(cell => cell.View).OfType<CaseView>().MinBy(view => view.Result.StandardRow)!;
        (Id, Source) = (first.Id, first.Source);
        (Leader, Ahead) = Lead(
            [.. cells.Where(cell => cell.View?.Result.Margin is not null).OrderByDescending(cell => cell.View!.Result.Margin!.Db)]);
        chart = new(() => CurveChart.Draw([.. cells.Select(cell => (cell.Run, cell.View?.Result))]) is { } drawn ? drawn with { Title = Id } : null);
    }

    public string Id { get; }

    public string Source { get; }

    public IReadOnlyList<ComparedCell> Cells { get; }

    /// <summary>The run whose margin is the largest beyond chance, if any is.</summary>
    public string? Leader { get; }

    /// <summary>"acme 1.2 by 1.4 dB", "too close to call", or empty where fewer than two runs have a margin.</summary>
    public string Ahead { get; }

    public Chart? Chart => chart.Value;

    private static (string? Leader, string Text) Lead(ComparedCell[] ranked)
    {
        if (ranked.Length < 2)
        {
            return (null, "");
        }

        Margin[] margins = [.. ranked.Select(cell => cell.View!.Result.Margin!)];
        return margins.Skip(1).All(margin => margin.HighDb < margins[0].LowDb)
            ? (ranked[0].Run, $"{ranked[0].Run} by {NumberText.Db(margins[0].Db - margins[1].Db)} dB")
            : (null, "too close to call");
    }
}
