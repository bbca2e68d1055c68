namespace NbIotConformance.Captures.Inspection;

/// <summary>The distribution of instantaneous power, in bins under 0.009 dB wide, for any number of samples.</summary>
public sealed class PowerHistogram
{
    // A positive float's bits rise with its value, so its exponent and nine more bits are a logarithmic bin.
    private const int DroppedBits = 14;

    private readonly long[] counts = new long[1 << (31 - DroppedBits)];

    public long Count { get; private set; }

    public void Add(ReadOnlySpan<Iq> samples)
    {
        var bins = counts;
        foreach (var sample in samples)
        {
            bins[BitConverter.SingleToInt32Bits(sample.Power) >> DroppedBits]++;
        }

        Count += samples.Length;
    }

    public void Clear()
    {
        Array.Clear(counts);
        Count = 0;
    }

    /// <summary>The power below which this share of the samples lies, interpolated between ranks.</summary>
    public double Quantile(double share)
    {
        double rank = share * (Count - 1);
        return double.Lerp(AtRank((long)rank), AtRank((long)Math.Ceiling(rank)), rank % 1);
    }

    private double AtRank(long rank)
    {
        int bin = 0;
        for (long below = counts[0]; below <= rank; below += counts[bin])
        {
            bin++;
        }

        return bin == 0 ? 0 : BitConverter.Int32BitsToSingle((bin << DroppedBits) + (1 << (DroppedBits - 1)));
    }
}
