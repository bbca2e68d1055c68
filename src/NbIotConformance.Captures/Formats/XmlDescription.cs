using System.Globalization;
using System.Xml;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats;

/// <summary>The text of each element under the root, and of the centre frequency wherever the instrument put it.</summary>
internal sealed class XmlDescription
{
    private readonly Dictionary<string, string> fields = [];
    private readonly ByteRegion file;

    public XmlDescription(ByteRegion file)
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
