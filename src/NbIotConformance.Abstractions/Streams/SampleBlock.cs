namespace NbIotConformance;

/// <summary>The next samples of a stream. Sample 0 of the timeline is the start of frame 0, and each block starts on a subframe.</summary>
/// <param name="firstSample">The place of its first sample on the timeline.</param>
/// <param name="timeMs">The same in milliseconds.</param>
/// <param name="antennas">The number of receive antennas, at least 1.</param>
/// <param name="samples">All samples of one antenna before those of the next.</param>
public readonly ref struct SampleBlock(long firstSample, long timeMs, int antennas, ReadOnlySpan<Iq> samples)
{
    /// <summary>The place of its first sample on the timeline.</summary>
    public long FirstSample { get; } = firstSample;

    /// <summary>The frame in which it starts, 0 to 1023.</summary>
    public int Frame { get; } = (int)(timeMs / 10 % 1024);

    /// <summary>The subframe with which it starts, 0 to 9.</summary>
    public int Subframe { get; } = (int)(timeMs % 10);

    /// <summary>The number of receive antennas.</summary>
    public int Antennas { get; } = antennas;

    /// <summary>The number of samples on each antenna.</summary>
    public int SampleCount => AllSamples.Length / Antennas;

    /// <summary>All samples of one antenna before those of the next.</summary>
    public ReadOnlySpan<Iq> AllSamples { get; } = samples;

    /// <summary>The samples of one antenna, counted from 0.</summary>
    public ReadOnlySpan<Iq> Antenna(int index) => AllSamples.Slice(index * SampleCount, SampleCount);
}
