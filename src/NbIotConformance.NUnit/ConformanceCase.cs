using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Reports;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Running;
using NbIotConformance.Text.Files;
using NUnit.Framework;

namespace NbIotConformance.NUnit;

/// <summary>One case, such as a row of TS 36.104, ready to run against a receiver.</summary>
public sealed class ConformanceCase
{
    private readonly TestCase testCase;

    private ConformanceCase(TestCase testCase) => this.testCase = testCase;

    /// <summary>Such as 36.104/nprach/fdd-f0-r8-epa1.</summary>
    public string Id => testCase.Id;

    /// <summary>Where its limits come from: a table of the standard, a paper, or this project.</summary>
    public string Source => testCase.Source;

    /// <summary>Whether a base station may leave out what it tests.</summary>
    public bool Optional => testCase.Optional;

    /// <summary>The cases that suite names, id patterns, case files or folders name, as for <c>nbiot run</c>.</summary>
    public static IReadOnlyList<ConformanceCase> Load(params string[] cases) =>
        [.. new CaseSelection(Product.Catalog, cases).Cases.Select(row => new ConformanceCase(row))];

    /// <summary>Runs the case until its verdict is clear.</summary>
    /// <param name="create">Makes a new instance of the receiver each time: there is one for each job.</param>
    public ConformanceResult Run(Func<IReceiver> create) => Run(create, new ConformanceOptions());

    /// <inheritdoc cref="Run(Func{IReceiver})"/>
    public ConformanceResult Run(Func<IReceiver> create, ConformanceOptions options)
    {
        ArgumentNullException.ThrowIfNull(create);
        ArgumentNullException.ThrowIfNull(options);
        return Run(ReceiverSpecs.InProcess(create, options.Timeout), options);
    }

    /// <summary>Runs the case until its verdict is clear.</summary>
    /// <param name="receiver">A built-in name, exec:COMMAND or dotnet:ASSEMBLY[#TYPE].</param>
    public ConformanceResult Run(string receiver) => Run(receiver, new ConformanceOptions());

    /// <inheritdoc cref="Run(string)"/>
    public ConformanceResult Run(string receiver, ConformanceOptions options)
    {
        ArgumentNullException.ThrowIfNull(receiver);
        ArgumentNullException.ThrowIfNull(options);
        return Run(ReceiverSpecs.Open(receiver, new HostingOptions(SampleRateHz: null, options.Timeout, options.ReportFolder)), options);
    }

    /// <summary>The id.</summary>
    public override string ToString() => Id;

    private ConformanceResult Run(ReceiverSource receiver, ConformanceOptions options)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Jobs, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Trials ?? 1, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(options.Seed);
        var run = new RunOptions(CaseSelection.Of(testCase), receiver)
        {
            Seed = options.Seed,
            Jobs = options.Jobs,
            Trials = options.Trials,
            Margin = options.Margin,
            Declaration = options.DeclarationFile is { } path ? DeclarationFile.Read(TextFile.Read(path)) : null,
            Decision = options.SharedRisk ? Decision.SharedRisk : Decision.Confident,
        };
        using var held = options.ReportFolder is null ? null : new RunFolder(options.ReportFolder);
        var results = ConformanceRun.Execute(run, TestContext.CurrentContext.CancellationToken);
        if (options.ReportFolder is { } folder)
        {
            ReportSet.Write(results, folder);
            TestContext.AddTestAttachment(Path.GetFullPath(Path.Combine(folder, ReportSet.HtmlName)));
        }

        // A test sees one case, so what keeps the whole run from passing must show in that case.
        var result = results.Cases[0];
        if (results.Uncovered is { } gaps && (result.Verdict == Verdict.Pass || !result.Applicable))
        {
            result = result with { Verdict = Verdict.Inconclusive, Reason = string.Join(' ', gaps) };
        }

        return new ConformanceResult(result);
    }
}
