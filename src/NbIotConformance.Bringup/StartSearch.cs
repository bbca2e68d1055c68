using NbIotConformance.Simulation.Channels;
using static NbIotConformance.Bringup.Findings;

namespace NbIotConformance.Bringup;

/// <summary>Finds a burst that works, for the steps to start from, and explains it if the first one does not.</summary>
internal sealed class StartSearch(BringupPlan plan, Experiments experiments, FaultSearch faults, ClockSearch clock, Findings findings)
{
    /// <summary>Null if no burst works, or an interface fault spoils them all.</summary>
    /// <param name="first">The easiest burst, or the user's own.</param>
    /// <param name="firstTitle">The same for people.</param>
    public Setup? Run(Setup first, string firstTitle)
    {
        if (new AcceptedStart(plan, experiments).Find(first) is not { } accepted)
        {
            findings.Note(null, firstTitle, experiments.Try(first)!);
            return null;
        }

        string title = accepted.Identity == first.Identity ? firstTitle : $"{EasiestTitle} that it accepts ({accepted.DescribeChangesFrom(first)})";
        if (clock.Run(accepted, experiments.Prober.Complete(experiments.Try(accepted)!)) is not { } start)
        {
            findings.SkipTheRest("They cannot be kept from the times on the frame clock at which the receiver fails.");
            return null;
        }

        title = start.Identity == accepted.Identity ? title : $"{title}, at {start.DescribeChangesFrom(accepted)}";
        var probe = experiments.Prober.Complete(experiments.Try(start)!);
        findings.Note(null, title, probe);
        return probe.Works ? start : probe.IsDeclined ? null : Explain(start, title, probe);
    }

    // Returns another start, if one cures it.
    private Setup? Explain(Setup start, string title, Probe failing)
    {
        var again = Reproduction.Of(experiments, failing);
        if (!again.IsPlain)
        {
            findings.ReportErratic(title, failing, again);
            return null;
        }

        if (!failing.HasBroken && faults.BehindEasiest(start, failing) is { } fault)
        {
            findings.ReportFault(fault, title, failing, again);
            return null;
        }

        var cures = Cures(start).ToList();
        if (cures.Find(other => experiments.Cures(start.With(other.Given).With(other.Change), failing)) is { } cure)
        {
            var shown = experiments.Try(start.With(cure.Given)) is { Fails: true } given ? given : failing;
            findings.Report(cure.Key, title, shown, shown == failing ? again : Reproduction.Of(experiments, shown), $"It works with {cure.Title}.");
            return start.With(cure.Change);
        }

        if (CureOfTwo(start, title, failing, cures) is { } cured)
        {
            return cured;
        }

        var usual = new Setup(plan.Easiest);
        if (usual.Identity != start.Identity && experiments.Cures(usual, failing))
        {
            findings.Report(null, title, failing, again, $"No one or two keys cure it. It works with {usual.DescribeChangesFrom(start)}.");
            return usual;
        }

        string outcome = experiments.HasGivenUp ? "The search for a cure ended early, since each hang takes the whole timeout."
            : failing.HasBroken ? "No other easy burst works."
            : "None of the usual interface faults cures it, and no other easy burst works.";
        findings.Report(null, title, failing, again, outcome);
        return null;
    }

    // From a user's signal, each key may also go back to the value that the easiest burst has. More signal still comes first.
    private IEnumerable<Step> Cures(Setup start)
    {
        var usual = new Setup(plan.Easiest);
        var back = usual.PathsChangedFrom(start).Select(path =>
            new Step(Setup.NameOf(path), $"{path}={usual.ValueOf(path)}")
            {
                Title = usual.Paths.Contains(path) ? Step.Describe($"{path}={usual.ValueOf(path)}") : $"the default {Setup.NameOf(path)}",
            });
        return plan.OtherStarts.Take(1).Concat(back).Concat(plan.OtherStarts.Skip(1))
            .Where(cure => start.With(cure.Given).With(cure.Change).Identity != start.Identity);
    }

    // Each of the two is blamed on the burst that has the other's cure, and still fails.
    private Setup? CureOfTwo(Setup start, string title, Probe failing, List<Step> cures)
    {
        // Each guess costs a receiver that breaks a new start.
        var plain = cures.FindAll(cure => cure is { Given: "", IsHarder: false } && !failing.HasBroken);
        var pairs = plain.SelectMany((one, index) => plain.Skip(index + 1).Where(other => other.Key != one.Key)
            .Select(other => (Step[])[one, other]));
        if (pairs.FirstOrDefault(pair => experiments.Cures(start.With(pair[0].Change).With(pair[1].Change), failing)) is not { } both)
        {
            return null;
        }

        foreach (var (cure, other) in both.Zip(Enumerable.Reverse(both)))
        {
            if (experiments.Try(start.With(other.Change)) is { Works: false, IsDeclined: false } shown)
            {
                var again = Reproduction.Of(experiments, shown);
                findings.Report(cure.Key, $"{title} and {other.Title}", shown, again, $"It works with {cure.Title} too.");
            }
        }

        return findings.Breakages.Count > 0 ? start.With(both[0].Change).With(both[1].Change) : null;
    }
}
