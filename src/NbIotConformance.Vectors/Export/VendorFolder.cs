using System.Text.Json;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Export;

/// <summary>What a vendor is sent: recordings, a manifest and an answers template, with nothing from which the truth follows.</summary>
public sealed class VendorFolder
{
    public const string ManifestName = "manifest.json";

    /// <summary>Takes the manifest's place in the folder of a playback.</summary>
    internal const string ScheduleName = "schedule.json";

    private const string TrialsFolder = "trials";
    private const string TemplateName = "answers-template.csv";
    private const string ReadmeName = "README.md";

    // A trial's metadata, and its lines in the manifest and the template.
    private const int TextBytesPerTransmission = 1200;

    private static readonly DateTime FileTime = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    private readonly BlindTrials blind;
    private readonly SampleType type;
    private readonly string folder;
    private readonly string keyPath;

    /// <summary>Checks all that can be checked before anything is written.</summary>
    public VendorFolder(BlindTrials blind, SampleType type, string folder, string keyPath)
    {
        (this.blind, this.type, this.folder, this.keyPath) = (blind, type, folder, keyPath);
        RequireNew(folder, keyPath);
        if (blind.Settings.FrontEnd is not null)
        {
            return;
        }

        if (type.Number.IsInteger
            && blind.Cases.FirstOrDefault(testCase => testCase.Plan.Scenario!.Impairments.GainDb != 0) is { } levelled)
        {
            throw new InputException($"Case {Quoting.Quote(levelled.Id)} tests the input level, which 16 bits cannot keep. Give --format cf32.");
        }

        if (type.Number.IsInteger && blind.Cases.FirstOrDefault(IsLostInRounding) is { } blocked)
        {
            throw new InputException(
                $"Case {Quoting.Quote(blocked.Id)} has so strong an interferer that rounding to 16 bits would add to its noise. Give --format cf32.");
        }
    }

    /// <summary>About what the folder will hold.</summary>
    public long Bytes => blind.Series.Sum(series =>
        (long)series.Count * series.Source.BlockStarts * series.Source.HarqTransmissions
        * (((long)series.Samples * series.Source.Scenario.Antennas * type.Bytes) + TextBytesPerTransmission));

    public static string Size(long bytes) => bytes >= 1e9
        ? FormattableString.Invariant($"{bytes / 1e9:0.0} GB")
        : FormattableString.Invariant($"{bytes / 1e6:0.0} MB");

    /// <summary>The name of the export in a folder.</summary>
    public static string NameOf(string folder)
    {
        string path = Path.Combine(folder, File.Exists(Path.Combine(folder, ScheduleName)) ? ScheduleName : ManifestName);
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{folder}: there is no {ManifestName} in it. Name the folder that `export` or `play` wrote, and then the answers.");
        }

        // The name comes first, and the rest of a manifest may be very long.
        using var stream = File.OpenRead(path);
        var start = new byte[4096];
        var json = new Utf8JsonReader(
            start.AsSpan(0, stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)), isFinalBlock: false, default);
        try
        {
            while (json.Read())
            {
                if (json.TokenType == JsonTokenType.PropertyName && json.ValueTextEquals("export") && json.Read() && json.GetString() is { } name)
                {
                    return name;
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // The message below serves for this too.
        }

        throw new InputException($"{path}: this is not a manifest or a schedule as nbiot wrote it.");
    }

    /// <summary>Writes the key and the folder. After a failure or an interrupt, neither is left.</summary>
    public void Write(int jobs, Action<int> progress, CancellationToken cancellation)
    {
        RequireRoom(folder, Bytes);
        ExportKey.Write(keyPath, blind);
        try
        {
            var signals = WriteRecordings(jobs, progress, cancellation);
            OutputFile.Write(Path.Combine(folder, TemplateName), stream => AnswersTemplate.Write(stream, blind.Trials));
            OutputFile.WriteText(Path.Combine(folder, ReadmeName), new EmbeddedFolder(typeof(VendorFolder), "export").Text(ReadmeName));
            OutputFile.Write(Path.Combine(folder, ManifestName), stream => WriteManifest(stream, signals));
        }
        catch
        {
            File.Delete(keyPath);
            if (Directory.Exists(Path.Combine(folder, TrialsFolder)))
            {
                Directory.Delete(Path.Combine(folder, TrialsFolder), recursive: true);
                Array.ForEach([TemplateName, ReadmeName], name => File.Delete(Path.Combine(folder, name)));
            }

            throw;
        }
    }

    internal static void RequireNew(string folder, string keyPath)
    {
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
        {
            throw new InputException(
                $"--out is '{folder}', which is not an empty folder. An export is never mixed with other files, so name a new one.");
        }

        if (Path.GetRelativePath(folder, keyPath) is var way && !Path.IsPathRooted(way) && way.Split(Path.DirectorySeparatorChar)[0] != "..")
        {
            throw new InputException($"--key is '{keyPath}', inside the folder that the vendor gets. Name a file outside it.");
        }

        if (Path.Exists(keyPath))
        {
            throw new InputException(
                $"{keyPath} exists already, and without it an earlier export cannot be scored. Delete it, or use another --out or --key.");
        }
    }

    internal static void RequireRoom(string folder, long bytes)
    {
        long free = new DriveInfo(Directory.CreateDirectory(folder).FullName).AvailableFreeSpace;
        if (bytes > free)
        {
            throw new InputException($"{folder}: the samples need {Size(bytes)}, but only {Size(free)} is free. Take fewer cases at a time.");
        }
    }

    private static string DataName(BlindTrial trial) => $"{TrialsFolder}/{trial.Id}.sigmf-data";

    private static string MetaName(BlindTrial trial) => $"{TrialsFolder}/{trial.Id}.sigmf-meta";

    // A trial with a signal takes longer to make than one without. So the files are created before any is filled, and dated after all are.
    private SignalConfig[][] WriteRecordings(int jobs, Action<int> progress, CancellationToken cancellation)
    {
        Directory.CreateDirectory(Path.Combine(folder, TrialsFolder));
        var paths = blind.Trials.SelectMany(trial => new[] { DataName(trial), MetaName(trial) }).Select(name => Path.Combine(folder, name)).ToList();
        paths.ForEach(path => File.WriteAllBytes(path, []));
        var signals = new SignalConfig[blind.Trials.Count][];
        BlindTrials.ForEach(signals.Length, jobs, () => new RecordingWriter(blind.Settings, type), Fill, cancellation);
        foreach (string path in paths)
        {
            File.SetLastWriteTimeUtc(path, FileTime);
            File.SetLastAccessTimeUtc(path, FileTime);
        }

        return signals;

        void Fill(RecordingWriter writer, int index)
        {
            using FileStream data = File.OpenWrite(paths[2 * index]), metadata = File.OpenWrite(paths[(2 * index) + 1]);
            signals[index] = writer.Write(blind.Trials[index], data, metadata);
            progress(index + 1);
        }
    }

    private void WriteManifest(Stream stream, SignalConfig[][] signals)
    {
        var distinct = signals.SelectMany(ofTrial => ofTrial).Distinct().ToList();
        var places = distinct.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
        var manifest = new
        {
            schema = 1,
            export = blind.Settings.Name,
            sampleRateHz = blind.Settings.SampleRateHz,
            datatype = type.Name,
            startSample = blind.Settings.LeadInSamples,
            carrierOffsetHz = blind.Settings.FrontEnd?.CarrierOffsetHz ?? 0,
            noiseDbfs = blind.Settings.FrontEnd?.NoiseDbfs,
            signals = distinct.Select(signal => SignalJson.ToJson(signal)),
            trials = blind.Trials.Select((trial, index) => new
            {
                id = trial.Id,
                data = DataName(trial),
                meta = MetaName(trial),
                antennas = trial.Of.Source.Scenario.Antennas,
                samples = trial.Of.Samples,
                transmissions = trial.Of.Source.HarqTransmissions,
                signals = signals[index].Select(signal => places[signal]),
            }),
        };
        JsonSerializer.Serialize(stream, manifest, Indented);
    }

    // The interferer sets the gain. Rounding I and Q adds a sixth of a step squared, spread over the sampled band.
    private bool IsLostInRounding(TestCase testCase)
    {
        double steps = type.Number.FullScale * Decibels.ToAmplitude(RecordingWriter.LevelDbfs);
        double belowDb = Decibels.FromPower(6 * steps * steps * blind.Settings.SampleRateHz / NbIotCarrier.WidthHz);
        return testCase.Plan is { Scenario.Blocker: { } blocker, SnrDb: { } snrDb } && blocker.LevelDbm > blocker.HighestLevelDbm(snrDb, belowDb);
    }
}
