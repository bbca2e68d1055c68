using NbIotConformance.Library;
using NUnit.Framework;

namespace NbIotConformance.NUnit;

/// <summary>One case, such as a row of TS 36.104, ready to run against a receiver.</summary>
public sealed class ConformanceCase
{
    private ConformanceCase(HarnessCase row) => Case = row;

    /// <summary>The case as the library gives it, from which its trials can be drawn.</summary>
    public HarnessCase Case { get; }

    /// <summary>Such as 36.104/nprach/fdd-f0-r8-epa1.</summary>
    public string Id => Case.Id;

    /// <summary>Where its limits come from: a table of the standard, a paper, or this project.</summary>
    public string Source => Case.Source;

    /// <summary>Whether a base station may leave out what it tests.</summary>
    public bool Optional => Case.Optional;

    /// <summary>The cases that suite names, id patterns, case files or folders name, as for <c>nbiot run</c>.</summary>
    public static IReadOnlyList<ConformanceCase> Load(params string[] cases) => [.. HarnessCase.Load(cases).Select(row => new ConformanceCase(row))];

    /// <summary>Runs the case until its verdict is clear.</summary>
    /// <param name="create">Makes a new instance of the receiver each time: there is one for each job.</param>
    public ConformanceResult Run(Func<IReceiver> create) => Run(create, new ConformanceOptions());

    /// <inheritdoc cref="Run(Func{IReceiver})"/>
    public ConformanceResult Run(Func<IReceiver> create, ConformanceOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return ResultOf(options.ToRunner().Run([Case], create, TestContext.CurrentContext.CancellationToken), options);
    }

    /// <summary>Runs the case until its verdict is clear.</summary>
    /// <param name="receiver">A built-in name, exec:COMMAND or dotnet:ASSEMBLY[#TYPE].</param>
    public ConformanceResult Run(string receiver) => Run(receiver, new ConformanceOptions());

    /// <inheritdoc cref="Run(string)"/>
    public ConformanceResult Run(string receiver, ConformanceOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        return ResultOf(options.ToRunner().RunNamed([Case], receiver, TestContext.CurrentContext.CancellationToken), options);
    }

    /// <summary>The id.</summary>
    public override string ToString() => Id;

    private static ConformanceResult ResultOf(RunOutcome run, ConformanceOptions options)
    {
        if (options.ReportFolder is { } folder)
        {
            TestContext.AddTestAttachment(Path.GetFullPath(Path.Combine(folder, "report.html")));
        }

        return new ConformanceResult(run);
    }
}
