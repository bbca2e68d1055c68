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
    private readonly int leftOut;

    /// <param name="runs">In the order of each row's cells.</param>
    /// <param name="rows">Those that are the same test wherever they ran.</param>
    /// <param name="unlike">How many more rows were different tests in two runs.</param>
    public Ranking(IReadOnlyList<(string Name, ComparedFile File)> runs, IReadOnlyList<ComparedRow> rows, int unlike)
    {
        shared = [.. rows.Where(row => row.Cells.All(cell => cell.Standing != RowStanding.Absent))];
        leftOut = unlike + rows.Count(row => row.Cells.Any(cell => cell.Standing != RowStanding.Absent)) - shared.Count;
        var entrants = runs.Select((run, index) =>
            new Entrant(run.Name, index, run.File, Count(index, RowStanding.Misses), Count(index, RowStanding.Undecided))).ToList();
        ranked = [.. entrants.GroupBy(entrant => (entrant.Misses + entrant.Undecided, entrant.Misses)).OrderBy(level => level.Key)
            .SelectMany(level => level.OrderByDescending(entrant => MeanDb(entrant, RowsWithMargins([.. level]))))];
        measured = RowsWithMargins(Leaders);
    }

    /// <summary>The places of the runs as they were given, the best first.</summary>
    public IReadOnlyList<int> Order => [.. ranked.Select(entrant => entrant.Index)];

    /// <summary>Good only if the first passes all that was compared, and its whole run passed.</summary>
    public Tone Tone => !HasConclusion ? Tone.Caution
        : First.Misses > 0 ? Tone.Bad
        : First.Undecided > 0 || First.Results.Verdict != Verdict.Pass || First.IsStandIn ? Tone.Caution
        : new Overview(First.Results).Conformance && Reservation.Length == 0 ? Tone.Good : Tone.Neutral;

    /// <summary>One sentence.</summary>
    public string Conclusion => Unfinished is { } cut ? $"There is no conclusion, since the run of {cut.Name} is incomplete: finish it first."
        : shared.Count == 0 ? "There is no conclusion, since no row was the same test in every run: run the same cases on each receiver."
        : (First.PassesAll ? AmongPassing() : AmongMissing()) + Reservation + ".";

    /// <summary>The one that alone passes all that was compared, or has clearly the most to spare of those that do. Null if none.</summary>
    public string? Leader => HasConclusion && First.PassesAll && Close.Count == 1 ? First.Name : null;

    private bool HasConclusion => Unfinished is null && shared.Count > 0;

    private Entrant? Unfinished => ranked.Find(entrant => !new Overview(entrant.Results).Complete);

    private Entrant First => ranked[0];

    private List<Entrant> Leaders => ranked.FindAll(entrant => (entrant.Misses, entrant.Undecided) == (First.Misses, First.Undecided));

    // The first, and those of its verdicts that it is not clearly ahead of.
    private List<Entrant> Close => Leaders.FindAll(leader => leader == First || measured.Count == 0 || !IsClearlyBehind(leader));

    private string Rows => shared.Count switch
    {
        1 => "the one row compared",
        2 => "both rows compared",
        _ => $"all {NumberText.Count(shared.Count)} rows compared",
    };

    private string Reservation => Reservations().ToList() is [_, ..] reservations ? $"; but {string.Join(", and ", reservations)}" : "";

    /// <summary>Margins in dB of SNR if there are any, since a mean with those in dB of interferer would mean nothing.</summary>
    public static List<ComparedRow> OfOneUnit(List<ComparedRow> rows) =>
        rows.TrueForAll(IsOfInterferer) ? rows : rows.FindAll(row => !IsOfInterferer(row));

    public static string UnitOf(List<ComparedRow> rows) => rows.Exists(IsOfInterferer) ? "dB of interferer" : "dB";

    private static bool IsOfInterferer(ComparedRow row) => row.Cells.Any(cell => cell.View?.Result.Margin?.InterfererDbm is not null);

    private static double MeanDb(Entrant entrant, List<ComparedRow> rows) => rows.Count == 0 ? 0 : rows.Average(row => MarginIn(row, entrant)!.Db);

    private static Margin? MarginIn(ComparedRow row, Entrant entrant) => row.Cells[entrant.Index].View!.Result.Margin;

    private static string Shortfall(Entrant entrant) => $"{entrant.Name} " + (entrant.Misses, entrant.Undecided) switch
    {
        (0, int open) => $"is undecided on {NumberText.Count(open)}",
        (int missed, 0) => $"misses {NumberText.Count(missed)}",
        var (missed, open) => $"misses {NumberText.Count(missed)} and is undecided on {NumberText.Count(open)}",
    };

    private IEnumerable<string> Reservations()
    {
        if (leftOut > 0)
        {
            yield return $"{NumberText.Count(leftOut, "more row")} {(leftOut == 1 ? "was" : "were")} not tested alike on every receiver";
        }

        if (First.PassesAll && Leaders.FindAll(leader => leader.Results.Verdict != Verdict.Pass) is [_, ..] failing)
        {
            yield return $"taken whole, the run of {Wording.And(failing.Select(leader => leader.Name))} did not pass";
        }

        if (ranked.FindAll(entrant => entrant.IsStandIn) is [_, ..] standIns)
        {
            yield return $"a receiver built into this tool answered for {Wording.And(standIns.Select(entrant => entrant.Name))}";
        }

        // The same counts are a pass or a fail under one rule, and undecided under the other.
        if (ranked.DistinctBy(entrant => entrant.Results.Settings.Decision).Count() > 1
            && ranked.Exists(entrant => entrant.Undecided > 0)
            && shared.SelectMany(row => row.Cells).Any(cell => cell.View!.Result.Checks.Any(check => check.SharedRisk == true)))
        {
            yield return "the runs were judged by different decision rules";
        }

        if (shared.Exists(row => row.Cells.Any(cell => !cell.View!.Result.StandardRow)))
        {
            yield return "not every row is one of 3GPP's";
        }
    }

    private int Count(int index, RowStanding standing) => shared.Count(row => row.Cells[index].Standing == standing);

    private List<ComparedRow> RowsWithMargins(List<Entrant> entrants) =>
        OfOneUnit(shared.FindAll(row => entrants.TrueForAll(entrant => MarginIn(row, entrant) is not null)));

    private string AmongMissing() => $"No receiver is shown to pass {Rows}: {Wording.And(ranked.Select(Shortfall))}";

    private string AmongPassing()
    {
        var others = ranked.Except(Leaders).ToList();
        string rest = others.Count == 0 ? "" : $", while {Wording.And(others.Select(Shortfall))}";
        string all = Wording.And(Leaders.Select(leader => leader.Name));
        return Leaders.Count == 1 ? $"Only {First.Name} {(others.Exists(other => other.Misses == 0) ? "is shown to pass" : "passes")} {Rows}{rest}"
            : $"{all} pass {Rows}, and {ByMargins()}{rest}";
    }

    private string ByMargins() => Close switch
    {
        _ when measured.Count == 0 => "only runs with --margin could separate them",
        [_] => $"{First.Name} has the most to spare: {Lead(ranked[1])}",
        var close when close.Count == Leaders.Count => "their mean margins are too close to call",
        var close => $"{Wording.And(close.Select(entrant => entrant.Name))} have the most to spare, by mean margins that are too close to call",
    };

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
        return $"{NumberText.Db(MeanDb(First, measured) - MeanDb(rival, measured))} {UnitOf(measured)} more than {rival.Name}"
            + (shared.Count > 1 ? $" as a mean of {NumberText.Count(measured.Count, "row")}" : "")
            + (behind > 0 ? $", though it is behind on {NumberText.Count(behind)}" : "");
    }

    private sealed record Entrant(string Name, int Index, ComparedFile File, int Misses, int Undecided)
    {
        public RunResults Results => File.Results;

        public bool IsStandIn => File.IsRenamedBuiltIn || new Overview(Results).IsStandIn;

        public bool PassesAll => Misses + Undecided == 0;
    }
}
