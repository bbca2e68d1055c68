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
        string[] names = asWaveforms ? [.. Enumerable.Range(1, timeline.Antennas).Select(antenna => $"antenna{antenna}.wv")] : ["signal.sigmf-data"];
        byte[] header = asWaveforms ? WaveformHeader() : [];
        int stepBytes = type.Bytes * timeline.Antennas / names.Length;
        var files = new List<SafeFileHandle>();
        try
        {
            // Until it is whole, a file has a name that no generator loads.
            files.AddRange(names.Select(name => File.OpenHandle(Path.Combine(folder, name + ".partial"), FileMode.CreateNew, FileAccess.Write)));
            SampleSink sink = (antenna, start, bytes) => RandomAccess.Write(files[antenna], bytes, header.Length + (start * stepBytes));
            BlindTrials.ForEach(
                timeline.OccasionCount, jobs, () => new PlaybackSamples(timeline, type) { Interleaves = !asWaveforms },
                (samples, index) => samples.Make(index, sink), cancellation);
            foreach (var file in files.Where(_ => asWaveforms))
            {
                RandomAccess.Write(file, header, 0);
                RandomAccess.Write(file, "}"u8, header.Length + (timeline.Samples * stepBytes));
            }
        }
        finally
        {
            files.ForEach(file => file.Dispose());
        }

        Array.ForEach(names, name => File.Move(Path.Combine(folder, name + ".partial"), Path.Combine(folder, name)));
        if (!asWaveforms)
        {
            // The metadata needs only the number of tracks.
            var waveform = new Waveform([.. Enumerable.Repeat(new MemoryTrack(default), timeline.Antennas)], timeline.SampleRateHz);
            OutputFile.Write(
                Path.Combine(folder, "signal.sigmf-meta"), stream => SigMfWriter.WriteMetadata(stream, waveform, type, dataSha512: null));
        }
    }

    // The generator sets the RMS that the header states, so that of the noise is stated. A marker list repeats with its control length.
    private byte[] WaveformHeader() => WvHeader.Of(
        timeline.SampleRateHz, timeline.Samples, rmsOffsetDb: -new PlaybackLevels(timeline).NoiseDbfs, peakOffsetDb: 0,
        Invariant($"{{CONTROL LENGTH:{timeline.SampleAt(FrameClock.FrameMs)}}}{{MARKER LIST 1: 0:1;{timeline.SampleAt(1)}:0}}"));
}
