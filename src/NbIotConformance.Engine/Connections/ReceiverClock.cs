using System.Diagnostics;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Connections;

/// <summary>Times the calls into a receiver, or into other code of a user's, for the watchdog and for the report.</summary>
public sealed class ReceiverClock
{
    private long busySince;

    /// <summary>Of the calls since it was last reset.</summary>
    public ReceiverSpeed Speed { get; set; }

    /// <summary>How long the receiver has been inside its current call. Any thread may ask.</summary>
    public TimeSpan BusyFor => Volatile.Read(ref busySince) is var since and not 0 ? Stopwatch.GetElapsedTime(since) : TimeSpan.Zero;

    public void Enter() => Volatile.Write(ref busySince, Stopwatch.GetTimestamp());

    /// <summary>Ends a call that does not count towards the speed.</summary>
    public void Leave() => Volatile.Write(ref busySince, 0);

    /// <summary>Ends a call in which the receiver was given this much air time.</summary>
    public void Leave(double airSeconds)
    {
        double seconds = (double)(Stopwatch.GetTimestamp() - busySince) / Stopwatch.Frequency;
        Speed = Speed.Plus(new ReceiverSpeed(airSeconds, seconds, seconds));
        Leave();
    }
}
