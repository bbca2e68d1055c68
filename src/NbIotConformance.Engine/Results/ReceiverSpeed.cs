namespace NbIotConformance.Engine.Results;

/// <summary>How fast a receiver answered, by the wall clock and with its pipe included. It differs from run to run, and decides nothing.</summary>
/// <param name="AirSeconds">The air time of the samples that it was given.</param>
/// <param name="ProcessingSeconds">The time that it took over them, summed over all jobs.</param>
/// <param name="SlowestReplySeconds">The longest that it took over one request, or over one block of a stream.</param>
public readonly record struct ReceiverSpeed(double AirSeconds, double ProcessingSeconds, double SlowestReplySeconds)
{
    private const int Decimals = 7;

    /// <summary>As results keep it. Null if no receiver was asked.</summary>
    public static ReceiverSpeed? Sum(IEnumerable<ReceiverSpeed> parts) =>
        parts.Aggregate(default(ReceiverSpeed), (sum, part) => sum.Plus(part)) is { AirSeconds: > 0 } total
            ? new(Math.Round(total.AirSeconds, Decimals), Math.Round(total.ProcessingSeconds, Decimals),
                Math.Round(total.SlowestReplySeconds, Decimals))
            : null;

    public ReceiverSpeed Plus(ReceiverSpeed other) => new(
        AirSeconds + other.AirSeconds, ProcessingSeconds + other.ProcessingSeconds, Math.Max(SlowestReplySeconds, other.SlowestReplySeconds));

    /// <summary>Air time over processing time: above 1, one job keeps up with the air.</summary>
    public double TimesRealTime() => AirSeconds / Math.Max(ProcessingSeconds, Math.Pow(10, -Decimals));
}
