using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>
/// Looks for the interface fault that explains a failing burst. A wrong guess may cure one burst by chance, so it must suit others too.
/// </summary>
internal sealed class FaultSearch(BringupPlan plan, InterfaceFaults faults, Experiments experiments)
{
    // An interface fault that only lets a strong signal leak into the right place does not cure a weaker one.
    private const string Weaker = "snrDb=7";

    /// <summary>Of several interface faults that cure the easiest burst, the first that cures the most other bursts.</summary>
    public InterfaceFault? BehindEasiest(Setup easiest, Probe failing)
    {
        string[] witnesses = [plan.OtherContent, plan.OtherPlace, Weaker];
        (InterfaceFault? Fault, int Others) best = (null, 0);
        foreach (var fault in faults.For(SignalOf(easiest)).Where(fault => experiments.Cures(easiest, failing, fault)))
        {
            // Restarting a program for each trial is slow, and cures nothing by chance.
            if (fault.RestartsReceiver)
            {
                return best.Fault ?? fault;
            }

            int others = witnesses.TakeWhile(keys => experiments.TryCure(easiest.With(keys), fault) is not null).Count();
            best = others > best.Others ? (fault, others) : best;
            if (others == witnesses.Length)
            {
                break;
            }
        }

        return best.Fault;
    }

    /// <summary>A step may only bring out an interface fault that the start survived: twelve tones overload an input that one tone did not.</summary>
    public InterfaceFault? BehindStep(Setup start, Setup step, Probe failing)
    {
        // Half a subcarrier depends on the signal, so the start is tried with its own form of each interface fault.
        return faults.Mild(SignalOf(step)).Zip(faults.Mild(SignalOf(start)), (ofStep, ofStart) => (OfStep: ofStep, OfStart: ofStart))
            .Where(fault => experiments.Cures(step, failing, fault.OfStep) && experiments.TryCure(start, fault.OfStart) is not null)
            .Select(fault => fault.OfStep).FirstOrDefault();
    }

    private SignalSpec SignalOf(Setup setup) => experiments.CaseOf(setup)!.Plan.Scenario!.Signal;
}
