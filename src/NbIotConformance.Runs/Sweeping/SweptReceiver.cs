using System.Diagnostics;
using System.Runtime.ExceptionServices;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>One receiver of a sweep, with its jobs.</summary>
internal sealed class SweptReceiver(ReceiverSource source, SweepOptions options, CancellationToken cancellation) : IDisposable
{
    // Each costs a whole timeout. A crash costs little, and may spare the other points.
    private const int MostHangs = 2;

    private readonly TrialPool pool = new(source, options.Seed, options.Jobs, cancellation);
    private int hangs;

    public ReceiverSource Source => source;

    public string Name { get; set; } = source.Spec;

    /// <summary>Null until it has greeted.</summary>
    public ReceiverInfo? Info { get; private set; }

    public ReceiverDescription Description =>
        new(source.Spec, Info?.Name ?? source.Spec, Info?.Version ?? "", Info?.SampleRateHz ?? 0) { FrontEnd = Info?.FrontEnd };

    public bool HasBroken { get; private set; }

    /// <summary>Why nothing more is sent to it, or null.</summary>
    public string? WhyDropped { get; private set; }

    public void Greet()
    {
        try
        {
            Info = pool.Greet();
        }
        catch (ReceiverException error)
        {
            (HasBroken, WhyDropped) = (true, $"did not start. {error.Message}");
        }
    }

    /// <summary>Takes the series of one point to their next look, shuffled together as in a run.</summary>
    /// <exception cref="OperationCanceledException">The sweep was interrupted. What was counted is kept.</exception>
    public void Advance(IReadOnlyList<PointTrials> open, Action working)
    {
        foreach (var trials in open)
        {
            trials.MoveToNextLook();
        }

        while (WhyDropped is null && open.Where(trials => !trials.IsAtLook).ToList() is { Count: > 0 } behind)
        {
            working();
            var orders = behind.ConvertAll(trials => trials.NextOrder());
            long began = Stopwatch.GetTimestamp();
            pool.Run(orders);
            foreach (var (trials, order) in behind.Zip(orders))
            {
                if (order.Fault?.Error is { } error and not (ReceiverException or DeclinedException or OperationCanceledException))
                {
                    ExceptionDispatchInfo.Throw(error);
                }

                trials.Keep(order);
            }

            if (orders.Exists(order => order.Fault?.Error is ReceiverException))
            {
                NoteBreak(hasHung: Stopwatch.GetElapsedTime(began) >= source.Timeout);
            }

            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => pool.Dispose();

    private void NoteBreak(bool hasHung)
    {
        HasBroken = true;
        hangs += hasHung ? 1 : 0;
        WhyDropped = hangs >= MostHangs ? "hung twice, so nothing more was sent to it." : null;
    }
}
