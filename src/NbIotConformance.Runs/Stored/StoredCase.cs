using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Stored.Releases;

namespace NbIotConformance.Runs.Stored;

/// <summary>Reads a case back from its resolved keys in a results file. No capture is opened, so it can be judged but not run.</summary>
internal static class StoredCase
{
    /// <summary>Null if the result has no definition. Keys that were added since it was written get their defaults.</summary>
    public static TestCase? Of(Catalog catalog, CaseResult result, RunResults run)
    {
        if (result.Definition is not { } definition)
        {
            return null;
        }

        var testCase = Read(catalog, result.Id, definition) with
        {
            IsBuiltIn = result.CaseFile is null,
            File = result.CaseFile is null ? null : new InputFile(result.CaseFile, ""),
        };
        return WithCaptureOf(definition, EarlierRelease.BehindTrialsOf(run)?.AsStored(testCase) ?? testCase);
    }

    /// <summary>A case as it would be read back from results, so that the two can be compared key by key.</summary>
    public static TestCase Of(TestCase testCase) => WithCaptureOf(testCase.Definition, Read(testCase.Catalog, testCase.Id, testCase.Definition));

    private static TestCase Read(Catalog catalog, string id, JsonElement definition) =>
        TestCase.Read(
            catalog, YamlReader.Read($"the definition of case {Quoting.Quote(id)}", definition.GetRawText()), new() { OpensFiles = false });

    // The keys of a capture are resolved only when it is opened, so they stand as stored.
    private static TestCase WithCaptureOf(JsonElement stored, TestCase read)
    {
        if (!stored.TryGetProperty(TestCase.CaptureKey, out var capture))
        {
            return read;
        }

        var keys = JsonObject.Create(read.Definition)!;
        keys[TestCase.CaptureKey] = JsonNode.Parse(capture.GetRawText());
        return read with { Definition = JsonElement.Parse(keys.ToJsonString()) };
    }
}
