using NbIotConformance.Engine.Results;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Content;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Library;

/// <summary>The verdict on a check, a case or a run.</summary>
public enum TestVerdict
{
    /// <summary>Every limit is met.</summary>
    Pass,

    /// <summary>A limit is missed.</summary>
    Fail,

    /// <summary>The trials show neither.</summary>
    Inconclusive,

    /// <summary>The receiver declined the case, or it does not apply.</summary>
    Skipped,

    /// <summary>The receiver crashed, hung or broke the protocol.</summary>
    Error,
}

/// <summary>What a run found.</summary>
public sealed class RunOutcome
{
    private readonly RunResults results;

    internal RunOutcome(RunResults results) => this.results = results;

    /// <summary>A pass means what exit code 0 does.</summary>
    public TestVerdict Verdict => Enum.Parse<TestVerdict>(results.Verdict.ToString());

    /// <summary>Whether the run is complete, and every case is an unchanged row of a 3GPP table.</summary>
    public bool IsConformanceRun => new Overview(results).Conformance;

    /// <summary>In the order in which they were given.</summary>
    public IReadOnlyList<CaseOutcome> Cases => [.. results.Cases.Select(result => new CaseOutcome(result))];

    /// <summary>The outcome of a run of one case. Where a declaration leaves a mandatory channel untested, it is inconclusive.</summary>
    public CaseOutcome OnlyCase() => Cases.Single().Within(results);

    /// <summary>Reads a results file or its folder, and judges it again from its counts.</summary>
    /// <exception cref="InputException">It cannot be read, or says something that its counts do not.</exception>
    public static RunOutcome Read(string path) => new(StoredResults.Read(Product.Catalog, path));

    /// <summary>Writes results.json and the HTML, PDF, JUnit, Markdown and CSV reports, and returns their paths.</summary>
    /// <exception cref="InputException">The folder cannot be written, or a run is using it.</exception>
    public IReadOnlyList<string> WriteReports(string folder)
    {
        using var held = new RunFolder(folder);
        return ReportSet.Write(results, folder);
    }
}
