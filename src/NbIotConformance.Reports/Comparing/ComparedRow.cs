using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Comparing;

/// <summary>How a receiver stands against a row's limits, the best first.</summary>
internal enum RowStanding
{
    Passes,
    Undecided,

    /// <summary>It failed, broke, or declined a mandatory row.</summary>
    Misses,

    /// <summary>It was not asked, or was free to decline.</summary>
    Absent,
}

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
        { Margin.Length: > 0 } when Standing == RowStanding.Passes => View.MarginInterval,
        { Checks.Count: > 0, Result.Verdict: not (Engine.Results.Verdict.Error or Engine.Results.Verdict.Skipped) } =>
            string.Join("; ", View.Checks.Where(Tells).Select(check => $"{check.Label} {check.Value}")),
        _ => View.Reason,
    };

    /// <summary>By its limits alone: a regression against its own baseline says nothing of a rival.</summary>
    internal RowStanding Standing => View?.Result switch
    {
        null => RowStanding.Absent,
        { Verdict: Engine.Results.Verdict.Skipped } skipped => skipped.IsOwed() ? RowStanding.Misses : RowStanding.Absent,
        { Verdict: Engine.Results.Verdict.Error } => RowStanding.Misses,
        { Checks: var checks } when checks.Any(check => check.Verdict == Engine.Results.Verdict.Fail) => RowStanding.Misses,
        { Verdict: Engine.Results.Verdict.Pass } => RowStanding.Passes,
        { Finished: true, Baseline: not null, Checks: [_, ..] checks } when checks.All(check => check.Verdict == Engine.Results.Verdict.Pass) =>
            RowStanding.Passes,
        { Verdict: Engine.Results.Verdict.Fail, Checks: [] } => RowStanding.Misses,
        _ => RowStanding.Undecided,
    };

    /// <summary>"Pass +6.5 dB (+6.3 to +6.7)".</summary>
    public string Text => $"{Verdict.Word} {Margin}".TrimEnd() + (Detail.Length > 0 ? $" ({PlainText.Shortened(Detail, 60)})" : "");

    private bool Tells(CheckView check) => check.Verdict is { } verdict && (Standing == RowStanding.Passes || verdict.Tone != Tone.Good);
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
        (Leader, Ahead) = Lead([.. cells.Where(cell => cell.Standing != RowStanding.Absent)]);
        chart = new(() => CurveChart.Draw([.. cells.Select(cell => (cell.Run, cell.View?.Result))]) is { } drawn ? drawn with { Title = Id } : null);
    }

    public string Id { get; }

    public string Source { get; }

    public IReadOnlyList<ComparedCell> Cells { get; }

    /// <summary>The run that alone passes, or else whose margin is the largest beyond chance, if any is.</summary>
    public string? Leader { get; }

    /// <summary>"acme by 1.4 dB", "acme: it alone passes", "too close to call", or empty where nothing ranks them.</summary>
    public string Ahead { get; }

    public Chart? Chart => chart.Value;

    // Verdicts rank before margins.
    private static (string? Leader, string Text) Lead(List<ComparedCell> present)
    {
        if (present.Count < 2)
        {
            return (null, "");
        }

        var best = present.FindAll(cell => cell.Standing == present.Min(other => other.Standing));
        if (best is [{ Standing: RowStanding.Passes } only] && present.Exists(cell => cell.View!.Result.Margin is null))
        {
            return (only.Run, $"{only.Run}: it alone passes");
        }

        if (best.Exists(cell => cell.View!.Result.Margin is null))
        {
            return (null, best[0].Standing == RowStanding.Passes ? "" : "none passes");
        }

        var first = best.MaxBy(cell => cell.View!.Result.Margin!.Db)!;
        var rivals = (best.Count > 1 ? best : present).Where(cell => cell != first).Select(cell => cell.View!.Result.Margin).ToList();
        var margin = first.View!.Result.Margin!;
        string none = first.Standing == RowStanding.Passes ? "" : ", but none passes";
        return rivals.TrueForAll(rival => rival?.HighDb < margin.LowDb)
            ? (first.Run, $"{first.Run} by {NumberText.Db(margin.Db - rivals.Max(rival => rival!.Db))} dB{none}")
            : best is [{ Standing: RowStanding.Passes }] ? (first.Run, $"{first.Run}: it alone passes")
            : (null, none.Length > 0 ? "none passes" : "too close to call");
    }
}
