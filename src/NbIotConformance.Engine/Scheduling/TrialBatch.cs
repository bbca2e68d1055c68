using System.Diagnostics;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>What ended a trial early.</summary>
public sealed record TrialFault(Exception Error, long Trial)
{
    /// <summary>Of several faults, the one with the lowest rank is reported: a break, then a decline, then an interrupt.</summary>
    public (int Gravity, long Trial) Rank => (Error switch { OperationCanceledException => 2, DeclinedException => 1, _ => 0 }, Trial);
}

/// <summary>A request for consecutive trials of one series, and what came of it.</summary>
public sealed class TrialOrder(TrialSeries series, double snrDb, long first, long count)
{
    public TrialSeries Series { get; } = series;

    public double SnrDb { get; } = snrDb;

    public long First { get; } = first;

    public long Count { get; } = count;

    /// <summary>If set, the order is for these trials, in rising order, and <see cref="First"/> counts places in this list.</summary>
    public IReadOnlyList<long>? Numbers { get; init; }

    /// <summary>Replaces the pool's seed.</summary>
    public long? Seed { get; init; }

    /// <summary>Given the number and the counts of each trial as it ends, by one thread at a time.</summary>
    public Action<long, Tally>? OnTrial { get; init; }

    /// <summary>Without a fault, the counts of an unbroken run of trials from <see cref="First"/>. It is short if the batch was cut off.</summary>
    public Tally Tally { get; } = new();

    /// <summary>What ended the order early, and on which trial.</summary>
    public TrialFault? Fault { get; set; }

    public long HandedOut { get; set; }

    public long Left => Fault is null ? Count - HandedOut : 0;
}

/// <summary>Orders that run together, shuffled so that a receiver cannot tell signal from noise by a trial's place. Not thread-safe.</summary>
internal sealed class TrialBatch(IReadOnlyList<TrialOrder> orders, RandomStream shuffle, int jobs, CancellationToken cancellation)
{
    // Counts can be saved only between batches, so a slow receiver's batch is cut into slices of this length.
    private static readonly TimeSpan Slice = TimeSpan.FromSeconds(1);

    // Jobs idle while a slice drains, so each gets several trials first.
    private readonly long fewestTrials = 8L * jobs;
    private long began;
    private long handedOut;
    private int running;

    public bool IsDone => running == 0 && Left == 0;

    private long Left
    {
        get
        {
            if (cancellation.IsCancellationRequested || (handedOut >= fewestTrials && Stopwatch.GetElapsedTime(began) > Slice))
            {
                return 0;
            }

            long left = 0;
            for (int i = 0; i < orders.Count; i++)
            {
                left += orders[i].Left;
            }

            return left;
        }
    }

    /// <summary>The next trial to run, or null if there is none.</summary>
    public (TrialOrder Order, long Number)? Take()
    {
        long left = Left;
        if (left == 0)
        {
            return null;
        }

        began = handedOut++ == 0 ? Stopwatch.GetTimestamp() : began;
        running++;
        int index = 0;
        for (long pick = Math.Min(left - 1, (long)(shuffle.NextDouble() * left)); pick >= orders[index].Left; index++)
        {
            pick -= orders[index].Left;
        }

        long place = orders[index].First + orders[index].HandedOut++;
        return (orders[index], orders[index].Numbers?[(int)place] ?? place);
    }

    public void Complete(TrialOrder order, Tally tally)
    {
        order.Tally.Merge(tally);
        running--;
    }

    public void Fail(TrialOrder order, long number, Exception error)
    {
        var fault = new TrialFault(error, number);
        if (order.Fault is null || fault.Rank.CompareTo(order.Fault.Rank) < 0)
        {
            order.Fault = fault;
        }

        running--;
    }
}
