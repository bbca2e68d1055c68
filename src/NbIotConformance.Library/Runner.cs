using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Runs.Running;
using NbIotConformance.Text.Files;

namespace NbIotConformance.Library;

/// <summary>Runs cases against a receiver, as <c>nbiot run</c> does, and with the same defaults.</summary>
public sealed record Runner
{
    /// <summary>The seed of all random numbers.</summary>
    public long Seed { get; init; } = RunSettings.DefaultSeed;

    /// <summary>The trials run at once, each job with its own instance of the receiver.</summary>
    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Exactly this many trials for each check, in place of stopping once the verdict is clear.</summary>
    public long? Trials { get; init; }

    /// <summary>Whether to find the SNR at which each limit is just met, which takes many more trials.</summary>
    public bool Margin { get; init; }

    /// <summary>A YAML file of what the base station supports, or null for none.</summary>
    public string? DeclarationFile { get; init; }

    /// <summary>Told of each case as it ends, from any thread, one at a time.</summary>
    public IProgress<CaseOutcome>? Progress { get; init; }

    /// <summary>Runs until each verdict is clear. A receiver that throws or hangs gets the verdict <see cref="TestVerdict.Error"/>.</summary>
    /// <param name="cases">One or more.</param>
    /// <param name="create">Makes a new instance of the receiver each time: there is one for each job.</param>
    /// <param name="cancellation">Ends the run early. The results so far are returned, with unfinished cases inconclusive.</param>
    /// <exception cref="InputException">A setting or a file is at fault.</exception>
    public RunOutcome Run(IEnumerable<HarnessCase> cases, Func<IReceiver> create, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(create);
        Arguments.InRange(nameof(Jobs), Jobs, 1, 1024);
        Arguments.InRange(nameof(Trials), Trials ?? 1, 1, 1e11);
        Arguments.InRange(nameof(Seed), Seed, 0, long.MaxValue);
        var selection = CaseSelection.Of(cases.Select(row => row.Case));
        var options = new RunOptions(selection, ReceiverSpecs.InProcess(create, ReceiverSource.DefaultTimeout))
        {
            Seed = Seed,
            Jobs = Jobs,
            Trials = Trials,
            Margin = Margin,
            Declaration = DeclarationFile is null ? null : Cases.Declarations.DeclarationFile.Read(TextFile.Read(DeclarationFile)),
            Observer = new Observer(Progress),
        };
        return new RunOutcome(ConformanceRun.Execute(options, cancellation));
    }

    private sealed class Observer(IProgress<CaseOutcome>? progress) : IRunObserver
    {
        public void Finished(CaseResult result) => progress?.Report(new CaseOutcome(result));
    }
}
