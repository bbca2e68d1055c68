using MathNet.Numerics.Distributions;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Histories;

/// <summary>One row over the whole history.</summary>
/// <param name="Id">The row.</param>
/// <param name="Chart">Null if it never had a margin.</param>
/// <param name="Changes">Oldest first.</param>
public sealed record HistoryRow(string Id, Chart? Chart, IReadOnlyList<HistoryChange> Changes);

/// <summary>Each row's margin over many runs and gates, and where it changed.</summary>
public sealed class History
{
    public const string Method =
        "A change is named at the first results in which a margin has moved beyond chance since the change before, a verdict has turned, "
        + "or a gate has found something new. A gate's margin is its baseline's plus the change that it measured.";

    // The chance that a history of an unchanged receiver names any change, as far as the bounds below allow.
    private const double FalseChangeRisk = 0.05;
    private const double FewestSigmas = 3, MostSigmas = 4;
    private const int MostReasons = 3;

    /// <param name="entries">Those of one time keep their order.</param>
    public History(IEnumerable<HistoryEntry> entries)
    {
        Entries = [.. entries.OrderBy(entry => entry.Started)];
        var points = Entries.Index().SelectMany(entry => entry.Item.Points, (entry, point) => (Number: entry.Index + 1, Point: point)).ToList();
        double sigmas = Math.Clamp(Normal.InvCDF(0, 1, 1 - (FalseChangeRisk / 2 / Math.Max(1, points.Count))), FewestSigmas, MostSigmas);
        Rows = [.. points.GroupBy(pair => pair.Point.Id).Select(row => RowOf(PlainText.Capped(row.Key), [.. row], sigmas))];
    }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<HistoryEntry> Entries { get; }

    public IReadOnlyList<HistoryRow> Rows { get; }

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<HistoryChange> Changes => [.. Rows.SelectMany(row => row.Changes).OrderBy(change => change.Number)];

    public string Title => $"{NumberText.Count(Rows.Count, "row")} over {NumberText.Count(Entries.Count, "result")}";

    /// <summary>"3 changes", as bad if the last change of any row is.</summary>
    public Badge Answer => Changes.Count == 0 ? new(Tone.Good, "=", "No change")
        : new(Worse.Count > 0 ? Tone.Bad : Tone.Neutral, Worse.Count > 0 ? "↓" : "●", NumberText.Count(Changes.Count, "change"));

    /// <summary>The latest of the changes that left a row worse, or else of all.</summary>
    public IReadOnlyList<Fact> Reasons =>
    [
        .. (Worse.Count > 0 ? Worse : Changes).OrderByDescending(change => change.Number).Take(MostReasons)
            .Select(change => new Fact($"{change.Id} at {change.Label}", $"{change.Kind.Word}. {change.Text}")),
    ];

    public string NextStep => Worse.Count > 0 ? "Look at what changed between that label and the one before it." : "";

    private IReadOnlyList<HistoryChange> Worse =>
        [.. Rows.SelectMany(row => row.Changes.TakeLast(1)).Where(change => change.Kind.Tone is Tone.Bad or Tone.Caution)];

    private HistoryRow RowOf(string id, List<(int Number, HistoryPoint Point)> points, double sigmas)
    {
        var finder = new ChangeFinder(sigmas);
        List<HistoryChange> changes = [];
        foreach (var (number, point) in points)
        {
            if (finder.Next(point) is var (kind, text))
            {
                changes.Add(new HistoryChange(number, Entries[number - 1].Label, id, kind, PlainText.Capped(text)));
            }
        }

        return new HistoryRow(id, HistoryChart.Draw(id, points, changes, Entries), changes);
    }
}
