using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Reports;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Running;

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

    /// <summary>A YAML file of what the base station or device supports, or null for none.</summary>
    public string? DeclarationFile { get; init; }

    /// <summary>Whether the measured value decides a check that is still open at its trial cap, as with <c>--decision shared-risk</c>.</summary>
    public bool SharedRisk { get; init; }

    /// <summary>How long the receiver may take over one reply.</summary>
    public TimeSpan Timeout { get; init; } = ReceiverSource.DefaultTimeout;

    /// <summary>Where to write results.json, the reports and a program's standard error, or null for none.</summary>
    public string? ReportFolder { get; init; }

    /// <summary>Whether to judge conformance, to gate a change, or to record a baseline.</summary>
    public RunMode Mode { get; init; }

    /// <summary>The results file, or its folder, that the receiver must not fall behind. A gate needs one.</summary>
    public string? BaselineFile { get; init; }

    /// <summary>The loss against the baseline that is allowed, or null for the one that the baseline was recorded for.</summary>
    public double? ToleranceDb { get; init; }

    /// <summary>What is tested, such as a commit. <c>nbiot history</c> names the results by it.</summary>
    public string? Label { get; init; }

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
        return Run(cases, () => ReceiverSpecs.InProcess(create, Timeout), cancellation);
    }

    /// <summary>The same for a receiver as <c>--receiver</c> names it: a built-in name, exec:COMMAND or dotnet:ASSEMBLY[#TYPE].</summary>
    /// <exception cref="InputException">A setting or a file is at fault, or there is no such receiver.</exception>
    public RunOutcome RunNamed(IEnumerable<HarnessCase> cases, string receiver, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(receiver);
        return Run(cases, () => ReceiverSpecs.Open(receiver, new HostingOptions(SampleRateHz: null, Timeout, ReportFolder)), cancellation);
    }

    private RunOutcome Run(IEnumerable<HarnessCase> cases, Func<ReceiverSource> open, CancellationToken cancellation)
    {
        Arguments.InRange(nameof(Jobs), Jobs, 1, 1024);
        Arguments.InRange(nameof(Trials), Trials ?? 1, 1, 1e11);
        Arguments.InRange(nameof(Seed), Seed, 0, long.MaxValue);
        Arguments.InRange(nameof(ToleranceDb), ToleranceDb ?? 0, 0, 100);
        bool isGate = Mode is RunMode.Gate or RunMode.QuickGate;
        if ((isGate && BaselineFile is null) || (Mode != RunMode.Conformance && Trials is not null))
        {
            throw new InputException(
                Trials is null ? $"A gate needs {nameof(BaselineFile)}." : $"A gate chooses its own trials. Leave out {nameof(Trials)}.");
        }

        if (Mode == RunMode.Record && BaselineFile is not null && ReportFolder is null)
        {
            throw new InputException($"A recording is written to {nameof(ReportFolder)}, and never to {nameof(BaselineFile)}. Set that folder.");
        }

        var baseline = BaselineFile is null || Mode == RunMode.Record ? null
            : RunFolder.ReadBaseline(Product.Catalog, BaselineFile, ToleranceDb, ReportFolder);
        var inherited = isGate ? baseline!.Results.Settings : null;
        var options = new RunOptions(CaseSelection.Of(cases.Select(row => row.Case)), open())
        {
            Purpose = isGate ? Purpose.Gate : Mode == RunMode.Record ? Purpose.Record : Purpose.Conformance,
            IsQuick = Mode == RunMode.QuickGate,
            Baseline = baseline,
            ToleranceDb = ToleranceDb,
            Label = Label,
            Seed = Seed,
            Jobs = Jobs,
            Trials = Trials,
            Margin = Margin && !isGate,
            Declaration = DeclarationFile is null ? inherited?.Declaration : Cases.Declarations.DeclarationFile.Read(TextFile.Read(DeclarationFile)),
            Decision = SharedRisk ? Decision.SharedRisk : Decision.Confident,
            Observer = new Observer(Progress),
        };
        using var held = ReportFolder is null ? null : new RunFolder(ReportFolder);
        var results = ConformanceRun.Execute(options, cancellation);
        if (held is not null && !held.WouldSpoilBaseline(results))
        {
            ReportSet.Write(results, held.Name);
        }

        return new RunOutcome(results);
    }

    private sealed class Observer(IProgress<CaseOutcome>? progress) : IRunObserver
    {
        public void Finished(CaseResult result) => progress?.Report(new CaseOutcome(result));
    }
}
