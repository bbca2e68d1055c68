using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace NbIotConformance.Engine.Results.Json;

/// <summary>
/// A hash of the values in a results file's settings and cases. Spacing, the order of keys and the spelling of numbers play no part.
/// Nor do times, so that a run and its repeat have one seal.
/// </summary>
/// <remarks>It shows an accident, such as a bad merge of a committed baseline. It is no signature: anyone can work it out.</remarks>
internal static class ResultsSeal
{
    private static readonly string[] Times = ["seconds", "speed", "measuredOn"];

    public static string Of(JsonElement root)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        Add(hash, root.TryGetProperty("settings", out var settings) ? settings : default);
        Add(hash, root.GetProperty("cases"));
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static void Add(IncrementalHash hash, JsonElement value)
    {
        void AddText(string text) => hash.AppendData(Encoding.UTF8.GetBytes(text + '\0'));
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                foreach (var member in value.EnumerateObject().ExceptBy(Times, member => member.Name)
                    .OrderBy(member => member.Name, StringComparer.Ordinal))
                {
                    AddText(member.Name);
                    Add(hash, member.Value);
                }

                break;
            case JsonValueKind.Array:
                value.EnumerateArray().ToList().ForEach(item => Add(hash, item));
                break;
            case JsonValueKind.Number:
                object number = value.TryGetInt64(out long whole) ? (object)whole : value.GetDouble() + 0.0;
                AddText(FormattableString.Invariant($"{number}"));
                break;
            default:
                AddText(value.ToString());
                break;
        }

        AddText(value.ValueKind.ToString());
    }
}
