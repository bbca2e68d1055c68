using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Content;

/// <param name="Number">Of the clause.</param>
/// <param name="Title">What it requires.</param>
/// <param name="Status">The verdict of its rows, or why it has none.</param>
/// <param name="Detail">Their counts and smallest margin, or the reason.</param>
public sealed record ClauseLine(string Number, string Title, Badge Status, string Detail);

public sealed record DocumentLines(string Name, IReadOnlyList<ClauseLine> Lines);

/// <summary>What a run covers: every receiver clause of its documents, as tested, not run, or beyond a baseband test.</summary>
public sealed class ClauseTable
{
    private readonly ILookup<Clause?, CaseResult> cases;
    private readonly ILookup<Clause?, UntestedRow> untested;
    private readonly List<Clause> clauses;

    public ClauseTable(RunResults results)
    {
        cases = results.Cases.ToLookup(ClauseOf);

        // A row that ran in a changed form did not run as the standard has it.
        var changed = results.Cases.Where(result => result is { StandardRow: false, CaseFile: null })
            .Select(result => new UntestedRow(result.Id, result.Source, "") { Applicable = result.Applicable });
        untested = results.NotTested.Concat(changed).ToLookup(row => Clause.Of(row.Source));
        var documents = results.Cases.Where(result => result.Applicable).Select(result => ClauseOf(result)?.Document).Distinct().ToList();
        clauses = [.. documents.SelectMany(document => Clause.All.Where(clause => clause.Document == document))];
    }

    /// <summary>Empty if no unchanged row of a 3GPP table applies.</summary>
    public IReadOnlyList<DocumentLines> Documents =>
        [.. clauses.GroupBy(clause => clause.Document, LineOf, (name, lines) => new DocumentLines(name, [.. lines]))];

    /// <summary>"TS 36.104 clause 8.5", or "part of TS 36.104 clause 8.5.3". Empty if no row of a clause ran.</summary>
    public string Scope => string.Join("; ", clauses.Where(clause => Ran(clause).Count > 0).GroupBy(clause => clause.Document).Select(ScopeOf));

    public int TestedCount => clauses.Count(clause => Ran(clause).Count > 0);

    /// <summary>The documents with a clause that has rows in this tool, and of which the run held none.</summary>
    internal IEnumerable<string> DocumentsWithMore => clauses.Where(IsUnselected).Select(clause => clause.Document).Distinct();

    internal static Clause? ClauseOf(CaseResult result) => result.StandardRow ? Clause.Of(result.Source) : null;

    /// <summary>Whether a row is of a document that the run says nothing of. A suite may hold several.</summary>
    internal bool IsOfOtherDocument(UntestedRow row) => clauses.Count > 0 && Clause.Of(row.Source) is { } clause && !clauses.Contains(clause);

    private bool IsUnselected(Clause clause) =>
        clause.Cases is not null && !cases[clause].Any() && (Missing(clause) > 0 || !untested[clause].Any());

    private List<CaseResult> Ran(Clause clause) => [.. cases[clause].Where(result => result.Verdict != Verdict.Skipped)];

    private int Missing(Clause clause) =>
        cases[clause].Count(result => result is { Applicable: true, Verdict: Verdict.Skipped }) + untested[clause].Count(row => row.Applicable);

    private string ScopeOf(IGrouping<string, Clause> tested)
    {
        bool IsWhole(string parent) => clauses.Where(clause => clause.Document == tested.Key && clause.Parent == parent).All(tested.Contains);
        var numbers = tested.Select(clause => clause.Parent is { } parent && IsWhole(parent) ? parent : clause.Number).Distinct().ToList();
        string part = tested.Any(clause => Missing(clause) > 0) ? "part of " : "";
        return $"{part}{tested.Key} {(numbers.Count == 1 ? "clause" : "clauses")} {Wording.And(numbers)}";
    }

    private ClauseLine LineOf(Clause clause)
    {
        var (status, detail) = clause switch
        {
            { IsBeyondBaseband: true } => (new Badge(Tone.Neutral, "–", "Beyond a baseband test"), clause.LeftOut!),
            { LeftOut: { } why } => (Badge.NotRun, why),
            _ when Ran(clause) is [_, ..] ran => (StatusOf(ran, isWhole: Missing(clause) == 0), CountsOf(ran, Missing(clause))),
            _ when IsUnselected(clause) => (Badge.NotRun, $"Its rows are {clause.Cases}"),
            _ when Missing(clause) > 0 => (Badge.NotRun, "The receiver declined it"),
            _ => (Badge.NotApplicable, "The declaration leaves it no row"),
        };
        return new ClauseLine(clause.Number, clause.Title, status, detail);
    }

    private static Badge StatusOf(List<CaseResult> ran, bool isWhole)
    {
        Verdict[] gravestFirst = [Verdict.Fail, Verdict.Error, Verdict.Inconclusive, Verdict.Pass];
        var verdict = gravestFirst.First(grave => ran.Exists(result => result.Verdict == grave));
        return verdict == Verdict.Pass && !isWhole ? new Badge(Tone.Neutral, "✓", "Pass in part") : Badge.Of(verdict);
    }

    private static string CountsOf(List<CaseResult> ran, int missing)
    {
        string passed = $"{NumberText.Count(ran.Count(result => result.Verdict == Verdict.Pass))} of {NumberText.Count(ran.Count, "row")} passed";

        // The smallest of the others would flatter a clause in which a row has no margin at all.
        return passed + (missing > 0 ? $", and {NumberText.Count(missing)} more did not run" : "")
            + (ran.TrueForAll(result => result.Margin is not null)
                ? $"; smallest margin {NumberText.SignedDb(ran.Min(result => result.Margin!.Db))} dB"
                : "");
    }
}
