using System.Runtime.InteropServices;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Statistics;

/// <summary>A trial that a resumed run can ask again, with a digest of its answers. Those of the lowest rank are kept.</summary>
public readonly record struct SpotCheck(long Rank, long Trial, long Digest) : IComparable<SpotCheck>
{
    public int CompareTo(SpotCheck other) => (Rank, Trial).CompareTo((other.Rank, other.Trial));
}

/// <summary>
/// What a series of trials has counted: named histograms of integers. Integers add in any order to the same sum,
/// which is why results do not depend on threads, shards or resuming. Real values are summed in fixed point.
/// </summary>
public sealed class Tally
{
    private const int FailedTrialsKept = SeriesEvidence.MostFailedTrials;
    private const int SpotChecksKept = 96;

    private readonly Dictionary<(string Name, long Key), long> counts = [];
    private readonly List<long> failedTrials = [];
    private readonly List<SpotCheck> spotChecks = [];

    public long Trials { get; private set; }

    /// <summary>Of the receiver on these trials. It differs from run to run, so it is no part of the evidence.</summary>
    public ReceiverSpeed Speed { get; set; }

    /// <summary>The lowest numbers of the failing trials, in order.</summary>
    public IReadOnlyList<long> FailedTrials => failedTrials;

    /// <summary>The trials with the weakest signal, or else the first. A change to the receiver shows there soonest.</summary>
    public IReadOnlyList<SpotCheck> SpotChecks => spotChecks;

    public static Tally From(SeriesEvidence evidence)
    {
        var tally = new Tally { Trials = evidence.Trials };
        foreach (var (name, bins) in evidence.Counts)
        {
            Array.ForEach(bins, bin => tally.Add(name, bin[0], bin[1]));
        }

        tally.failedTrials.AddRange(evidence.FailedTrials.Distinct().Order().Take(FailedTrialsKept));
        Array.ForEach(evidence.SpotChecks ?? [], spot => tally.KeepSpotCheck(new SpotCheck(Rank: spot[1], Trial: spot[0], Digest: spot[2])));
        return tally;
    }

    public static Tally Sum(IEnumerable<SeriesEvidence> parts)
    {
        var sum = new Tally();
        foreach (var part in parts)
        {
            sum.Merge(From(part));
        }

        return sum;
    }

    public void Add(string name, long key = 0, long amount = 1) => CollectionsMarshal.GetValueRefOrAddDefault(counts, (name, key), out _) += amount;

    /// <summary>Adds a real value in steps of <paramref name="resolution"/>. The sum must stay under 9e18 steps.</summary>
    public void AddReal(string name, double value, double resolution, long key = 0) => Add(name, key, (long)Math.Round(value / resolution));

    public long Count(string name, long key = 0) => counts.GetValueOrDefault((name, key));

    public bool Has(string name) => counts.ContainsKey((name, 0));

    public double Real(string name, double resolution, long key = 0) => Count(name, key) * resolution;

    /// <summary>One histogram, in rising order of key.</summary>
    public List<(long Key, long Count)> Histogram(string name) =>
        [.. counts.Where(bin => bin.Key.Name == name).Select(bin => (bin.Key.Key, bin.Value)).Order()];

    /// <summary>The key of a histogram that has one bin, as a check's has after one trial.</summary>
    public long OnlyKey(string name)
    {
        foreach (var bin in counts.Keys)
        {
            if (bin.Name == name)
            {
                return bin.Key;
            }
        }

        throw new InvalidOperationException($"The trial counted no {name}.");
    }

    /// <summary>Counts one more trial as complete.</summary>
    public void EndTrial(long number, bool failed)
    {
        Trials++;
        if (failed)
        {
            KeepLowest(failedTrials, number, FailedTrialsKept);
        }
    }

    public void KeepSpotCheck(SpotCheck spot) => KeepLowest(spotChecks, spot, SpotChecksKept);

    public void Merge(Tally other)
    {
        Trials += other.Trials;
        Speed = Speed.Plus(other.Speed);
        foreach (var ((name, key), count) in other.counts)
        {
            Add(name, key, count);
        }

        foreach (long number in other.failedTrials)
        {
            KeepLowest(failedTrials, number, FailedTrialsKept);
        }

        foreach (var spot in other.spotChecks)
        {
            KeepSpotCheck(spot);
        }
    }

    public void Clear()
    {
        (Trials, Speed) = (0, default);
        counts.Clear();
        failedTrials.Clear();
        spotChecks.Clear();
    }

    public SeriesEvidence ToEvidence(string series, long firstTrial) => new(
        series,
        firstTrial,
        Trials,
        counts.Keys.Select(bin => bin.Name).Distinct().Order(StringComparer.Ordinal)
            .ToDictionary(name => name, name => Histogram(name).Select(bin => new[] { bin.Key, bin.Count }).ToArray()),
        [.. failedTrials])
    {
        SpotChecks = spotChecks.Count == 0 ? null : [.. spotChecks.Select(spot => new[] { spot.Trial, spot.Rank, spot.Digest })],
    };

    private static void KeepLowest<T>(List<T> sorted, T item, int most)
    {
        int place = sorted.BinarySearch(item);
        if (place < 0 && ~place < most)
        {
            sorted.Insert(~place, item);
            CollectionsMarshal.SetCount(sorted, Math.Min(sorted.Count, most));
        }
    }
}
