using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>A value in a JSON file, whose accessors name the file and the place when it has the wrong type. Null counts as absent.</summary>
internal readonly record struct MetadataNode(ByteRegion File, string Place, JsonElement Value)
{
    private static readonly JsonDocumentOptions Options = new()
    {
        MaxDepth = CaptureLimits.MetadataDepth,
        AllowDuplicateProperties = false,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    public bool Exists => Value.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    public MetadataNode this[string key] => new(
        File,
        Place.Length == 0 ? key : $"{Place}.{key}",
        Is(JsonValueKind.Object, "an object") && Value.TryGetProperty(key, out var field) ? field : default);

    public static MetadataNode Parse(ByteRegion file)
    {
        using var reader = TextDecoding.Open(new MemoryStream(file.ReadBytes(0, file.Length, "the metadata")));
        try
        {
            var text = Encoding.UTF8.GetBytes(reader.ReadToEnd());
            CheckTokens(file, text);
            return new MetadataNode(file, "", JsonDocument.Parse(text, Options).RootElement);
        }
        catch (Exception failure) when (failure is JsonException or InvalidOperationException)
        {
            string line = failure is JsonException { LineNumber: { } number } ? FormattableString.Invariant($"line {number + 1}: ") : "";
            throw file.Fault($"{line}the metadata is not valid JSON: {failure.Message.Split(" LineNumber")[0]}");
        }
    }

    public InputException Fault(string expected) => File.Fault(
        $"{(Place.Length == 0 ? "the metadata" : Place)} is {(Exists ? Quoting.Quote(Value.GetRawText()) : "missing")}; it must be {expected}.");

    public string? Text() => Is(JsonValueKind.String, "text") ? Value.GetString() : null;

    public bool? Flag() =>
        !Exists ? null : Value.ValueKind is JsonValueKind.True or JsonValueKind.False ? Value.GetBoolean() : throw Fault("true or false");

    public double? Number() =>
        !Is(JsonValueKind.Number, "a number") ? null : double.IsFinite(Value.GetDouble()) ? Value.GetDouble() : throw Fault("a finite number");

    /// <summary>A whole number from 0. Some writers give one as 1.0e3.</summary>
    public long? Count()
    {
        const long Largest = 1L << 62;
        const string Expected = "a whole number from 0 to 2^62";
        return !Is(JsonValueKind.Number, Expected) ? null
            : Value.TryGetDecimal(out decimal count) && count is >= 0 and <= Largest && decimal.IsInteger(count) ? (long)count
            : throw Fault(Expected);
    }

    public JsonObject? Object() => Is(JsonValueKind.Object, "an object") ? JsonObject.Create(Value) : null;

    /// <summary>The items of an array. MATLAB writes an array of one object as that object.</summary>
    public IEnumerable<MetadataNode> Items()
    {
        var (file, place) = (File, Place);
        return Value.ValueKind == JsonValueKind.Object ? [this]
            : !Is(JsonValueKind.Array, "an array") ? []
            : Value.EnumerateArray().Select((item, i) => new MetadataNode(file, FormattableString.Invariant($"{place}[{i}]"), item));
    }

    private static void CheckTokens(ByteRegion file, byte[] text)
    {
        var reader = new Utf8JsonReader(
            text, new JsonReaderOptions { MaxDepth = Options.MaxDepth, AllowTrailingCommas = true, CommentHandling = Options.CommentHandling });
        for (int values = 0; reader.Read();)
        {
            values += reader.TokenType is JsonTokenType.PropertyName or JsonTokenType.EndObject or JsonTokenType.EndArray ? 0 : 1;
            if (values > CaptureLimits.MetadataValues)
            {
                throw file.Fault($"the metadata has more values than the limit of {CaptureLimits.MetadataValues}.", "Remove some annotations.");
            }

            // An escape for half a surrogate pair passes the parser, and fails only when its string is asked for.
            _ = reader.ValueIsEscaped ? reader.GetString() : null;
        }
    }

    private bool Is(JsonValueKind kind, string expected) => Exists && (Value.ValueKind == kind ? true : throw Fault(expected));
}
