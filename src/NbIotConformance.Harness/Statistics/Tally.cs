using System.Runtime.InteropServices;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Statistics;

/// <summary>
/// What a series of trials has counted: named histograms of integers. Integers add in any order to the same sum,
/// which is why results do not depend on threads, shards or resuming. Real values are summed in fixed point.
/// </summary>
internal sealed class Tally
{
    private const int FailedTrialsKept = 100;

    private readonly Dictionary<(string Name, long Key), long> counts = [];
    private readonly List<long> failedTrials = [];

    public long Trials { get; private set; }

    /// <summary>The lowest numbers of the failing trials, in order.</summary>
    public IReadOnlyList<long> FailedTrials => failedTrials;

    public static Tally From(SeriesEvidence evidence)
    {
        var tally = new Tally { Trials = evidence.Trials };
        foreach (var (name, bins) in evidence.Counts)
        {
            Array.ForEach(bins, bin => tally.Add(name, bin[0], bin[1]));
        }

        tally.failedTrials.AddRange(evidence.FailedTrials.Distinct().Order().Take(FailedTrialsKept));
        return tally;
    }

    public void Add(string name, long key = 0, long amount = 1) => CollectionsMarshal.GetValueRefOrAddDefault(counts, (name, key), out _) += amount;

    /// <summary>Adds a real value in steps of <paramref name="resolution"/>. The sum must stay under 9e18 steps.</summary>
    public void AddReal(string name, double value, double resolution, long key = 0) => Add(name, key, (long)Math.Round(value / resolution));

    public long Count(string name, long key = 0) => counts.GetValueOrDefault((name, key));

    public double Real(string name, double resolution, long key = 0) => Count(name, key) * resolution;

    /// <summary>One histogram, in rising order of key.</summary>
    public List<(long Key, long Count)> Histogram(string name) =>
        [.. counts.Where(bin => bin.Key.Name == name).Select(bin => (bin.Key.Key, bin.Value)).Order()];

    /// <summary>Counts one more trial as complete.</summary>
    public void EndTrial(long number, bool failed)
    {
        Trials++;
        if (failed)
        {
            KeepFailed(number);
        }
    }

    public void Merge(Tally other)
    {
        Trials += other.Trials;
        foreach (var ((name, key), count) in other.counts)
        {
            Add(name, key, count);
        }

        foreach (long number in other.failedTrials)
        {
            KeepFailed(number);
        }
    }

    public void Clear()
    {
        Trials = 0;
        counts.Clear();
        failedTrials.Clear();
    }

    public SeriesEvidence ToEvidence(string series, long firstTrial) => new(
        series,
        firstTrial,
        Trials,
        counts.Keys.Select(bin => bin.Name).Distinct().Order(StringComparer.Ordinal)
            .ToDictionary(name => name, name => Histogram(name).Select(bin => new[] { bin.Key, bin.Count }).ToArray()),
        [.. failedTrials]);

    private void KeepFailed(long number)
    {
        int place = failedTrials.BinarySearch(number);
        if (place < 0 && ~place < FailedTrialsKept)
        {
            failedTrials.Insert(~place, number);
            CollectionsMarshal.SetCount(failedTrials, Math.Min(failedTrials.Count, FailedTrialsKept));
        }
    }
}
