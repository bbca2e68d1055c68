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
    private readonly RunResults results;
    private readonly ILookup<Clause?, CaseResult> cases;
    private readonly ILookup<Clause?, UntestedRow> untested;
    private readonly List<Clause> clauses;

    public ClauseTable(RunResults results)
    {
        this.results = results;
        cases = results.Cases.ToLookup(ClauseOf);

        // A row that ran in a changed form did not run as the standard has it.
        var changed = Changed.Select(result => new UntestedRow(result.Id, result.Source, "") { Applicable = result.Applicable });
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

    private IEnumerable<CaseResult> Changed => results.Cases.Where(result => result is { StandardRow: false, CaseFile: null });

    internal static Clause? ClauseOf(CaseResult result) => result.StandardRow ? Clause.Of(result.Source) : null;

    /// <summary>Whether a row is of a document that the run says nothing of. A suite may hold several.</summary>
    internal bool IsOfOtherDocument(UntestedRow row) => clauses.Count > 0 && Clause.Of(row.Source) is { } clause && !clauses.Contains(clause);

    /// <summary>What selects every row of a document that the declared station can take, as words of a command.</summary>
    internal string SelectionOf(string document) =>
        clauses.Exists(clause => clause.Document == document && clause.Cases is not null && IsUndeclared(clause))
            ? $"{document[3..]} sensitivity/{document[3..]}"
            : ShellText.Word($"*{document[3..]}*");

    // An interrupted run holds rows that it never reached, and so does one whose receiver did not start.
    private static bool HasBegun(CaseResult result) =>
        result is { Verdict: Verdict.Pass or Verdict.Fail } or { Verdict: Verdict.Inconclusive, Finished: true }
        || (result.Verdict != Verdict.Skipped && (result.Replays.Count > 0 || result.Checks.Any(check => check.Trials > 0)));

    private static bool OnlyRegressed(CaseResult result) =>
        result is { Verdict: Verdict.Fail, Baseline.Outcome: BaselineOutcome.Regressed } && result.Checks.All(check => check.Verdict != Verdict.Fail);

    private bool IsUndeclared(Clause clause) => clause.Operation is { } modes && results.Settings.Declaration?.Has("operation", modes) == false;

    private bool IsUncovered(Clause clause) =>
        clause.Cases is not null && results.Uncovered?.Any(gap => gap.Contains($"({clause.Cases}", StringComparison.Ordinal)) == true;

    private bool IsUnselected(Clause clause) =>
        clause.Cases is not null && !IsUndeclared(clause) && !cases[clause].Any() && (Missing(clause) > 0 || !untested[clause].Any());

    private List<CaseResult> Ran(Clause clause) => [.. cases[clause].Where(HasBegun)];

    private int Missing(Clause clause) =>
        cases[clause].Count(result => result.Applicable && !HasBegun(result)) + untested[clause].Count(row => row.Applicable);

    private string ScopeOf(IGrouping<string, Clause> tested)
    {
        bool IsWhole(string parent) => clauses.Where(clause => clause.Document == tested.Key && clause.Parent == parent).All(tested.Contains);
        var numbers = tested.Select(clause => clause.Parent is { } parent && IsWhole(parent) ? parent : clause.Name).Distinct().ToList();
        string part = tested.Any(clause => Missing(clause) > 0) ? "part of " : "";
        return $"{part}{tested.Key} {(numbers.Count == 1 ? "clause" : "clauses")} {Wording.And(numbers)}";
    }

    private ClauseLine LineOf(Clause clause)
    {
        var (status, detail) = clause switch
        {
            { IsBeyondBaseband: true } => (new Badge(Tone.Neutral, "–", "Beyond a baseband test"), clause.LeftOut!),
            { DefersTo: { } document } => (new Badge(Tone.Neutral, "–", $"See {document}"), clause.LeftOut!),
            _ when Ran(clause) is [_, ..] ran => (StatusOf(clause, ran), CountsOf(ran, Missing(clause))),
            _ when IsUncovered(clause) => (Badge.NotRun, "It is mandatory, but the declaration leaves it no row"),
            _ when IsUndeclared(clause) => (Badge.NotApplicable, "That operation is not declared"),
            { LeftOut: { } why } => (Badge.NotRun, why),
            _ when Changed.Any(result => result.Verdict != Verdict.Skipped && Clause.Of(result.Source) == clause) =>
                (Badge.NotRun, "Its rows ran only in a changed form"),
            _ when IsUnselected(clause) => (Badge.NotRun, $"Its rows are {clause.Cases}"),
            _ when Holds(clause, Verdict.Error) => (Badge.Of(Verdict.Error), "The receiver broke before any trial"),
            _ when Holds(clause, Verdict.Inconclusive) => (Badge.NotRun, "The run ended before it"),
            _ when cases[clause].Any(result => result.Applicable) => (Badge.NotRun, "The receiver declined it"),
            _ when Missing(clause) > 0 => (Badge.NotRun, $"Its rows are {clause.Cases}"),
            _ => (Badge.NotApplicable, "The declaration leaves it no row"),
        };
        return new ClauseLine(clause.Number, clause.Title, status, detail);
    }

    private bool Holds(Clause clause, Verdict verdict) => cases[clause].Any(result => result.Verdict == verdict);

    // A loss against a baseline breaks no clause. As in the headline, only a pass in a conformance run is green.
    private Badge StatusOf(Clause clause, List<CaseResult> ran) => ran switch
    {
        _ when ran.Exists(result => result.Verdict == Verdict.Fail && !OnlyRegressed(result)) => Badge.Of(Verdict.Fail),
        _ when Holds(clause, Verdict.Error) => Badge.Of(Verdict.Error),
        _ when ran.Exists(OnlyRegressed) => Badge.Of(BaselineOutcome.Regressed),
        _ when ran.Exists(result => result.Verdict == Verdict.Inconclusive) => Badge.Of(Verdict.Inconclusive),
        _ when Missing(clause) > 0 || IsUncovered(clause) => new Badge(Tone.Neutral, "✓", "Pass in part"),
        _ => results is { ConformanceRun: true, Complete: true } ? Badge.Of(Verdict.Pass) : Badge.Of(Verdict.Pass) with { Tone = Tone.Neutral },
    };

    private string CountsOf(List<CaseResult> ran, int missing)
    {
        static string Also(int count, string words) => count > 0 ? $", {NumberText.Count(count)} {words}" : "";
        string passed = $"{NumberText.Count(ran.Count(result => result.Verdict == Verdict.Pass))} of {NumberText.Count(ran.Count, "row")} passed"
            + Also(ran.Count(result => result.Verdict == Verdict.Inconclusive), "inconclusive")
            + Also(ran.Count(OnlyRegressed), "only fell behind the baseline");

        // The smallest of the others would flatter a clause in which a row has no margin at all.
        return passed + (missing > 0 ? $", and {NumberText.Count(missing)} more did not run" : "")
            + (ran.TrueForAll(result => result.Margin is not null)
                ? $"; smallest margin {NumberText.SignedDb(ran.Min(result => result.Margin!.Db))} dB"
                    + (ran[0].Margin!.InterfererDbm is null ? "" : " of interferer")
                : "")
            + (!results.ConformanceRun && ran.Min(result => result.NoiseFigureDb) is { } figureDb
                ? $"; assumed noise figure {NumberText.Snr(figureDb)} dB"
                : "");
    }
}
