using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Captures.Storage;

/// <summary>Samples to be written to a file, with what the format can keep about them.</summary>
/// <param name="Tracks">One for each antenna, all of one length.</param>
/// <param name="SampleRateHz">Their rate.</param>
public sealed record Waveform(IReadOnlyList<SampleTrack> Tracks, double SampleRateHz)
{
    public string? Description { get; init; }

    public IReadOnlyList<CaptureAnnotation> Annotations { get; init; } = [];

    public long Samples => Tracks[0].Length;

    /// <summary>Copies samples that hold one antenna after another.</summary>
    public static Waveform Of(ReadOnlySpan<Iq> samples, int antennas, double sampleRateHz)
    {
        var copy = samples.ToArray();
        int length = copy.Length / antennas;
        return new([.. Enumerable.Range(0, antennas).Select(antenna => new MemoryTrack(copy.AsMemory(antenna * length, length)))], sampleRateHz);
    }
}
