using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Captures.Storage;

/// <summary>Streams tracks out as binary numbers.</summary>
internal static class SampleEncoder
{
    /// <summary>Integer files peak 1 dB under full scale, which leaves a converter's interpolator room to overshoot.</summary>
    public const double PeakDbfs = -1;

    private const int Block = 1 << 15;

    /// <summary>Writes I, Q of each track at each time step. Floating-point types keep the level.</summary>
    public static void WriteInterleaved(Stream stream, IReadOnlyList<SampleTrack> tracks, NumberType type)
    {
        double peakPower = type.IsInteger ? tracks.Max(track => Powers(track).Peak) : 0;
        float gain = peakPower > 0 ? (float)(type.FullScale * Decibels.ToAmplitude(PeakDbfs) / Math.Sqrt(peakPower)) : 1;
        var one = new Iq[Block];
        var all = new Iq[Block * tracks.Count];
        var bytes = new byte[all.Length * 2 * type.Bytes];
        foreach (var (start, count) in Blocks(tracks[0]))
        {
            for (int antenna = 0; antenna < tracks.Count; antenna++)
            {
                tracks[antenna].Read(start, one.AsSpan(0, count));
                for (int n = 0; n < count; n++)
                {
                    all[(n * tracks.Count) + antenna] = one[n] * gain;
                }
            }

            var values = IqMath.Floats(all.AsSpan(0, count * tracks.Count));
            TensorPrimitives.Add(values, type.Zero, values);
            type.Encode(values, bytes.AsSpan(0, values.Length * type.Bytes));
            stream.Write(bytes, 0, values.Length * type.Bytes);
        }
    }

    /// <summary>Writes the real or the imaginary parts alone, as floating-point numbers.</summary>
    public static void WritePart(Stream stream, SampleTrack track, NumberType type, bool imaginary)
    {
        var samples = new Iq[Block];
        var values = new float[Block];
        var bytes = new byte[Block * type.Bytes];
        foreach (var (start, count) in Blocks(track))
        {
            track.Read(start, samples.AsSpan(0, count));
            for (int n = 0; n < count; n++)
            {
                values[n] = imaginary ? samples[n].Q : samples[n].I;
            }

            type.Encode(values.AsSpan(0, count), bytes.AsSpan(0, count * type.Bytes));
            stream.Write(bytes, 0, count * type.Bytes);
        }
    }

    public static (double Mean, double Peak) Powers(SampleTrack track)
    {
        var samples = new Iq[Block];
        double energy = 0, peak = 0;
        foreach (var (start, count) in Blocks(track))
        {
            track.Read(start, samples.AsSpan(0, count));
            foreach (var sample in samples.AsSpan(0, count))
            {
                energy += sample.Power;
                peak = Math.Max(peak, sample.Power);
            }
        }

        return (energy / track.Length, peak);
    }

    private static IEnumerable<(long Start, int Count)> Blocks(SampleTrack track)
    {
        for (long start = 0; start < track.Length; start += Block)
        {
            yield return (start, (int)Math.Min(Block, track.Length - start));
        }
    }
}
