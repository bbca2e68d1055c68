using NbIotConformance.Simulation.Channels;
using static NbIotConformance.Bringup.Findings;

namespace NbIotConformance.Bringup;

/// <summary>Finds a burst that works, for the steps to start from, and explains it if the easiest burst does not.</summary>
internal sealed class StartSearch(BringupPlan plan, Experiments experiments, FaultSearch faults, Findings findings)
{
    private const int MostChanges = 3;

    private readonly Setup usualStart = new(plan.Easiest);

    /// <summary>Null if no burst works, or an interface fault spoils them all.</summary>
    public Setup? Run()
    {
        if (FirstAccepted() is not { } start)
        {
            findings.Note(null, EasiestTitle, experiments.Try(usualStart)!);
            return null;
        }

        string title = TitleOf(start);
        var easiest = experiments.Complete(experiments.Try(start)!);
        findings.Note(null, title, easiest);
        return easiest.Works ? start : Explain(start, title, easiest);
    }

    private string TitleOf(Setup start) =>
        start.Identity == usualStart.Identity ? EasiestTitle : $"{EasiestTitle} that it accepts ({start.DescribeChangesFrom(usualStart)})";

    // Returns another start, if one cures it.
    private Setup? Explain(Setup start, string title, Probe failing)
    {
        if (failing.HasBroken && !experiments.BreaksAgain(failing))
        {
            findings.Report(null, title, failing, "It did not break on the same trials again.");
            return null;
        }

        if (!failing.HasBroken && faults.BehindEasiest(start, failing) is { } fault)
        {
            findings.ReportFault(fault, title, failing);
            return null;
        }

        if (plan.OtherStarts.FirstOrDefault(other => experiments.Cures(start.With(other.Given).With(other.Change), failing)) is { } cure)
        {
            var shown = experiments.Try(start.With(cure.Given)) is { Fails: true } given ? given : failing;
            findings.Report(cure.Key, title, shown, $"It works with {cure.Title}.");
            return start.With(cure.Change);
        }

        string outcome = experiments.HasGivenUp ? "The search for a cure ended early, since each hang takes the whole timeout."
            : failing.HasBroken ? "No other easy burst works."
            : "None of the usual interface faults cures it, and no other easy burst works.";
        findings.Report(null, title, failing, outcome);
        return null;
    }

    // The easiest burst, or else the one with the fewest changes that the receiver does not decline.
    private Setup? FirstAccepted()
    {
        var changes = plan.OtherStarts.Select(other => other.Change).ToList();
        IEnumerable<Setup> setups = [usualStart];
        for (int made = 0; made <= MostChanges; made++)
        {
            if (setups.FirstOrDefault(setup => experiments.Try(setup) is { IsDeclined: false }) is { } accepted)
            {
                return accepted;
            }

            setups = [.. setups.SelectMany(setup => changes.Select(setup.With)).DistinctBy(setup => setup.Identity)];
        }

        return null;
    }
}
