using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;

namespace NbIotConformance.Runs.Gating;

/// <summary>What a baseline holds of one case, in the form that the gate needs.</summary>
public sealed class BaselineRow
{
    /// <param name="asGated">Today's case, measured the way the baseline's was.</param>
    /// <param name="before">Its result in the baseline.</param>
    /// <param name="toleranceDb">The loss that is allowed.</param>
    /// <param name="hasOwnTrials">False if its counts are of trials that no run makes, as those of a playback are.</param>
    internal BaselineRow(TestCase asGated, CaseResult before, double toleranceDb, bool hasOwnTrials)
    {
        (Case, Before) = (asGated, before);
        if ((before.Margin ?? before.WatchedCrossing) is { } crossing && asGated.Plan.MarginCheck is { } check)
        {
            Gate = new MarginGate(crossing, check, toleranceDb);
        }

        var watched = asGated.Plan.Series.Select(series => WatchedIn(before, series)).OfType<WatchedTrials>().ToList();
        Watched = hasOwnTrials && before.Finished && watched.Count == asGated.Plan.Series.Count ? watched : [];
    }

    public TestCase Case { get; }

    public CaseResult Before { get; }

    /// <summary>Null if the baseline found no crossing.</summary>
    public MarginGate? Gate { get; }

    /// <summary>The trials at the case's own conditions, for each series or for none.</summary>
    public IReadOnlyList<WatchedTrials> Watched { get; }

    /// <summary>Those that were kept for the gate, or else those of the verdict.</summary>
    internal static WatchedTrials? WatchedIn(CaseResult result, TrialSeries series) =>
        (result.Watched ?? []).Concat(result.Evidence).FirstOrDefault(part => part.Series == series.Name && part.Trials > 0) is { } evidence
            ? new WatchedTrials(series, evidence)
            : null;
}
