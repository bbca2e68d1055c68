using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Comparing;

/// <summary>
/// Orders runs by their verdicts and then by their margins, and words what follows. Only rows that all of them were asked count,
/// so that none gains by leaving out the hard ones.
/// </summary>
internal sealed class Ranking
{
    private readonly List<ComparedRow> shared, measured;
    private readonly List<Entrant> ranked;

    public Ranking(IReadOnlyList<(string Name, RunResults Results)> runs, IReadOnlyList<ComparedRow> rows)
    {
        shared = [.. rows.Where(row => row.Cells.All(cell => cell.Standing != RowStanding.Absent))];
        var entrants = runs.Select((run, index) =>
            new Entrant(run.Name, index, run.Results, Count(index, RowStanding.Misses), Count(index, RowStanding.Undecided))).ToList();
        ranked = [.. entrants.GroupBy(entrant => (entrant.Misses + entrant.Undecided, entrant.Misses)).OrderBy(level => level.Key)
            .SelectMany(level => level.OrderByDescending(entrant => MeanDb(entrant, RowsWithMargins([.. level]))))];
        measured = RowsWithMargins(Leaders);
    }

    /// <summary>The places of the runs as they were given, the best first.</summary>
    public IReadOnlyList<int> Order => [.. ranked.Select(entrant => entrant.Index)];

    /// <summary>Good only if the first passes all that was compared, and its whole run passed.</summary>
    public Tone Tone => !HasConclusion ? Tone.Caution
        : First.Misses > 0 ? Tone.Bad
        : First.Undecided > 0 || First.Results.Verdict != Verdict.Pass || new Overview(First.Results).IsStandIn ? Tone.Caution
        : new Overview(First.Results).Conformance ? Tone.Good : Tone.Neutral;

    /// <summary>One sentence.</summary>
    public string Conclusion => Unfinished is { } cut ? $"There is no conclusion, since the run of {cut.Name} is incomplete: finish it first."
        : shared.Count == 0 ? "There is no conclusion, since no row was the same test in every run: run the same cases on each receiver."
        : (First.PassesAll ? AmongPassing() : AmongMissing()) + Reservation + ".";

    private bool HasConclusion => Unfinished is null && shared.Count > 0;

    private Entrant? Unfinished => ranked.Find(entrant => !new Overview(entrant.Results).Complete);

    private Entrant First => ranked[0];

    private List<Entrant> Leaders => ranked.FindAll(entrant => (entrant.Misses, entrant.Undecided) == (First.Misses, First.Undecided));

    private string Rows => shared.Count switch
    {
        1 => "the one row compared",
        2 => "both rows compared",
        _ => $"all {NumberText.Count(shared.Count)} rows compared",
    };

    private string Reservation => !First.PassesAll ? ""
        : Leaders.Where(leader => leader.Results.Verdict != Verdict.Pass).Select(leader => leader.Name).ToList() is [_, ..] names
            ? $"; but taken whole, the run of {Wording.And(names)} did not pass"
        : Leaders.Find(leader => new Overview(leader.Results).IsStandIn) is { } standIn
            ? $"; but a receiver built into this tool answered for {standIn.Name}"
        : shared.Exists(row => row.Cells.Any(cell => !cell.View!.Result.StandardRow)) ? "; but not every row is one of 3GPP's"
        : "";

    private static double MeanDb(Entrant entrant, List<ComparedRow> rows) => rows.Count == 0 ? 0 : rows.Average(row => MarginIn(row, entrant)!.Db);

    private static Margin? MarginIn(ComparedRow row, Entrant entrant) => row.Cells[entrant.Index].View!.Result.Margin;

    private static string Shortfall(Entrant entrant) => $"{entrant.Name} " + (entrant.Misses, entrant.Undecided) switch
    {
        (0, int open) => $"is undecided on {NumberText.Count(open)}",
        (int missed, 0) => $"misses {NumberText.Count(missed)}",
        var (missed, open) => $"misses {NumberText.Count(missed)} and is undecided on {NumberText.Count(open)}",
    };

    private int Count(int index, RowStanding standing) => shared.Count(row => row.Cells[index].Standing == standing);

    private List<ComparedRow> RowsWithMargins(List<Entrant> entrants) =>
        shared.FindAll(row => entrants.TrueForAll(entrant => MarginIn(row, entrant) is not null));

    private string AmongMissing() => $"No receiver is shown to pass {Rows}: {Wording.And(ranked.Select(Shortfall))}";

    private string AmongPassing()
    {
        var others = ranked.Except(Leaders).ToList();
        string rest = others.Count == 0 ? "" : $", while {Wording.And(others.Select(Shortfall))}";
        string all = Wording.And(Leaders.Select(leader => leader.Name));
        return Leaders.Count == 1 ? $"Only {First.Name} {(others.Exists(other => other.Misses == 0) ? "is shown to pass" : "passes")} {Rows}{rest}"
            : measured.Count == 0 ? $"{all} pass {Rows}{rest}, and only runs with --margin could separate them"
            : Leaders.Skip(1).All(IsClearlyBehind) ? $"{all} pass {Rows}{rest}, and {First.Name} has the most to spare: {Lead(ranked[1])}"
            : $"{all} pass {Rows}{rest}, and their mean margins are too close to call";
    }

    // The half-widths of the 95 % intervals add as independent errors.
    private bool IsClearlyBehind(Entrant rival)
    {
        double squares = measured.SelectMany(row => new[] { MarginIn(row, First)!, MarginIn(row, rival)! })
            .Sum(margin => Math.Pow((margin.HighDb - margin.LowDb) / 2, 2));
        return MeanDb(First, measured) - MeanDb(rival, measured) > Math.Sqrt(squares) / measured.Count;
    }

    private string Lead(Entrant rival)
    {
        int behind = measured.Count(row => MarginIn(row, First)!.HighDb < MarginIn(row, rival)!.LowDb);
        return $"{NumberText.Db(MeanDb(First, measured) - MeanDb(rival, measured))} dB more than {rival.Name}"
            + (shared.Count > 1 ? $" as a mean of {NumberText.Count(measured.Count, "row")}" : "")
            + (behind > 0 ? $", though it is behind on {NumberText.Count(behind)}" : "");
    }

    private sealed record Entrant(string Name, int Index, RunResults Results, int Misses, int Undecided)
    {
        public bool PassesAll => Misses + Undecided == 0;
    }
}
