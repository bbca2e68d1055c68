using NbIotConformance.Simulation.Channels;
using static System.FormattableString;
using static NbIotConformance.Bringup.Findings;

namespace NbIotConformance.Bringup;

/// <summary>
/// Runs the steps of one channel. A key is blamed only if the same case works without its change, and no interface fault explains it.
/// </summary>
internal sealed class ChannelBringup(BringupPlan plan, ReceiverInfo receiver, Experiments experiments, Findings findings)
{
    // The search for an SNR at which the easiest burst mostly fails.
    private const int SnrStepDb = 2, LowestSnrDb = -25, TrialsAtEachSnr = 16, FailuresOfWeakBurst = 13;

    private const string KeepsBreaking = "The receiver hangs, or breaks whatever it is sent.";

    private readonly FaultSearch faults = new(plan, new InterfaceFaults(receiver), experiments);
    private Setup start = new(plan.Easiest);
    private string? whyStopped;

    private bool MayGoOn => whyStopped is null && !experiments.HasGivenUp;

    public void Run()
    {
        if (new StartSearch(plan, experiments, faults, findings).Run() is not { } working)
        {
            return;
        }

        start = working;
        if (plan.OtherStarts.FirstOrDefault(other => other.IsHarder && start.With(other.Change).Identity == start.Identity) is { } harder)
        {
            findings.SkipTheRest($"With {harder.Title}, a sound receiver may fail them too.");
            return;
        }

        RunSteps(plan.Strong);

        // A receiver that answers noise with a burst has no SNR at which it clearly stops working.
        if (!findings.Blames(plan.FalseAlarmKey) && WeakSnrDb() is { } snrDb)
        {
            RunSteps(plan.Combining(snrDb));
        }

        RunSteps(plan.Last);
        if (!MayGoOn)
        {
            findings.SkipTheRest(whyStopped ?? KeepsBreaking);
        }
    }

    private void RunSteps(IEnumerable<Step> steps)
    {
        foreach (var step in steps.TakeWhile(_ => MayGoOn))
        {
            var setup = start.With(step.Given).With(step.Change);
            var changed = setup.KeysChangedFrom(start).ToList();
            if (changed.Count == 0 || findings.Blames(step.Key) || experiments.CaseOf(setup) is not { } testCase)
            {
                continue;
            }

            if (changed.Find(findings.Blames) is { } broken)
            {
                findings.Skip(step.Key, step.Title, $"It needs {broken} to work.");
            }
            else if (Headroom.WouldClip(receiver, testCase, experiments.CaseOf(start)!))
            {
                findings.Skip(step.Key, step.Title, "At the declared level, 16 bits would clip it.");
            }
            else
            {
                Judge(step, setup, experiments.Try(setup)!);
            }
        }
    }

    private void Judge(Step step, Setup setup, Probe probe)
    {
        findings.Note(step.Key, step.Title, probe);
        if (probe.Works || probe.IsDeclined)
        {
            return;
        }

        var without = experiments.Try(start.With(step.Given)) is { IsDeclined: false } given ? given : experiments.Try(start)!;
        if (probe.HasBroken)
        {
            ExplainCrash(step, probe, without);
        }
        else if (probe.HasSignal && step.Key != InterfaceFaults.LevelKey && faults.BehindStep(start, setup, probe) is { } fault)
        {
            findings.ReportFault(fault, step.Title, probe);
            if (fault.Key != InterfaceFaults.LevelKey)
            {
                whyStopped = "The fault that was found would fail these steps too.";
            }
        }
        else
        {
            ExplainFailures(step, probe, without);
        }
    }

    // A receiver may break on its hundredth request, whatever that holds.
    private void ExplainCrash(Step step, Probe broken, Probe without)
    {
        if (experiments.BreaksAgain(broken) && experiments.SurvivesAsLong(without, broken))
        {
            findings.Report(step.Key, step.Title, broken, remark: null);
            return;
        }

        const string Remark = "That does not follow from this step alone, so no key is named, and its case may not break the receiver again.";
        findings.Report(null, step.Title, broken, Remark);
        whyStopped = KeepsBreaking;
    }

    private void ExplainFailures(Step step, Probe failing, Probe without)
    {
        if (!failing.HasSignal && without.HasSignal)
        {
            // False alarms have nothing to be compared with. If most trials have one, a constant answer passes most other steps.
            const string Remark = "Until that is mended, other steps may pass although their burst is not detected.";
            findings.Report(step.Key, step.Title, failing, 2 * failing.Failures > failing.Trials ? Remark : null);
        }
        else if (experiments.Match(without, failing).Works && failing.IsWorseThan(without))
        {
            findings.Report(step.Key, step.Title, failing, $"Without that change, {Counts(without)}.");
        }
        else if (findings.Breakages.Count == 0)
        {
            findings.Report(null, step.Title, failing, $"Without that change, {Counts(without)}, so no key is named.");
        }
    }

    private double? WeakSnrDb()
    {
        for (double snrDb = CommonSteps.EasySnrDb - SnrStepDb; snrDb >= LowestSnrDb && MayGoOn; snrDb -= SnrStepDb)
        {
            var step = new Step("snrDb", Invariant($"snrDb={snrDb}"));
            var probe = experiments.TryBriefly(start.With(step.Change), TrialsAtEachSnr);
            if (probe.HasBroken)
            {
                Judge(step, start.With(step.Change), probe);
                return null;
            }

            if (probe.Failures >= FailuresOfWeakBurst)
            {
                return snrDb;
            }
        }

        return null;
    }
}
