using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>Writes a SigMF 1.2.5 recording: antennas as channels, and signal keys in the <c>nbiot</c> extension.</summary>
public static class SigMfWriter
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true, NewLine = "\n" };

    /// <summary>Writes both files of the pair and returns the path of the metadata.</summary>
    /// <param name="path">The path of either file, or their common name without an extension.</param>
    /// <param name="waveform">What to write.</param>
    /// <param name="type">The default is cf32_le, which keeps the level. An integer type is scaled to just under full scale.</param>
    public static string Write(string path, Waveform waveform, SampleType? type = null)
    {
        type ??= SampleType.Cf32;
        string stem = SigMfNames.Stem(path);
        string hash = "";
        OutputFile.Write(stem + SigMfNames.DataExtension, stream => hash = WriteData(stream, waveform, type));
        OutputFile.Write(stem + SigMfNames.MetaExtension, stream => WriteMetadata(stream, waveform, type, hash));
        return stem + SigMfNames.MetaExtension;
    }

    /// <summary>Returns the SHA-512 of what it wrote.</summary>
    public static string WriteData(Stream stream, Waveform waveform, SampleType type)
    {
        using var sha512 = SHA512.Create();
        using (var hashing = new CryptoStream(stream, sha512, CryptoStreamMode.Write, leaveOpen: true))
        {
            SampleEncoder.WriteInterleaved(hashing, waveform.Tracks, type.Number);
        }

        return Convert.ToHexStringLower(sha512.Hash!);
    }

    public static void WriteMetadata(Stream stream, Waveform waveform, SampleType type, string? dataSha512)
    {
        var global = Object(
            ("core:datatype", type.Name),
            ("core:version", "1.2.5"),
            ("core:sample_rate", waveform.SampleRateHz),
            ("core:num_channels", waveform.Tracks.Count),
            ("core:sha512", dataSha512),
            ("core:description", waveform.Description),
            ("core:recorder", "NbIotConformance"),
            ("core:extensions", new JsonArray(Object(("name", SigMfNames.Extension), ("version", "1.0.0"), ("optional", true)))));
        var annotations = waveform.Annotations.OrderBy(annotation => annotation.StartSample).Select(annotation => Object(
            ("core:sample_start", annotation.StartSample),
            ("core:sample_count", annotation.SampleCount),
            ("core:label", annotation.Label),
            (SigMfNames.CarrierOffset, annotation.CarrierOffsetHz),
            (SigMfNames.Signal, annotation.Signal?.DeepClone())));
        var root = Object(
            ("global", global), ("captures", new JsonArray(Object(("core:sample_start", 0)))), ("annotations", new JsonArray([.. annotations])));
        JsonSerializer.Serialize(stream, root, Indented);
        stream.WriteByte((byte)'\n');
    }

    private static JsonObject Object(params (string Key, JsonNode? Value)[] fields) =>
        new(fields.Where(field => field.Value is not null).Select(field => KeyValuePair.Create(field.Key, field.Value)));
}
