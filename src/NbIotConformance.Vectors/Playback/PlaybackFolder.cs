using System.Text.Json;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Vectors.Playback;

/// <summary>What goes to the bench: the schedule, the sheet of settings and the samples, with nothing from which the truth follows.</summary>
public sealed class PlaybackFolder
{
    private const string SheetName = "settings.txt";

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

    private void WriteSchedule(Stream stream) => JsonSerializer.Serialize(stream, new
    {
        schema = 1,
        export = timeline.Blind.Settings.Name,
        sampleRateHz = timeline.SampleRateHz,
        antennas = timeline.Antennas,
        samples = timeline.Samples,
        occasions = timeline.Occasions.Select(occasion => new
        {
            timeMs = occasion.TimeMs,
            hyperframe = FrameClock.Hyperframe(occasion.TimeMs),
            frame = FrameClock.Frame(occasion.TimeMs),
            subframe = FrameClock.Subframe(occasion.TimeMs),
            startSample = timeline.SampleAt(occasion.TimeMs),
            samples = occasion.Trial.Of.Samples,
            signal = SignalJson.ToJson(occasion.Config),
        }),
    });
}
