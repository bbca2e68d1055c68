using System.Text.Json;
using System.Text.Json.Serialization;

namespace NbIotConformance.Engine.Results;

/// <summary>What the manufacturer says that its equipment supports (TS 36.141 V18.3.0 4.6). A key that is left out excuses no row.</summary>
public sealed class Declaration
{
    /// <summary>Each is a list of values, or true or false.</summary>
    [JsonExtensionData]
    public Dictionary<string, JsonElement> Keys { get; set; } = [];

    /// <summary>Whether a key is true, or lists one of these values. Null if it is left out.</summary>
    public bool? Has(string key, IEnumerable<string> words) =>
        Keys.TryGetValue(key, out var value) ? value.ValueKind == JsonValueKind.True || WordsIn(value).Intersect(words).Any() : null;

    /// <summary>"duplex fdd; spacingKhz 15; qam16 false".</summary>
    public override string ToString() =>
        string.Join("; ", Keys.Select(key => $"{key.Key} {string.Join(", ", WordsIn(key.Value))}").DefaultIfEmpty("nothing"));

    private static IEnumerable<string> WordsIn(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray().Select(item => item.ToString()) : [value.GetRawText()];
}
