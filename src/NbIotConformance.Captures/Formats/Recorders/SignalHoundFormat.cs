using System.Text;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Recorders;

/// <summary>The pair of files that Signal Hound's Spike records: NAME.xml describes the bare samples in NAME.iq.</summary>
internal sealed class SignalHoundFormat : CaptureFormat
{
    private const string DescriptionExtension = ".xml", DataExtension = ".iq";
    private const int RootWithinBytes = 512;

    public override IReadOnlyList<string> Extensions { get; } = [];

    protected override bool TakesForcedFormat => true;

    /// <summary>The description that lies beside a data file. Other paths are unchanged.</summary>
    public static string DescriptionFor(string path)
    {
        string? description = EndsWithAny(path, [DataExtension]) && File.Exists(path) ? Sibling(path, DescriptionExtension) : null;
        using var probe = new OpenFiles();
        return description is not null && new FileInfo(description).Length > 0 && HasRoot(probe.Open(description).Peek(0, RootWithinBytes))
            ? description
            : path;
    }

    protected override bool HasSignature(ReadOnlySpan<byte> start) => HasRoot(start);

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var fields = new XmlDescription(file);
        var stated = fields.Text("DataType").ToLowerInvariant() switch
        {
            "complex short" => SampleType.Ci16,
            "complex float" => SampleType.Cf32,
            _ => throw fields.Fault("DataType", "Complex Short or Complex Float"),
        };
        var contents = BareSamples.Read("Signal Hound", [files.Open(DataPath(file.Name, fields))], BareSamples.TypeOf(stated, options), 1);
        long held = contents.Tracks[0].Length;
        string[] warnings = fields.Count("SampleCount") is { } count && count != held
            ? [Invariant($"SampleCount is {count}, but the data file holds {held} samples. Those that it holds are read.")]
            : [];
        return contents with
        {
            SampleRateHz = fields.Number("SampleRate"),
            CentreFrequencyHz = fields.Number("CenterFrequency"),
            BandwidthHz = fields.Number("IFBandwidth") is > 0 and var widthHz ? widthHz : null,
            Warnings = [.. contents.Warnings, .. warnings],
        };
    }

    private static bool HasRoot(ReadOnlySpan<byte> start) =>
        Encoding.Latin1.GetString(TextDecoding.ToUtf8(start.ToArray())).Contains("<SignalHoundIQFile", StringComparison.Ordinal);

    private static string? Sibling(string path, string extension) => SigMfNames.Sibling(Path.ChangeExtension(path, null), extension);

    // IQFileName is a path on the machine that recorded, and stays as it was when a pair is renamed. So the pair's own name comes first.
    private static string DataPath(string description, XmlDescription fields)
    {
        if (Sibling(description, DataExtension) is { } sibling)
        {
            return sibling;
        }

        string name = fields.Text("IQFileName").Split('/', '\\', ':')[^1];
        string path = Path.Combine(Path.GetDirectoryName(description) ?? "", name);
        bool isBeside = !name.Any(char.IsControl) && File.Exists(path)
            && Path.GetDirectoryName(OpenFiles.FinalTarget(path)) == Path.GetDirectoryName(Path.GetFullPath(path));
        return isBeside ? path : throw fields.Fault("IQFileName", "the name of a file in the same folder. Keep the two together");
    }
}
