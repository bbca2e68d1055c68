using Microsoft.Win32.SafeHandles;
using NbIotConformance.Captures.Formats.RohdeSchwarz;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export;
using static System.FormattableString;

namespace NbIotConformance.Vectors.Playback;

/// <summary>The samples of a playback as one SigMF recording, or as an R&amp;S waveform for each antenna.</summary>
public sealed class SignalFiles(Timeline timeline, SampleType type, bool asWaveforms)
{
    public long Bytes => timeline.Samples * timeline.Antennas * type.Bytes;

    internal void Write(string folder, int jobs, CancellationToken cancellation)
    {
        int firstOccasion = 0;
        foreach (var part in timeline.Parts)
        {
            int occasions = part.Sections.Sum(section => section.Occasions.Count);
            Write(folder, part, firstOccasion..(firstOccasion += occasions), jobs, cancellation);
        }
    }

    /// <summary>What the names of a part's files start with. Their numbers sort as text.</summary>
    internal static string PrefixOf(Part part, Timeline timeline) =>
        timeline.PartCount == 1 ? "" : $"part{Numbers.Show(part.Number).PadLeft(Numbers.Show(timeline.PartCount).Length, '0')}-";

    private void Write(string folder, Part part, Range occasions, int jobs, CancellationToken cancellation)
    {
        string PathOf(string name) => Path.Combine(folder, PrefixOf(part, timeline) + name);
        string[] paths = asWaveforms
            ? [.. Enumerable.Range(1, timeline.Antennas).Select(antenna => PathOf($"antenna{antenna}.wv"))]
            : [PathOf("signal.sigmf-data")];
        long firstSample = timeline.SampleAt(part.StartMs), length = timeline.SampleAt(part.DurationMs);
        byte[] header = asWaveforms ? WaveformHeader(length) : [];
        int stepBytes = type.Bytes * timeline.Antennas / paths.Length;
        var files = new List<SafeFileHandle>();
        try
        {
            // Until it is whole, a file has a name that no generator loads.
            files.AddRange(paths.Select(path => File.OpenHandle(path + ".partial", FileMode.CreateNew, FileAccess.Write)));
            SampleSink sink = (antenna, start, bytes) =>
                RandomAccess.Write(files[antenna], bytes, header.Length + ((start - firstSample) * stepBytes));
            var (first, count) = occasions.GetOffsetAndLength(timeline.OccasionCount);
            BlindTrials.ForEach(
                count, jobs, () => new PlaybackSamples(timeline, type) { Interleaves = !asWaveforms },
                (samples, index) => samples.Make(first + index, sink), cancellation);
            foreach (var file in files.Where(_ => asWaveforms))
            {
                RandomAccess.Write(file, header, 0);
                RandomAccess.Write(file, "}"u8, header.Length + (length * stepBytes));
            }
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }

        Array.ForEach(paths, path => File.Move(path + ".partial", path));
        if (!asWaveforms)
        {
            // The metadata needs only the number of tracks.
            var waveform = new Waveform([.. Enumerable.Repeat(new MemoryTrack(default), timeline.Antennas)], timeline.SampleRateHz);
            OutputFile.Write(PathOf("signal.sigmf-meta"), stream => SigMfWriter.WriteMetadata(stream, waveform, type, dataSha512: null));
        }
    }

    // The generator sets the RMS that the header states, so that of the noise is stated. A marker list repeats with its control length.
    private byte[] WaveformHeader(long samples) => WvHeader.Of(
        timeline.SampleRateHz, samples, rmsOffsetDb: -timeline.Levels.NoiseDbfs, peakOffsetDb: 0,
        Invariant($"{{CONTROL LENGTH:{timeline.SampleAt(FrameClock.FrameMs)}}}{{MARKER LIST 1: 0:1;{timeline.SampleAt(1)}:0}}"));
}
