using static NbIotConformance.Vectors.Bringup.Findings;

namespace NbIotConformance.Vectors.Bringup;

/// <summary>Finds a burst that works, for the steps to start from, and explains it if the easiest burst does not.</summary>
internal sealed class StartSearch(Ladder ladder, Experiments experiments, SlipSearch slips, Findings findings)
{
    private const int MostChanges = 3;

    /// <summary>Null if no burst works, or a slip spoils them all.</summary>
    public Setup? Run()
    {
        if (FirstAccepted() is not { } start)
        {
            findings.Note(null, EasiestTitle, experiments.Try(ladder.Easiest)!);
            return null;
        }

        string title = TitleOf(start);
        var easiest = experiments.Complete(experiments.Try(start)!);
        findings.Note(null, title, easiest);
        return easiest.Works ? start : Explain(start, title, easiest);
    }

    private string TitleOf(Setup start) =>
        start.Identity == ladder.Easiest.Identity ? EasiestTitle : $"{EasiestTitle} that it accepts ({start.DescribeChangesFrom(ladder.Easiest)})";

    // Returns another start, if one cures it.
    private Setup? Explain(Setup start, string title, Probe failing)
    {
        if (failing.HasBroken && !experiments.BreaksAgain(failing))
        {
            findings.Report(null, title, failing, "It did not break on the same trials again.");
            return null;
        }

        if (!failing.HasBroken && slips.BehindEasiest(start, failing) is { } slip)
        {
            findings.ReportSlip(slip, title, failing);
            return null;
        }

        if (ladder.OtherStarts.FirstOrDefault(other => experiments.Cures(start.With(other.Given).With(other.Change), failing)) is { } cure)
        {
            var shown = experiments.Try(start.With(cure.Given)) is { Fails: true } given ? given : failing;
            findings.Report(cure.Key, title, shown, $"It works with {cure.Title}.");
            return start.With(cure.Change);
        }

        string outcome = experiments.HasGivenUp ? "The search for a cure ended early, since each hang takes the whole timeout."
            : failing.HasBroken ? "No other easy burst works."
            : "None of the usual slips cures it, and no other easy burst works.";
        findings.Report(null, title, failing, outcome);
        return null;
    }

    // The easiest burst, or else the one with the fewest changes that the receiver does not decline.
    private Setup? FirstAccepted()
    {
        var changes = ladder.OtherStarts.Select(other => other.Change).ToList();
        IEnumerable<Setup> setups = [ladder.Easiest];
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
