using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Runs.Running;

/// <summary>How far a series has got. Cases that share noise-only trials share one of these.</summary>
/// <param name="series">The trials.</param>
/// <param name="snrDb">Their SNR.</param>
/// <param name="range">The trials to run, if they are fixed in advance.</param>
internal sealed class SeriesRun(TrialSeries series, double snrDb, TrialRange? range)
{
    // The count of trials at which the verdict is next looked at.
    private long look = range?.Count ?? series.NextLook(0);

    public TrialSeries Series { get; } = series;

    public Tally Tally { get; private set; } = new();

    public TrialFault? Fault { get; private set; }

    public bool IsAtLook => Tally.Trials >= look;

    /// <summary>Null if it stops once its verdict is clear.</summary>
    public long? FixedTrials => range?.Count;

    private long First => range?.First ?? 0;

    /// <summary>Whether these counts, taken at a look, need no more trials.</summary>
    public bool IsSettledBy(Tally tally) => range is { } fixedRange ? tally.Trials >= fixedRange.Count : Series.IsDecided(tally);

    public void MoveToNextLook() => look = range?.Count ?? Series.NextLook(Tally.Trials, IsSettledBy(Tally));

    /// <summary>The trials that are left before the look.</summary>
    public TrialOrder NextOrder() => new(Series, snrDb, First + Tally.Trials, look - Tally.Trials);

    public TrialOrder OrderFor(long first, long count = 1) => new(Series, snrDb, first, count);

    public void Keep(TrialOrder order)
    {
        // An interrupt that cut a trial short leaves a gap in the order's numbers, so all of it is run again on resuming.
        if (order.Fault?.Error is not OperationCanceledException)
        {
            Tally.Merge(order.Tally);
            Fault = order.Fault;
        }
    }

    public SeriesEvidence ToEvidence() => Tally.ToEvidence(Series.Name, First);

    public SeriesEvidence ToOpenEvidence() => ToEvidence() with { NextLook = look };

    public void Resume(SeriesEvidence evidence) => (Tally, look) = (Tally.From(evidence), evidence.NextLook ?? look);
}

/// <summary>Consecutive trials of every series, fixed in advance.</summary>
internal readonly record struct TrialRange(long First, long Count);
