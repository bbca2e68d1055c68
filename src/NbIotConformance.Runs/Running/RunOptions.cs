using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Gating;

namespace NbIotConformance.Runs.Running;

/// <summary>What to run, and how.</summary>
public sealed record RunOptions(CaseSelection Selection, ReceiverSource Receiver)
{
    public Purpose Purpose { get; init; }

    /// <summary>Whether a gate goes on only in rows where the trials closest to the receiver's threshold have changed.</summary>
    public bool IsQuick { get; init; }

    /// <summary>What is tested, such as a commit.</summary>
    public string? Label { get; init; }

    /// <summary>What the reports call the receiver, in place of its own name.</summary>
    public string? Name { get; init; }

    /// <summary>The command that records the baseline anew.</summary>
    public string? RenewCommand { get; init; }

    public long Seed { get; init; } = RunSettings.DefaultSeed;

    /// <summary>Whether the seed came from the system's generator.</summary>
    public bool IsSeedRandom { get; init; }

    public Decision Decision { get; init; }

    public Declaration? Declaration { get; init; }

    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Exactly this many trials for each check, in place of stopping once the verdict is clear.</summary>
    public long? Trials { get; init; }

    /// <summary>Replaces the SNR of every case that has one.</summary>
    public double? SnrDb { get; init; }

    public bool AllowSkips { get; init; }

    public bool Margin { get => field || Purpose == Purpose.Record; init; }

    public Baseline? Baseline { get; init; }

    /// <summary>In a run without a baseline, the tolerance of the gate that its margins must be fine enough for.</summary>
    public double? ToleranceDb { get; init; }

    /// <summary>The part to run, counted from 1.</summary>
    public (int Index, int Count)? Shard { get; init; }

    public SavedRun? ResumeFrom { get; init; }

    public LabDetails? Lab { get; init; }

    public IRunObserver? Observer { get; init; }

    /// <summary>Given the results so far every few seconds, so that a killed run can be resumed.</summary>
    public Action<RunResults>? Checkpoint { get; init; }

    public IEnumerable<TestCase> ApplicableCases => Selection.Cases.Where(testCase => Applicability.Applies(testCase, Declaration));

    /// <summary>If no case asks the receiver, it is neither started nor named.</summary>
    public bool AsksReceiver => ApplicableCases.Any(testCase => testCase.Plan.Signal is not null);
}

/// <summary>Follows a run. Calls come from any thread, one at a time.</summary>
public interface IRunObserver
{
    void Started(RunResults header, int cases)
    {
    }

    void Working(string caseId, long trialsInRun)
    {
    }

    /// <summary>From a few seconds into the run, about twice a second.</summary>
    void Estimated(TimeSpan timeLeft)
    {
    }

    void Finished(CaseResult result);
}
