using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Runs.Stored.Releases;

/// <summary>An export key of release 0.1.0 names built-in rows by id alone, and those rows have changed since.</summary>
public static class FirstReleaseKeys
{
    private static readonly Lazy<Dictionary<string, string>> Rows = new(() =>
        new EmbeddedFolder(typeof(FirstReleaseKeys), "releases").Text("rows-0.1.0.jsonl")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .ToDictionary(line => JsonElement.Parse(line).GetProperty("id").GetString()!));

    /// <summary>A built-in row as that release had it, or null.</summary>
    public static TestCase? Row(Catalog catalog, string id, CaseContext context)
    {
        if (!Rows.Value.TryGetValue(id, out string? text))
        {
            return null;
        }

        // The SNR of such a row follows from the noise figure.
        var keys = JsonNode.Parse(text)!.AsObject();
        if (keys.ContainsKey("level"))
        {
            keys.Remove("snrDb");
        }

        return TestCase.Read(catalog, YamlReader.Read(id, keys.ToJsonString()), context) with { IsBuiltIn = true };
    }

    /// <summary>A case's resolved keys as that release wrote them.</summary>
    public static string DefinitionText(TestCase testCase)
    {
        var keys = JsonObject.Create(testCase.Definition)!;
        keys.Remove(TestCase.FadingKey);
        return keys.ToJsonString();
    }
}
