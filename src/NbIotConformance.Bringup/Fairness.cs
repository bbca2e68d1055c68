using NbIotConformance.Engine.Connections;
using NbIotConformance.Receivers;

namespace NbIotConformance.Bringup;

/// <summary>
/// The steps are made for the easiest burst. From a user's own signal, a step may ask what no receiver can do, so it must leave the reference room.
/// And a step that needs more signal than the others is the first that a less sensitive receiver fails, although its key is not at fault.
/// </summary>
internal sealed class Fairness(Experiments reference)
{
    /// <summary>About what the standard's rows leave the reference receiver.</summary>
    public const double RoomDb = 6;

    // A loss is measured to 1 dB, so a smaller one may be chance.
    private const double LeastLossDb = 3, LossErrorDb = 1;
    private const double MoreSignalDb = 15;

    public static ReceiverSource Reference { get; } =
        new(ReceiverCatalog.DefaultName, ReceiverCatalog.Factory(ReceiverCatalog.DefaultName, SampleRates.LowestHz)) { FollowsRate = true };

    /// <summary>Whether the reference receiver passes a setup with this much less signal.</summary>
    public bool Allows(Setup setup, double roomDb = RoomDb)
    {
        var weaker = reference.CaseOf(setup)?.Plan.SnrDb is { } snrDb ? setup.With("snrDb", snrDb - roomDb) : setup;
        return reference.Try(weaker) is not { Fails: true };
    }

    /// <summary>The dB that a receiver lacks without a step's change, if the reference would fail the step with that loss. Otherwise null.</summary>
    public double? LossBehind(Experiments tested, Setup control, Setup step, Probe failing)
    {
        if (failing.Case.Plan.SnrDb is not { } snrDb || tested.CaseOf(control)!.Plan.SnrDb != snrDb
            || !tested.Cures(step.With("snrDb", snrDb + MoreSignalDb), failing))
        {
            return null;
        }

        double? lossDb = tested.WeakSnrDb(control, snrDb) - reference.WeakSnrDb(control, snrDb);
        return lossDb >= LeastLossDb && !Allows(step, lossDb.Value + LossErrorDb) ? lossDb : null;
    }
}
