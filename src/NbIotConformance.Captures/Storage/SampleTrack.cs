using System.Buffers;

namespace NbIotConformance.Captures.Storage;

/// <summary>The samples of one antenna, read on demand.</summary>
public abstract class SampleTrack(long length)
{
    public long Length => length;

    /// <summary>Reads a stretch that lies within the track.</summary>
    public abstract void Read(long start, Span<Iq> samples);
}

public sealed class MemoryTrack(ReadOnlyMemory<Iq> held) : SampleTrack(held.Length)
{
    public override void Read(long start, Span<Iq> samples) => held.Span.Slice((int)start, samples.Length).CopyTo(samples);
}

/// <summary>Complex samples whose real and imaginary parts are stored apart, each as a real track.</summary>
internal sealed class SplitTrack(SampleTrack real, SampleTrack imaginary) : SampleTrack(real.Length)
{
    public override void Read(long start, Span<Iq> samples)
    {
        var other = ArrayPool<Iq>.Shared.Rent(samples.Length);
        real.Read(start, samples);
        imaginary.Read(start, other.AsSpan(0, samples.Length));
        for (int n = 0; n < samples.Length; n++)
        {
            samples[n] = new Iq(samples[n].I, other[n].I);
        }

        ArrayPool<Iq>.Shared.Return(other);
    }
}

/// <summary>Samples stored as a magnitude and a phase in radians.</summary>
internal sealed class PolarTrack(SampleTrack stored, float gain) : SampleTrack(stored.Length)
{
    public override void Read(long start, Span<Iq> samples)
    {
        stored.Read(start, samples);
        foreach (ref var sample in samples)
        {
            sample = Iq.FromTurns(sample.Q / Math.Tau) * (sample.I * gain);
        }
    }
}

/// <summary>Tracks end to end, none of them empty.</summary>
internal sealed class JoinedTrack : SampleTrack
{
    private readonly IReadOnlyList<SampleTrack> parts;
    private readonly long[] starts;

    public JoinedTrack(IReadOnlyList<SampleTrack> parts)
        : base(parts.Sum(part => part.Length))
    {
        this.parts = parts;
        starts = new long[parts.Count];
        for (int i = 1; i < starts.Length; i++)
        {
            starts[i] = starts[i - 1] + parts[i - 1].Length;
        }
    }

    public override void Read(long start, Span<Iq> samples)
    {
        int found = Array.BinarySearch(starts, start);
        for (int i = found >= 0 ? found : ~found - 1; !samples.IsEmpty; i++)
        {
            int count = (int)Math.Min(samples.Length, starts[i] + parts[i].Length - start);
            parts[i].Read(start - starts[i], samples[..count]);
            samples = samples[count..];
            start += count;
        }
    }
}
