using System.Security.Cryptography;
using System.Text.Json;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>Reads a SigMF recording, or a collection of them as antennas.</summary>
internal static class SigMfRecording
{
    public static CaptureContents Read(ByteRegion metadata, SigMfFolder folder, CaptureOptions options)
    {
        var root = MetadataNode.Parse(metadata);
        var global = root["global"].Exists ? root["global"] : throw root["global"].Fault("an object");
        CheckExtensions(global["core:extensions"]);

        // The specification has the flag ignored where a dataset exists.
        if (global["core:metadata_only"].Flag() == true && !folder.HasData && !global["core:dataset"].Exists)
        {
            throw metadata.Fault("core:metadata_only is true: the recording was shared without its samples. Put its data file beside it.");
        }

        var datatype = global["core:datatype"];
        var type = options.ForcedFormat is { } forced
            ? SampleType.Parse(forced, BareSamples.ForceOption)
            : SampleType.Parse(datatype.Text() ?? throw datatype.Fault("a datatype such as cf32_le"), $"{metadata.Name}: core:datatype");
        int channels = CaptureFormat.CheckAntennas(metadata.Name, global["core:num_channels"].Count() ?? 1);
        var data = global["core:dataset"].Exists ? folder.OpenNamed(global["core:dataset"]).File : folder.OpenData();
        var segments = new SigMfSegments(root, data, type, channels, ScalingOf(global["sdrangel:rx_bits"], type));
        return segments.Contents with
        {
            SampleRateHz = global["core:sample_rate"].Number(),
            CarrierOffsetHz = global[SigMfNames.CarrierOffset].Number(),
            CentreFrequencyHz = segments.CentreFrequencyHz,
            Gaps = segments.Gaps,
            Warnings = [.. segments.Contents.Warnings, .. segments.Warnings],
            Annotations = [.. root["annotations"].Items().Select(annotation => ReadAnnotation(annotation, segments.FirstIndex))],
            Checksums = [() => CheckHash(data, global["core:sha512"])],
        };
    }

    public static CaptureContents ReadCollection(ByteRegion file, SigMfFolder folder, CaptureOptions options)
    {
        var collection = MetadataNode.Parse(file)["collection"];
        CheckExtensions(collection["core:extensions"]);
        var streams = collection["core:streams"].Items().ToList();
        CaptureFormat.CheckAntennas(file.Name, streams.Count);
        var recordings = streams.Select(stream =>
        {
            // Before version 1.2 a stream was a pair.
            MetadataNode[] fields = stream.Value.ValueKind == JsonValueKind.Array ? [.. stream.Items()] : [stream["name"], stream["hash"]];
            var (metadata, itsFolder) =
                folder.OpenNamed(fields.Length == 2 ? fields[0] : throw stream.Fault("a name and a hash"), SigMfNames.MetaExtension);
            CheckHash(metadata, fields[1]);
            return (metadata.Name, Read(metadata, itsFolder, options));
        });
        return CaptureChecks.Join([.. recordings]) with { FormatName = "SigMF collection" };
    }

    // SDRangel keeps its 24-bit samples in the low bits of 32-bit words.
    private static Scaling? ScalingOf(MetadataNode usedBits, SampleType type) => usedBits.Count() switch
    {
        < 8 or > 32 => throw usedBits.Fault("a number of bits from 8 to 32"),
        { } bits when type.Number.Kind == 'i' && bits < 8 * type.Number.Bytes => new Scaling(0, 1f / (1L << ((int)bits - 1))),
        _ => null,
    };

    private static CaptureAnnotation ReadAnnotation(MetadataNode annotation, long firstIndex)
    {
        var start = annotation["core:sample_start"];
        return new CaptureAnnotation((start.Count() ?? throw start.Fault("a sample number")) - firstIndex, annotation["core:sample_count"].Count())
        {
            Label = annotation["core:label"].Text(),
            Signal = annotation[SigMfNames.Signal].Object(),
            CarrierOffsetHz = annotation[SigMfNames.CarrierOffset].Number(),
        };
    }

    private static void CheckExtensions(MetadataNode extensions)
    {
        // Version 0.0.1 mapped each name to "optional" or to a required version.
        var required = extensions.Value.ValueKind == JsonValueKind.Object && !extensions["name"].Exists
            ? extensions.Value.EnumerateObject().Select(field => field.Name).Where(name => extensions[name].Text() != "optional")
            : extensions.Items().Where(extension => extension["optional"].Flag() == false).Select(extension => extension["name"].Text() ?? "");
        if (required.FirstOrDefault(name => name != SigMfNames.Extension) is { } unknown)
        {
            throw extensions.File.Fault(
                $"the recording requires the SigMF extension {Quoting.Quote(unknown)}, which is not supported. "
                + "If the samples can be read without it, set its \"optional\" to true.");
        }
    }

    private static void CheckHash(ByteRegion file, MetadataNode stated)
    {
        if (stated.Text()?.Trim() is not { } expected)
        {
            return;
        }

        if (expected.Length != 2 * SHA512.HashSizeInBytes || !expected.All(char.IsAsciiHexDigit))
        {
            throw stated.Fault("a SHA-512 checksum of 128 hexadecimal digits");
        }

        string actual = Convert.ToHexStringLower(SHA512.HashData(new BufferedStream(file.AsStream(), 1 << 16)));
        if (!actual.Equals(expected, StringComparison.OrdinalIgnoreCase))
        {
            throw file.Fault(
                Invariant($"wrong checksum: its SHA-512 starts {actual[..16]}, but {stated.Place} in {stated.File.Name} starts {expected[..16]}. ")
                + "The file was damaged or changed. Copy it again, or remove the checksum if the change was meant.");
        }
    }
}
