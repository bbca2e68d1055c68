using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>
/// Looks for the interface fault that explains a failing burst. A wrong guess may cure one burst by chance, so it must suit others too.
/// </summary>
internal sealed class FaultSearch(BringupPlan plan, InterfaceFaults faults, Experiments experiments)
{
    // An interface fault that only lets a strong signal leak into the right place does not cure a weaker one.
    private const double WeakerDb = 8;

    private const int RivalTrials = 12, SnrStepDb = 2, DeepestDb = 40;

    /// <summary>Of several interface faults that cure the easiest burst, the first that cures the most other bursts.</summary>
    public InterfaceFault? BehindEasiest(Setup easiest, Probe failing)
    {
        Setup[] variants =
            [easiest.With(plan.OtherContent), easiest.With(plan.OtherPlace), easiest.With("snrDb", failing.Case.Plan.SnrDb!.Value - WeakerDb)];

        // From another start than the usual one, some of them do not exist or are declined.
        var witnesses = Array.FindAll(variants, other => experiments.CaseOf(other) is not null && !experiments.Run(other, trials: 1).IsDeclined);
        (InterfaceFault? Fault, int Others) best = (null, 0);
        foreach (var fault in faults.For(SignalOf(easiest)).Where(fault => Suits(fault, easiest) && experiments.Cures(easiest, failing, fault)))
        {
            // Restarting a program for each trial is slow, and cures nothing by chance.
            if (fault.RestartsReceiver)
            {
                return best.Fault ?? fault;
            }

            int others = witnesses.TakeWhile(other => experiments.TryCure(other, fault) is not null).Count();
            best = others > best.Others ? (fault, others) : best;
            if (others == witnesses.Length)
            {
                break;
            }
        }

        return Sharpest(best.Fault, easiest);
    }

    /// <summary>A step may only bring out an interface fault that the start survived: twelve tones overload an input that one tone did not.</summary>
    public InterfaceFault? BehindStep(Setup start, Setup step, Probe failing)
    {
        // Half a subcarrier depends on the signal, so the start is tried with its own form of each interface fault.
        var cure = faults.Mild(SignalOf(step)).Zip(faults.Mild(SignalOf(start)), (ofStep, ofStart) => (OfStep: ofStep, OfStart: ofStart))
            .Where(fault => Suits(fault.OfStep, step) && experiments.Cures(step, failing, fault.OfStep))
            .FirstOrDefault(fault => experiments.TryCure(start, fault.OfStart) is not null);
        return Sharpest(cure.OfStep, step);
    }

    // Of the rotations that cure a strong burst, the true one goes on working at the lowest SNR.
    private InterfaceFault? Sharpest(InterfaceFault? found, Setup setup)
    {
        if (found is not { IsRotation: true })
        {
            return found;
        }

        var rivals = faults.Mild(SignalOf(setup)).Where(fault => fault.IsRotation).ToList();
        double strongDb = experiments.CaseOf(setup)!.Plan.SnrDb!.Value;
        for (double snrDb = strongDb; snrDb > strongDb - DeepestDb && rivals.DistinctBy(fault => fault.Cure).Count() > 1; snrDb -= SnrStepDb)
        {
            var probes = rivals.ConvertAll(fault => experiments.Run(setup.With("snrDb", snrDb), RivalTrials, fault));
            long fewest = probes.Min(probe => probe.Fault is null ? probe.Failures : RivalTrials);
            if (fewest == RivalTrials)
            {
                break;
            }

            rivals = [.. probes.Where(probe => probe.Fault is null && probe.Failures < fewest + (RivalTrials / 3)).Select(probe => probe.Undone!)];
        }

        return rivals.Find(fault => fault.Cure == found.Cure) ?? rivals[0];
    }

    private bool Suits(InterfaceFault fault, Setup setup) => fault.Suits(new Transmitter().Build(SignalOf(setup)));

    private SignalSpec SignalOf(Setup setup) => experiments.CaseOf(setup)!.Plan.Scenario!.Signal;
}
