using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Gating;

/// <summary>Sends the first trials of series, and keeps each, so that cases that share noise-only trials send them once. For one thread.</summary>
public sealed class WatchedRuns(long seed)
{
    // Enough for a resumed run to ask some again.
    private const int SpotChecksKept = 8;

    private readonly Dictionary<(string Series, double SnrDb), List<Tally>> sent = [];

    /// <summary>Runs what is missing of so many trials of each series, mixed as in any run.</summary>
    /// <exception cref="SearchFaultException">The receiver broke or declined.</exception>
    public List<WatchedTrials> Send(ITrialRunner runner, IReadOnlyList<(TrialSeries Series, long Count)> wanted, double snrDb)
    {
        var fresh = wanted.Select(_ => new SortedDictionary<long, Tally>()).ToList();
        runner.RunToEnd([.. wanted.Zip(fresh, (part, tallies) => OrderFor(part.Series, part.Count, snrDb, tallies))]);
        foreach (var (part, tallies) in wanted.Zip(fresh))
        {
            Known(part.Series, snrDb).AddRange(tallies.Values);
        }

        return [.. wanted.Select(part => Summed(part.Series, Known(part.Series, snrDb).Take((int)part.Count)))];
    }

    private static WatchedTrials Summed(TrialSeries series, IEnumerable<Tally> trials)
    {
        var sum = new Tally();
        trials.ToList().ForEach(sum.Merge);
        var evidence = sum.ToEvidence(series.Name, firstTrial: 0);
        return new WatchedTrials(series, evidence with { SpotChecks = evidence.SpotChecks?.Take(SpotChecksKept).ToArray() });
    }

    private List<Tally> Known(TrialSeries series, double snrDb)
    {
        // Beside an interferer, one stream of trials is sent at several levels of it.
        var key = ($"{series.Identity} {series.Source?.Scenario.Blocker?.LevelDbm}", series.HasSnr ? snrDb : 0);
        return sent.GetValueOrDefault(key) ?? (sent[key] = []);
    }

    private TrialOrder OrderFor(TrialSeries series, long count, double snrDb, SortedDictionary<long, Tally> tallies)
    {
        int known = Known(series, snrDb).Count;
        return new TrialOrder(series, snrDb, known, Math.Max(0, count - known)) { Seed = seed, OnTrial = Keep };

        void Keep(long number, Tally counts)
        {
            tallies[number] = new Tally();
            tallies[number].Merge(counts);
            WatchedTrials.List(series, number, tallies[number]);
        }
    }
}
