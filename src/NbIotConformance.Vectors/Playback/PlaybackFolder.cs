using System.Text.Json;
using System.Text.Json.Serialization;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Vectors.Playback;

/// <summary>What goes to the bench: the schedule, the sheet of settings and the samples, with nothing from which the truth follows.</summary>
public sealed class PlaybackFolder
{
    private const string SheetName = "settings.txt";

    private static readonly JsonSerializerOptions WithoutNulls = new() { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    private readonly Timeline timeline;
    private readonly string folder;
    private readonly string keyPath;

    /// <summary>Checks all that can be checked before anything is written.</summary>
    public PlaybackFolder(Timeline timeline, string folder, string keyPath)
    {
        (this.timeline, this.folder, this.keyPath) = (timeline, folder, keyPath);
        VendorFolder.RequireNew(folder, keyPath);
    }

    /// <summary>Writes the key and the folder. After a failure or an interrupt, neither is left.</summary>
    /// <param name="signal">Null if the samples are sent live.</param>
    /// <param name="jobs">The occasions made at once.</param>
    /// <param name="cancellation">Ends the writing.</param>
    public void Write(SignalFiles? signal, int jobs, CancellationToken cancellation)
    {
        VendorFolder.RequireRoom(folder, signal?.Bytes ?? 0);
        ExportKey.Write(keyPath, timeline.Blind);
        try
        {
            signal?.Write(folder, jobs, cancellation);
            OutputFile.WriteText(Path.Combine(folder, SheetName), SettingsSheet.Of(timeline));
            OutputFile.Write(Path.Combine(folder, VendorFolder.ScheduleName), WriteSchedule);
        }
        catch
        {
            // The folder was empty.
            File.Delete(keyPath);
            Array.ForEach(Directory.GetFiles(folder), File.Delete);
            throw;
        }
    }

    private void WriteSchedule(Stream stream) => JsonSerializer.Serialize(
        stream,
        new
        {
            schema = 1,
            export = timeline.Blind.Settings.Name,
            sampleRateHz = timeline.SampleRateHz,
            antennas = timeline.Antennas,
            samples = timeline.Samples,
            parts = timeline.PartCount > 1 ? timeline.Parts.Select(part => new { samples = timeline.SampleAt(part.DurationMs) }) : null,
            occasions = timeline.Parts.SelectMany(part => part.Sections.SelectMany(section => section.Occasions), Describe),
        },
        WithoutNulls);

    // Times count from the start of the part.
    private object Describe(Part part, Occasion occasion)
    {
        long timeMs = occasion.TimeMs - part.StartMs;
        return new
        {
            part = timeline.PartCount > 1 ? part.Number : (int?)null,
            timeMs,
            hyperframe = FrameClock.Hyperframe(timeMs),
            frame = FrameClock.Frame(timeMs),
            subframe = FrameClock.Subframe(timeMs),
            startSample = timeline.SampleAt(timeMs),
            advanceUs = occasion.Cadence.AdvanceTs > 0 ? occasion.Cadence.AdvanceTs / BasicTime.TsPerUs : (double?)null,
            samples = BasicTime.SamplesBefore(Transmitter.WindowTs(occasion.Config), timeline.SampleRateHz),
            signal = SignalJson.ToJson(occasion.Config),
        };
    }
}
