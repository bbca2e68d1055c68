using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Bringup;

/// <summary>The bring-up of one channel: a start that works, the steps from it, and last the user's own case.</summary>
internal sealed class ChannelBringup(BringupPlan plan, ReceiverInfo receiver, Experiments experiments, Findings findings, Fairness fairness)
{
    // The search for an SNR at which the easiest burst mostly fails.
    private const int SnrStepDb = 2, LowestSnrDb = -25, TrialsAtEachSnr = 16, FailuresOfWeakBurst = 13;

    // Fewer times as many repetitions may not bring a sound receiver from mostly failing to mostly working.
    private const int LeastRepetitionGain = 4;

    private const string Repetitions = "signal.repetitions";

    private readonly Setup easiest = new(plan.Easiest);
    private readonly InterfaceFaults interfaceFaults = new(receiver, plan.Gaps);
    private readonly ClockSearch clock = new(plan, receiver, experiments, findings);
    private bool isOwnStart;

    private FaultSearch Faults => new(plan, interfaceFaults, experiments);

    /// <param name="ownCases">The user's, of this channel. With none, it starts from the easiest burst.</param>
    /// <param name="areRows">True for cases that are to be explained, and false for the easiest burst with keys of the user's.</param>
    public void Run(IReadOnlyList<TestCase> ownCases, bool areRows)
    {
        var rows = new RowSearch(experiments, findings);
        var own = areRows ? rows.Choose(ownCases) : ownCases is [var changed] ? changed : null;
        isOwnStart = own is not null;
        var first = own is null ? easiest : OwnStart.Of(own, easiest, experiments, fairness, keepsConditions: !areRows);
        string title = own is null ? Findings.EasiestTitle : areRows ? $"the signal of {own.Id}, strong and clean" : "the burst that --set gives";
        if (new StartSearch(plan, experiments, Faults, clock, findings).Run(first, title) is not { } start)
        {
            return;
        }

        bool isCured = findings.Breakages.Count > 0;
        if (plan.OtherStarts.FirstOrDefault(other => other.IsHarder && IsReachedBy(other.Change, first, start)) is { } harder)
        {
            findings.SkipTheRest($"With {harder.Title}, a sound receiver may fail them too.");
        }
        else if (RunSteps(start) is { } whyStopped)
        {
            findings.SkipTheRest(whyStopped);
        }
        else if (!isCured)
        {
            rows.Explain(start, interfaceFaults.PrefixSign, interfaceFaults.Gap);
        }
    }

    private static bool IsReachedBy(string change, Setup first, Setup start) =>
        start.With(change).Identity == start.Identity && first.With(change).Identity != first.Identity;

    // Returns why they were cut short, or null.
    private string? RunSteps(Setup start)
    {
        var steps = RunnerFrom(start, Fairness.RoomDb);
        steps.Run(plan.Strong);
        steps.Run(plan.AnyTime is { } anyTime && !clock.IsReported ? [ClockSearch.StepOf(anyTime)] : []);

        // A receiver that answers noise with a burst has no SNR at which it clearly stops working.
        if (steps.WhyStopped is null && !findings.Blames(plan.FalseAlarmKey))
        {
            if (RunCombining(start) is { } whyStopped)
            {
                return whyStopped;
            }

            if (plan.Gaps is { } gaps)
            {
                new GapSearch(gaps, interfaceFaults.Gap!, experiments, findings, steps).Run(start);
            }
        }

        steps.Run(plan.Last);
        return steps.WhyStopped;
    }

    private StepRunner RunnerFrom(Setup start, double roomDb) => new(plan, start, receiver, experiments, Faults, findings, fairness)
    {
        Excuse = setup => clock.Excuse(experiments.CaseOf(setup)!)
            ?? (isOwnStart && !fairness.Allows(setup, roomDb) ? "From this start it asks too much of a sound receiver." : null),
    };

    private string? RunCombining(Setup start)
    {
        var unrepeated = start.Taking([Repetitions], easiest);
        var from = experiments.Try(unrepeated) is { Works: true } ? unrepeated : start;

        // These steps are placed by the receiver's own sensitivity, so they need no further room.
        var steps = RunnerFrom(from, roomDb: 0);
        int RepetitionsOf(Setup setup) => experiments.CaseOf(setup)?.Plan.Signal!.Repetitions ?? 0;
        bool GainsEnough(Step step) =>
            !new Setup(step.Change).Paths.Contains(Repetitions) || RepetitionsOf(from.With(step.Change)) >= LeastRepetitionGain * RepetitionsOf(from);

        if (plan.Combining(0).Count > 0 && WeakSnrDb(from, steps) is { } snrDb)
        {
            steps.Run(plan.Combining(snrDb).Where(GainsEnough));
        }

        return steps.WhyStopped;
    }

    private double? WeakSnrDb(Setup start, StepRunner steps)
    {
        for (double snrDb = CommonSteps.EasySnrDb - SnrStepDb; snrDb >= LowestSnrDb && steps.WhyStopped is null; snrDb -= SnrStepDb)
        {
            var step = new Step("snrDb", Invariant($"snrDb={snrDb}"));
            var probe = experiments.TryBriefly(start.With(step.Change), TrialsAtEachSnr);
            if (probe.HasBroken)
            {
                steps.Judge(step, probe);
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
