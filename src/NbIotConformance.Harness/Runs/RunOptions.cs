using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Margins;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>What to run, and how.</summary>
internal sealed record RunOptions(CaseSelection Selection, ReceiverSource Receiver)
{
    public long Seed { get; init; } = 1;

    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>Exactly this many trials for each check, in place of stopping once the verdict is clear.</summary>
    public long? Trials { get; init; }

    /// <summary>Replaces the SNR of every case that has one.</summary>
    public double? SnrDb { get; init; }

    /// <summary>The noise figure that the selection was read with, if the user gave one. Replay commands repeat it.</summary>
    public double? NoiseFigureDb { get; init; }

    public bool AllowSkips { get; init; }

    public bool Margin { get; init; }

    public Baseline? Baseline { get; init; }

    /// <summary>The part to run, counted from 1.</summary>
    public (int Index, int Count)? Shard { get; init; }

    /// <summary>The saved state of an interrupted run, and the file that it came from.</summary>
    public (RunResults Results, string Path)? ResumeFrom { get; init; }

    public LabDetails? Lab { get; init; }

    public IRunObserver? Observer { get; init; }

    /// <summary>Given the results so far every few seconds, so that a killed run can be resumed.</summary>
    public Action<RunResults>? Checkpoint { get; init; }

    public double? SnrOf(TestCase testCase) => testCase.Plan.SnrDb is { } own ? SnrDb ?? own : null;
}

/// <summary>Follows a run. Calls come from any thread, one at a time.</summary>
internal interface IRunObserver
{
    void Started(ReceiverDescription receiver, int cases);

    void Working(string caseId, long trialsInRun);

    void Finished(CaseResult result);
}
