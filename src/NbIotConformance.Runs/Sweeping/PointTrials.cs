using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>
/// The trials of one series at one point, for one receiver. They are numbered from 0, as in a run, so all points meet the same channels.
/// </summary>
internal sealed class PointTrials
{
    // Enough for 20 errors at a rate of 1 %, and for 10 false alarms at 0.1 %. A HARQ window holds a dozen transmissions.
    private const long UsualTrials = 2000, UsualNoiseTrials = 10_000, UsualWindows = 1000;

    private const long FirstLook = 32;

    private readonly TrialSeries series;
    private readonly long mostTrials;
    private readonly long? enoughErrors;

    /// <param name="point">Where it lies.</param>
    /// <param name="series">One of the case's.</param>
    /// <param name="enoughErrors">The trials with an error after which it stops, or null.</param>
    /// <param name="mostTrials">Null for the usual number.</param>
    public PointTrials(PlannedPoint point, TrialSeries series, long? enoughErrors, long? mostTrials)
    {
        Point = point;
        Meter[] meters = [.. series.Meters?.Invoke() ?? series.Checks.Select(Meter.Of)];
        (Meters, Rates) = (meters, [.. meters.OfType<RateMeter>()]);
        long usualTrials = meters.Max(meter => meter.FixedTrials)
            ?? (!series.HasSnr ? UsualNoiseTrials : series.Source?.HarqWindow is null ? UsualTrials : UsualWindows);

        // A recorded burst is one trial, however often it is sent.
        (this.enoughErrors, this.mostTrials) = (enoughErrors, usualTrials == 1 ? 1 : mostTrials ?? usualTrials);
        this.series = series with
        {
            Run = bench =>
            {
                series.Run(bench);
                foreach (var meter in meters)
                {
                    meter.Count(bench.Tally);
                }
            },
        };
    }

    public PlannedPoint Point { get; }

    /// <summary>True for a rough look at the highest rate, which need not wait for the errors of the others.</summary>
    public bool StopsOnAnyRate { get; init; }

    public TrialSeries Series => series;

    public IReadOnlyList<Meter> Meters { get; }

    public IReadOnlyList<RateMeter> Rates { get; }

    public Tally Tally { get; } = new();

    /// <summary>Null while it takes trials, and if the receiver declined it.</summary>
    public PointStop? Stop { get; private set; }

    public TrialFault? Fault { get; private set; }

    public bool IsDeclined => Fault?.Error is DeclinedException;

    public bool IsOpen => Stop is null && Fault is null;

    /// <summary>The highest of its error rates.</summary>
    public double WorstErrorRate => Rates.Max(meter => meter.RateIn(Tally).Value);

    /// <summary>The count of trials at which its errors are next looked at. It depends on nothing else, so any number of jobs stops alike.</summary>
    private long Look { get; set; }

    public bool IsAtLook => !IsOpen || Tally.Trials >= Look;

    public void MoveToNextLook() => Look = Math.Min(mostTrials, Tally.Trials + Math.Max(FirstLook, Tally.Trials / 4));

    /// <summary>The trials that are left before the look.</summary>
    public TrialOrder NextOrder() => new(series, Point.SnrDb ?? 0, Tally.Trials, Look - Tally.Trials);

    public void Keep(TrialOrder order)
    {
        // A fault leaves a gap in the order's numbers, so none of its trials count.
        if (order.Fault is { } fault)
        {
            Fault = fault.Error is OperationCanceledException ? null : fault;
            Stop = fault.Error is ReceiverException ? PointStop.Broke : null;
            return;
        }

        Tally.Merge(order.Tally);
        if (IsAtLook)
        {
            int settled = Rates.Count(meter => meter.RateIn(Tally).FailedTrials >= enoughErrors);
            bool hasErrors = settled > 0 && (StopsOnAnyRate || settled == Rates.Count);
            Stop = hasErrors ? PointStop.Errors : Tally.Trials >= mostTrials ? PointStop.Trials : null;
        }
    }

    /// <summary>Ends it early, unless it has ended.</summary>
    public void Close(PointStop reason) => Stop = IsOpen ? reason : Stop;
}
