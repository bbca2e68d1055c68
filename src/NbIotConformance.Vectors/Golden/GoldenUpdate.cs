using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Vectors.Golden;

/// <summary>Makes the golden vectors afresh from the transmitter. Nothing else writes them.</summary>
public sealed class GoldenUpdate
{
    // Loose enough for a 16-bit transmitter, and far under the distance between two constellation points.
    private const double Tolerance = 1e-3;

    // Longer bursts are stored at the lowest rate, to keep the set small.
    private const int LongestAtStandardRateMs = 17;

    private const int StationAntennas = 2;
    private const double InputSnrDb = 15;
    private const double InputDelayUs = 20;
    private const double InputOffsetHz = 50;

    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    private readonly Dictionary<string, byte[]> files = [];

    private GoldenUpdate()
    {
    }

    /// <summary>Returns the files whose content changed.</summary>
    public static List<string> Write(string folder)
    {
        string manifest = Path.Combine(folder, GoldenSet.ManifestName);
        if (File.Exists(manifest) && !File.ReadAllText(manifest).Contains("\"vectors\"", StringComparison.Ordinal))
        {
            throw new InputException($"{manifest} is not a manifest of golden vectors, and is left alone. Use another --golden.");
        }

        var changed = new GoldenUpdate().Build()
            .Where(file => GoldenSet.ReadFile(Path.Combine(folder, file.Key))?.SequenceEqual(file.Value) != true).ToList();
        changed.ForEach(file => OutputFile.Write(Path.Combine(folder, file.Key), stream => stream.Write(file.Value)));
        return changed.ConvertAll(file => file.Key);
    }

    private static JsonObject Provenance() => new()
    {
        ["madeBy"] = $"nbiot golden update, version {ToolBuild.Version}",
        ["standard"] = "TS 36.211 V19.3.0 clause 10 and TS 36.212 V19.3.0 clauses 6.3 and 6.4",
        ["source"] = "The transmitter of NbIotConformance. These are not 3GPP vectors, and no other implementation made them.",
        ["inputs"] = "That transmitter, one static path, and white noise from seed 1 and the name of each input.",
    };

    private Dictionary<string, byte[]> Build()
    {
        var manifest = new JsonObject
        {
            ["schema"] = GoldenSet.Schema,
            ["provenance"] = Provenance(),
            ["tolerance"] = Tolerance,
            ["timingToleranceUs"] = DetectionReply.TimingToleranceUs,
            ["vectors"] = new JsonArray(
                [.. ChannelModule.BuiltIn.SelectMany(channel => channel.GoldenVectors).Select(vector => Vector(vector.Name, vector.Signal))]),
            ["inputs"] = new JsonArray(
                [.. ChannelModule.BuiltIn.SelectMany(channel => channel.GoldenInputs).Select(input => Input(input.Name, input.Signal))]),
        };
        manifest["sha256"] = new JsonObject(
            files.Select(file => KeyValuePair.Create(file.Key, (JsonNode?)Convert.ToHexStringLower(SHA256.HashData(file.Value)))));
        files[GoldenSet.ManifestName] = [.. JsonSerializer.SerializeToUtf8Bytes(manifest, Indented), (byte)'\n'];
        return files;
    }

    private JsonObject Vector(string name, SignalSpec signal)
    {
        int rateHz = Transmitter.DurationTs(signal.Config) <= LongestAtStandardRateMs * BasicTime.TsPerMs
            ? SampleRates.StandardHz
            : SampleRates.LowestHz;
        foreach (var stage in Stage.AllOf(signal, rateHz))
        {
            files[$"{name}/{stage.FileName}"] = stage.Encode();
        }

        return new() { ["name"] = name, ["signal"] = SignalJson.ToJson(signal), ["sampleRateHz"] = rateHz };
    }

    private JsonObject Input(string name, SignalSpec signal)
    {
        const int RateHz = NoisyInput.StoredRateHz;
        var random = new RandomStream(seed: 1, RandomStream.StreamOf(name));
        int length = BasicTime.SamplesBefore(Transmitter.WindowTs(signal.Config), RateHz);
        int antennas = ChannelModule.Of(signal.Config).IsDownlink ? 1 : StationAntennas;
        var samples = new Iq[antennas * length];
        var entry = new JsonObject { ["name"] = name, ["signal"] = SignalJson.ToJson(signal), ["antennas"] = antennas };
        if (signal.HasTruth)
        {
            var (truth, channel) = (new Truth(), new FadingChannel());
            truth.Draw(signal, random);
            channel.Draw(DelayProfile.Awgn, dopplerHz: 0, antennas, random);
            channel.DrawFurtherPorts(ChannelModule.Of(signal.Config).Ports(signal.Config), dopplerHz: 0, random);
            var arrival = new Arrival(channel) { Amplitude = SnrScale.Amplitude(InputSnrDb, Transmitter.OccupiedHz(signal.Config), RateHz) };
            bool isTimed = Replies.FormOf(signal.Config).Shape == ReplyShape.Detections;
            arrival = isTimed ? arrival with { DelayUs = InputDelayUs, FrequencyOffsetHz = InputOffsetHz } : arrival;
            new Synthesizer().Add(new Transmitter().Build(signal.Config, truth), arrival, RateHz, samples);
            (entry["snrDb"], entry["toaUs"], entry["frequencyOffsetHz"]) = (InputSnrDb, arrival.DelayUs, arrival.FrequencyOffsetHz);
        }

        GaussianNoise.Add(samples, SnrScale.NoisePower, random);
        IqMath.Scale(samples, NoisyInput.NoiseRms);
        byte[] data = NoisyInput.Encode(samples, antennas);
        string? label = signal.HasTruth ? null : AnnotatedRecording.NoiseOnlyLabel;
        var waveform = Waveform.Of(samples, antennas, RateHz) with
        {
            Annotations = [new CaptureAnnotation(0, length) { Signal = SignalJson.ToJson(signal), Label = label }],
        };
        using var metadata = new MemoryStream();
        SigMfWriter.WriteMetadata(metadata, waveform, SampleType.Ci16, Convert.ToHexStringLower(SHA512.HashData(data)));
        string file = new NoisyInput(name, signal, antennas, ToaUs: 0).DataFile;
        (files[file], files[Path.ChangeExtension(file, ".sigmf-meta")]) = (data, metadata.ToArray());
        return entry;
    }
}
