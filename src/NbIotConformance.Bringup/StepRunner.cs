using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;
using static NbIotConformance.Bringup.Findings;

namespace NbIotConformance.Bringup;

/// <summary>
/// Runs steps from one start. A key is blamed only if a fresh instance of the receiver fails with its change and works without it,
/// and neither an interface fault nor another finding explains that.
/// </summary>
internal sealed class StepRunner(
    BringupPlan plan, Setup start, ReceiverInfo receiver, Experiments experiments, FaultSearch faults, Findings findings, Fairness fairness)
{
    public const string KeepsBreaking = "The receiver hangs, or breaks whatever it is sent.";

    private string? whyStopped;

    /// <summary>Why a setup may fail although nothing is wrong with its change, or null.</summary>
    public Func<Setup, string?> Excuse { get; init; } = _ => null;

    /// <summary>Null while steps can be run.</summary>
    public string? WhyStopped => whyStopped ?? (experiments.HasGivenUp ? KeepsBreaking : null);

    public void Run(IEnumerable<Step> steps)
    {
        foreach (var step in steps.TakeWhile(_ => WhyStopped is null))
        {
            Run(step);
        }
    }

    /// <summary>Judges a step that has broken the receiver while something else was being measured.</summary>
    public void Judge(Step step, Probe broken) => Judge(step, start, start.With(step.Change), broken);

    private void Run(Step step)
    {
        (Step Step, string Reason)? firstSkip = null;
        foreach (var way in step.Or.Prepend(step))
        {
            var control = start.With(way.Given);
            var setup = control.With(way.Change);
            if (experiments.CaseOf(setup) is not { } testCase)
            {
                continue;
            }

            // The start has this value already, written out or by default.
            control = experiments.CaseOf(control) is null ? start : control;
            if (testCase.HasSameDefinition(experiments.CaseOf(control)!))
            {
                return;
            }

            if ((WhyUseless(setup, control) ?? Judge(way, control, setup, experiments.Try(setup)!)) is not { } reason)
            {
                return;
            }

            firstSkip ??= (way, reason);
        }

        if (firstSkip is var (skipped, why))
        {
            findings.Skip(skipped.Key, skipped.Title, why);
        }
    }

    private string? WhyUseless(Setup setup, Setup control) =>
        experiments.Known(control) is { Works: false, IsDeclined: false } ? Needs(control)
        : !SampleChange.Between(experiments.CaseOf(setup)!, experiments.CaseOf(control)!)
            ? "Here it does not change the samples, and would prove nothing."
        : Headroom.WouldClip(receiver, experiments.CaseOf(setup)!, experiments.CaseOf(start)!) ? "At the declared level, 16 bits would clip it."
        : null;

    private string Needs(Setup other) =>
        $"It needs {(experiments.CaseOf(other)?.Plan.Series[0].HasSnr == false ? "noise alone" : other.DescribeChangesFrom(start))} to work.";

    // Returns why the step proves nothing, or null once it is noted.
    private string? Judge(Step step, Setup control, Setup setup, Probe probe)
    {
        if (probe.IsDeclined)
        {
            return $"Declined: {probe.Fault!.Message}";
        }

        if (!probe.Works && (OtherCause(step, control, setup) ?? Excuse(setup)) is { } reason)
        {
            return reason;
        }

        // One finding for each key is enough, and the table shows how its other values fare.
        var again = probe.Works || findings.Blames(step.Key) ? null : Reproduction.Of(experiments, probe, start);
        if (again is { MeetsLimit: true })
        {
            findings.Note(step.Key, step.Title, Verdict.Pass, $"{Counts(probe)}, which its limit allows.");
            return null;
        }

        findings.Note(step.Key, step.Title, probe);
        if (again is not null)
        {
            Explain(step, experiments.Try(control) is { IsDeclined: false } ? control : start, setup, probe, again);
        }

        return null;
    }

    // Why another finding explains a step's failure, or null.
    private string? OtherCause(Step step, Setup control, Setup setup)
    {
        if (findings.Blames(step.Needs))
        {
            return $"It needs {step.Needs} to work.";
        }

        // A key that is at fault elsewhere may work with this step's value, so that is tried by itself, unless it exists only with the step.
        bool IsBlamed(string path) => findings.Blames(Setup.NameOf(path));
        var suspects = setup.PathsChangedFrom(start).Where(path => Setup.NameOf(path) != step.Key && IsBlamed(path)).ToList();
        var without = control.Taking(suspects, setup) is var alone && experiments.CaseOf(alone) is not null ? alone : control;
        if ((suspects.Count > 0 || control.PathsChangedFrom(start).Any(IsBlamed)) && experiments.Try(without) is { Works: false })
        {
            return Needs(without);
        }

        // Or the start's value of such a key only just works. At a lower SNR, another value could help a step for other reasons.
        var others = plan.OtherStarts.Where(other => findings.Blames(other.Key) && setup.ValueOf("snrDb") == start.ValueOf("snrDb"));
        return CureAmong(others, control, setup) is { } cure ? $"It works with {cure.Title}, so the finding on {cure.Key} explains it." : null;
    }

    // A change of one other key with which the step still changes the samples, and works.
    private Step? CureAmong(IEnumerable<Step> others, Setup control, Setup setup)
    {
        bool Cures(Step cure) => !setup.PathsChangedFrom(control).Any(path => Setup.NameOf(path) == cure.Key)
            && experiments.CaseOf(control.With(cure.Change)) is { } otherControl && experiments.CaseOf(setup.With(cure.Change)) is { } otherCase
            && !ReferenceEquals(otherCase, experiments.CaseOf(setup)) && SampleChange.Between(otherCase, otherControl)
            && experiments.Cures(setup.With(cure.Change), experiments.Known(setup)!);

        string OwnChange(Step other) => string.Join("; ", other.Change.Split("; ").Where(key => Setup.NameOf(key.Split('=')[0]) == other.Key));
        return experiments.Known(setup) is null ? null : others.Select(other => new Step(other.Key, OwnChange(other))).FirstOrDefault(Cures);
    }

    private void Explain(Step step, Setup control, Setup setup, Probe failing, Reproduction again)
    {
        if (again.Before is not null)
        {
            const string Remark = "It works on a fresh instance of the receiver, and fails after the easiest burst: the receiver keeps something "
                + "of earlier bursts, such as their configuration. From here on, each step gets a fresh instance.";
            findings.Report(step.Key, step.Title, failing, again, Remark, InterfaceFaults.State);
            experiments.Prober.KeepsCasesApart = true;
        }
        else if (!again.IsPlain)
        {
            findings.ReportErratic(step.Title, failing, again);
            whyStopped = failing.HasBroken ? KeepsBreaking : "The receiver's failures do not follow from what it is sent.";
        }
        else if (failing is { HasBroken: false, HasSignal: true } && step.Key != InterfaceFaults.LevelKey
            && faults.BehindStep(start, setup, failing) is { } fault)
        {
            findings.ReportFault(fault, step.Title, failing, again);
            whyStopped = fault.Key is InterfaceFaults.LevelKey or GapPlan.Key ? null : "The fault that was found would fail these steps too.";
        }
        else if (!failing.HasBroken && !failing.HasSignal && experiments.CaseOf(control)!.Plan.Series[0].HasSnr)
        {
            // False alarms have nothing to be compared with. If most trials have one, a constant answer passes most other steps.
            const string Remark = "Until that is mended, other steps may pass although their burst is not detected.";
            findings.Report(step.Key, step.Title, failing, again, 2 * failing.Failures > failing.Trials ? Remark : null);
        }
        else if (!failing.HasBroken && CureAmong(plan.OtherStarts.Where(other => other.IsOfRows), control, setup) is { } cure)
        {
            findings.Report(cure.Key, step.Title, failing, again, $"It works with {cure.Title}, as in the standard's rows.");
        }
        else if (failing is { HasBroken: false, HasSignal: true } && step.Key != CommonSteps.MoreSignal.Key
            && fairness.LossBehind(experiments, control, setup, failing) is { } lossDb)
        {
            string remark = $"It works with more signal. Without that change it needs about {Numbers.Show(lossDb)} dB more than `reference`, "
                + "which would fail this step with such a loss too.";
            findings.Report(CommonSteps.MoreSignal.Key, step.Title, failing, again, remark);
        }
        else
        {
            CompareWithControl(step, control, failing, again);
        }
    }

    // The control gets a fresh instance and as many trials, since a receiver may fail on its hundredth request whatever that holds.
    private void CompareWithControl(Step step, Setup control, Probe failing, Reproduction again)
    {
        experiments.Prober.Restart();
        var without = experiments.Run(control, Math.Max(failing.Trials, again.Probe.Trials + (again.Probe.HasBroken ? 1 : 0)));
        if (without.HasBroken)
        {
            findings.Report(null, step.Title, failing, again, "It breaks as soon without that change, so no key is named.");
            whyStopped = KeepsBreaking;
        }
        else if (without.Works && (failing.HasBroken || failing.IsWorseThan(without)))
        {
            findings.Report(step.Key, step.Title, failing, again, failing.HasBroken ? null : $"Without that change, {Counts(without)}.");
        }
        else
        {
            findings.Doubt($"Without that change, {Counts(without)}.");
            if (findings.Breakages.Count == 0)
            {
                findings.Report(null, step.Title, failing, again, $"Without that change, {Counts(without)}, so no key is named.");
            }
        }
    }
}
