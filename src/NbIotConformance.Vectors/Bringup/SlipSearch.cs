using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Vectors.Bringup;

/// <summary>Looks for the slip that explains a failing burst. A wrong slip may cure one burst by chance, so it must suit others too.</summary>
internal sealed class SlipSearch(Ladder ladder, Slips slips, Experiments experiments)
{
    // A slip that only lets a strong signal leak into the right place does not cure a weaker one.
    private const string Weaker = "snrDb=7";

    /// <summary>Of several slips that cure the easiest burst, the first that cures the most other bursts.</summary>
    public Slip? BehindEasiest(Setup easiest, Probe failing)
    {
        string[] witnesses = [ladder.OtherContent, ladder.OtherPlace, Weaker];
        (Slip? Slip, int Others) best = (null, 0);
        foreach (var slip in slips.For(SignalOf(easiest)).Where(slip => experiments.Cures(easiest, failing, slip)))
        {
            // Restarting a program for each trial is slow, and cures nothing by chance.
            if (slip.RestartsReceiver)
            {
                return best.Slip ?? slip;
            }

            int others = witnesses.TakeWhile(keys => experiments.TryCure(easiest.With(keys), slip) is not null).Count();
            best = others > best.Others ? (slip, others) : best;
            if (others == witnesses.Length)
            {
                break;
            }
        }

        return best.Slip;
    }

    /// <summary>A step may only bring out a slip that the start survived: twelve tones overload an input that one tone did not.</summary>
    public Slip? BehindStep(Setup start, Setup step, Probe failing)
    {
        // Half a subcarrier depends on the signal, so the start is tried with its own form of each slip.
        return slips.Mild(SignalOf(step)).Zip(slips.Mild(SignalOf(start)), (ofStep, ofStart) => (OfStep: ofStep, OfStart: ofStart))
            .Where(slip => experiments.Cures(step, failing, slip.OfStep) && experiments.TryCure(start, slip.OfStart) is not null)
            .Select(slip => slip.OfStep).FirstOrDefault();
    }

    private SignalSpec SignalOf(Setup setup) => experiments.CaseOf(setup)!.Plan.Scenario!.Signal;
}
