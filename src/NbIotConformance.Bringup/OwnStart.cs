using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>Makes the easiest burst that has the signal of a user's case.</summary>
internal static class OwnStart
{
    private const string Signal = "signal.";

    /// <param name="own">The user's case.</param>
    /// <param name="easiest">The channel's usual start.</param>
    /// <param name="experiments">Read the setups.</param>
    /// <param name="fairness">Says whether the signal needs a higher SNR.</param>
    /// <param name="keepsConditions">True for the easiest burst with keys of the user's, all of which stay.</param>
    public static Setup Of(TestCase own, Setup easiest, Experiments experiments, Fairness fairness, bool keepsConditions)
    {
        var keys = Setup.Of(own);
        var form = Replies.FormOf(own.Plan.Signal!);

        // What the case draws in each trial stays as the easiest burst has it, and is varied by the steps. A payload would tie down its size.
        bool IsTaken(string path) => path == "antennas" || (path.StartsWith(Signal, StringComparison.Ordinal)
            && keys.ValueOf(path) is not (RandomKey.Random or RandomKey.Any)
            && (form.Shape == ReplyShape.Detections || !Setup.NameOf(path).StartsWith(form.TruthKey.Key, StringComparison.Ordinal)));

        var start = WithoutDefaults(keepsConditions ? keys : easiest.Taking(keys.Paths.Where(IsTaken), keys), easiest, experiments);
        if (experiments.CaseOf(start) is null)
        {
            throw new InputException($"Case {Quoting.Quote(own.Id)} has a signal that the bring-up cannot start from. Name another with --from.");
        }

        bool hasOwnSnr = start.ValueOf("snrDb") != easiest.ValueOf("snrDb");
        return hasOwnSnr || fairness.Allows(start) ? start : start.With(CommonSteps.MoreSignal.Change);
    }

    // A resolved key that follows from another, as a base sequence does from the cell, would stay behind when a step changes that one.
    private static Setup WithoutDefaults(Setup setup, Setup easiest, Experiments experiments)
    {
        foreach (string path in setup.Paths.Except(easiest.Paths).ToList())
        {
            if (experiments.CaseOf(setup.Without(path)) is { } shorter && experiments.CaseOf(setup)?.HasSameDefinition(shorter) == true)
            {
                setup = setup.Without(path);
            }
        }

        return setup;
    }
}
