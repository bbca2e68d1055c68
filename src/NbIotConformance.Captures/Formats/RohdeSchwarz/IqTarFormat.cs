using System.Globalization;
using System.Xml;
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

        var fields = new Description(descriptions[0].Value);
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

    /// <summary>The text of each element under the root, and of the centre frequency wherever the instrument put it.</summary>
    private sealed class Description
    {
        private readonly Dictionary<string, string> fields = [];
        private readonly ByteRegion file;

        public Description(ByteRegion file)
        {
            this.file = file;
            try
            {
                // The default settings refuse a DTD, and with it entities and outside files.
                using var text = TextDecoding.Open(new MemoryStream(file.ReadBytes(0, file.Length, "the description")));
                using var reader = XmlReader.Create(text);
                ReadFields(reader);
            }
            catch (XmlException failure)
            {
                throw file.Fault($"the description is not valid XML: {failure.Message.Split(" To enable")[0]}");
            }
        }

        public string Text(string name) => fields.GetValueOrDefault(name, "");

        public double? Number(string name) => !fields.TryGetValue(name, out string? text) ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value
            : throw Fault(name, "a number");

        public long? Count(string name) =>
            Number(name) is not { } value
                ? null
                : value is >= 0 and < 1e18 && double.IsInteger(value) ? (long)value : throw Fault(name, "a whole number");

        public InputException Fault(string name, string expected) =>
            file.Fault($"{name} is {(fields.TryGetValue(name, out string? text) ? Quoting.Quote(text) : "missing")}; it must be {expected}.");

        private void ReadFields(XmlReader reader)
        {
            string element = "";
            while (reader.Read())
            {
                if (reader.Depth > CaptureLimits.MetadataDepth)
                {
                    throw file.Fault($"the description nests deeper than the limit of {CaptureLimits.MetadataDepth}.", "");
                }

                if (reader.NodeType is XmlNodeType.Element or XmlNodeType.EndElement)
                {
                    element = reader.NodeType == XmlNodeType.Element ? reader.LocalName : "";
                }
                else if (reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA && (reader.Depth == 2 || element == "CenterFrequency"))
                {
                    fields.TryAdd(element, reader.Value.Trim());
                }
            }
        }
    }
}
