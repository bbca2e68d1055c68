using NbIotConformance.Captures.Formats.Arrays;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.RohdeSchwarz;

/// <summary>An R&amp;S iq.tar file: an XML description and binary samples in one tar archive. Values are in volts.</summary>
internal sealed class IqTarFormat : CaptureFormat
{
    // This writer stores channels one after another, where the instruments interleave them.
    private const string ConsecutiveWriter = "Python iq.tar Writer";

    public override IReadOnlyList<string> Extensions { get; } = [".iq.tar"];

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var members = TarIndex.Read(file);
        var descriptions = members.Where(member => EndsWithAny(member.Key, [".xml"])).ToList();
        if (descriptions.Count != 1)
        {
            throw file.Fault($"an iq.tar file needs one XML description of its samples, and this has {descriptions.Count}.", "Save it again.");
        }

        var fields = new XmlDescription(descriptions[0].Value);
        string folder = descriptions[0].Key[..(descriptions[0].Key.LastIndexOf('/') + 1)];
        var data = members.GetValueOrDefault(folder + fields.Text("DataFilename"))
            ?? throw fields.Fault("DataFilename", "the name of a plain file in the archive; it cannot reach outside");
        var number = fields.Text("DataType").ToLowerInvariant() switch
        {
            "int8" => new NumberType('i', 1),
            "int16" => new NumberType('i', 2),
            "int32" => new NumberType('i', 4),
            "float32" => new NumberType('f', 4),
            "float64" => new NumberType('f', 8),
            _ => throw fields.Fault("DataType", "int8, int16, int32, float32 or float64"),
        };
        string form = fields.Text("Format").ToLowerInvariant();
        var type = form is "complex" or "real" or "polar"
            ? new SampleType(number, form != "real")
            : throw fields.Fault("Format", "complex, real or polar");
        var shape = new ArrayShape(
            CheckAntennas(file.Name, fields.Count("NumberOfChannels") ?? 1),
            fields.Count("Samples") ?? throw fields.Fault("Samples", "a whole number"),
            Interleaved: !fields.Text("Name").StartsWith(ConsecutiveWriter, StringComparison.Ordinal));
        float gain = (float)(fields.Number("ScalingFactor") ?? 1 / number.FullScale);
        var tracks = form == "polar"
            ? [.. shape.Tracks(data, type, Scaling.None).Select(track => new PolarTrack(track, gain))]
            : shape.Tracks(data, type, new Scaling(0, gain));
        return new CaptureContents("R&S iq.tar", type, tracks)
        {
            SampleRateHz = fields.Number("Clock"),
            CentreFrequencyHz = fields.Number("CenterFrequency"),
            IsScaledToFullScale = false,
        };
    }
}
