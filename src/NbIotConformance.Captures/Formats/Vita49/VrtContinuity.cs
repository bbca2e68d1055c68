namespace NbIotConformance.Captures.Formats.Vita49;

/// <summary>Follows the counts and timestamps of one stream's data packets, for the data that was lost and for the rate.</summary>
internal sealed class VrtContinuity
{
    private const int CountPeriod = 16;

    // Timestamps that a host put on the packets jitter by far more than this, and state no rate.
    private const double SameStep = 1e-6;

    // A longer jump is a clock that was set.
    private const double MostLostBytes = 1e12;

    private readonly List<(long BeforeByte, long LostBytes)> losses = [];
    private (int Count, VrtTime Time, int Bytes)? previous;
    private double? timePerByte;
    private int evenSteps, unevenSteps;
    private long bytes;

    public IReadOnlyList<(long BeforeByte, long LostBytes)> Losses => losses;

    /// <summary>The payload's rate, if real-time stamps show one and the same between nearly all packets.</summary>
    public double? BytesPerSecond => previous?.Time.Picoseconds is not null && IsClockEven ? 1e12 / timePerByte : null;

    private bool IsClockEven => evenSteps > 4 * unevenSteps;

    public void Add(int count, VrtTime time, int payloadBytes)
    {
        if (previous is { Bytes: > 0 } last)
        {
            double elapsed = (double)(time.Value - last.Time.Value ?? 0);

            // Some senders leave the count at 0.
            int skipped = count == 0 && last.Count == 0 ? 0 : (count - last.Count - 1) & (CountPeriod - 1);
            double lost = (double)skipped * last.Bytes;
            timePerByte ??= elapsed > 0 ? elapsed / (last.Bytes + lost) : null;
            if (timePerByte is { } step)
            {
                bool isEven = Math.Abs((elapsed / (last.Bytes + lost)) - step) <= SameStep * step;

                // The count wraps, so a steady clock knows better how much is missing.
                double lostByClock = Math.Round((elapsed / step) - last.Bytes);
                lost = !isEven && IsClockEven && evenSteps > 1 && lostByClock >= last.Bytes / 2 && lostByClock < MostLostBytes ? lostByClock : lost;
                (evenSteps, unevenSteps) = (evenSteps + (isEven ? 1 : 0), unevenSteps + (isEven || lost > 0 ? 0 : 1));
            }

            if (lost > 0)
            {
                losses.Add((bytes, (long)lost));
            }
        }

        previous = (count, time, payloadBytes);
        bytes += payloadBytes;
    }
}
