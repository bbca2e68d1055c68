using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Captures.Inspection;

/// <summary>Counts the I and Q values that pile up at the largest magnitude, wherever a converter's limit has been scaled to.</summary>
public sealed class ClippingMeter
{
    // The rail takes in both +2047 and -2048 of a 12-bit converter. The shoulder is the stretch just below it.
    private const float RailShare = 1 - 6e-4f;
    private const float ShoulderShare = 0.95f;
    private const int FewestClipped = 8;

    private long atRail;
    private long atShoulderOrRail;

    public float Rail { get; private set; }

    /// <summary>Whether the first antenna is clipped within these stretches.</summary>
    public static bool IsClipped(Capture capture, IEnumerable<(long First, long End)> stretches)
    {
        var (meter, block) = (new ClippingMeter(), new Iq[1 << 14]);
        foreach (var (first, end) in stretches)
        {
            for (long start = first; start < end; start += block.Length)
            {
                var samples = block.AsSpan(0, (int)Math.Min(block.Length, end - start));
                capture.ReadOrZero(0, start, samples);
                meter.Add(MemoryMarshal.Cast<Iq, float>(samples));
            }
        }

        return meter.Clipped(FullScaleOf(capture)) > 0;
    }

    /// <summary>The highest code of an integer type. Other formats scale integers by factors of their own.</summary>
    public static float? FullScaleOf(Capture capture) =>
        capture.Contents is { Type.Number: { IsInteger: true } type, IsScaledToFullScale: true } ? 1 - (1 / type.FullScale) : null;

    public void Add(ReadOnlySpan<float> values)
    {
        float largest = Math.Abs(TensorPrimitives.MaxMagnitudeNumber(values));
        if (largest * RailShare > Rail)
        {
            (atRail, atShoulderOrRail) = (0, largest * ShoulderShare > Rail ? 0 : atShoulderOrRail);
        }

        Rail = Math.Max(Rail, largest);
        if (largest > Rail * ShoulderShare)
        {
            atRail += CountFrom(values, Rail * RailShare);
            atShoulderOrRail += CountFrom(values, Rail * ShoulderShare);
        }
    }

    /// <summary>The number of clipped values, or 0 if the largest ones are only the signal's own peaks.</summary>
    /// <param name="fullScale">The largest value that the sample type can hold, where it has one.</param>
    public long Clipped(float? fullScale)
    {
        // With an empty shoulder the values are a few coarse steps, and the top step proves nothing.
        long atShoulder = atShoulderOrRail - atRail;
        return (Rail >= fullScale && atRail >= 2) || (atRail >= FewestClipped && atShoulder > 0 && atRail > atShoulder) ? atRail : 0;
    }

    private static int CountFrom(ReadOnlySpan<float> values, float least)
    {
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(values);
        var counts = Vector256<int>.Zero;
        foreach (var vector in vectors)
        {
            counts -= Vector256.GreaterThanOrEqual(Vector256.Abs(vector), Vector256.Create(least)).AsInt32();
        }

        int count = Vector256.Sum(counts);
        foreach (float value in values[(vectors.Length * Vector256<float>.Count)..])
        {
            count += Math.Abs(value) >= least ? 1 : 0;
        }

        return count;
    }
}
