using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Kinds.Npusch1;
using NbIotConformance.Engine.Results;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Suites;

/// <summary>What it takes to read the results and exports of release 0.1.0 as they were meant.</summary>
public static class FirstRelease
{
    public const string Version = "0.1.0";

    /// <summary>The --set that measures throughput as that release did.</summary>
    public const string PerBlockFading = $"{NpuschThroughputKind.FadingKey}={NpuschThroughputKind.PerBlock}";

    // Its export keys name built-in rows by id alone, and those rows have changed since.
    private static readonly Lazy<Dictionary<string, string>> Rows = new(() =>
        new EmbeddedFolder(typeof(FirstRelease), "releases").Text("rows-0.1.0.jsonl")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            .ToDictionary(line => JsonElement.Parse(line).GetProperty("id").GetString()!));

    public static bool MadeTrialsOf(RunResults run) => run.ToolVersion == Version || run.Settings.ExportVersion == Version;

    /// <summary>A case of that release, which had no `fading` key and began each block on a fresh fade.</summary>
    public static TestCase AsMeasured(TestCase testCase) =>
        testCase.Plan.Series[0].Source?.Stretch is not null ? testCase.With(KeyOverride.Parse(PerBlockFading)) : testCase;

    /// <summary>A replay command of that release, with the options that now make the same trial.</summary>
    public static string ReplayCommand(string command, TestCase testCase)
    {
        string fading = testCase.FadesPerBlock && !command.Contains(" --set ", StringComparison.Ordinal) ? $" --set {PerBlockFading}" : "";
        string figure = testCase.Plan.Scenario?.NoiseFigureDb is { } db && !command.Contains(" --noise-figure ", StringComparison.Ordinal)
            ? $" --noise-figure {Numbers.Show(db)}"
            : "";
        return command + fading + figure;
    }

    /// <summary>A built-in row as that release had it, or null.</summary>
    public static TestCase? Row(Catalog catalog, string id, double? noiseFigureDb)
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

        return TestCase.Read(catalog, YamlReader.Read(id, keys.ToJsonString()), folder: "", noiseFigureDb) with { IsBuiltIn = true };
    }

    /// <summary>A case's resolved keys as that release wrote them.</summary>
    public static string DefinitionText(TestCase testCase)
    {
        var keys = JsonObject.Create(testCase.Definition)!;
        keys.Remove(NpuschThroughputKind.FadingKey);
        return keys.ToJsonString();
    }
}
