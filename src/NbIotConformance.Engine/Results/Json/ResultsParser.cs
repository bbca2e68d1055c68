using System.Text.Json;
using System.Text.Unicode;

namespace NbIotConformance.Engine.Results.Json;

/// <summary>Turns the bytes of a results file into the model, or says in one sentence why it cannot.</summary>
public static class ResultsParser
{
    public static RunResults Parse(byte[] utf8, string file)
    {
        try
        {
            using var document = ParseJson(utf8, file);
            CheckOrigin(document.RootElement, file);
            var results = ResultsJson.Deserialize(document.RootElement);
            string? problem = ResultsConsistency.NullItem(document.RootElement, "$") ?? ResultsConsistency.Problem(results);
            CheckDefinitionsAreUnicode(results);

            // A verdict is judged again from its counts. A gate's results hold too little for that, so they must be as they were written.
            bool mustBeSealed = results.Settings.Purpose != Purpose.Conformance;
            results = results with
            {
                IsSealBroken = (mustBeSealed || results.Seal is not null) && results.Seal != ResultsSeal.Of(document.RootElement),
            };
            if (mustBeSealed && results.IsSealBroken)
            {
                problem ??= "its settings or cases were changed after it was written";
            }

            return problem is null ? WithImpliedMembers(results, document.RootElement) : throw Inconsistent(file, problem);
        }
        catch (JsonException error)
        {
            throw Inconsistent(file, Explain(error), error);
        }
        catch (InvalidOperationException error)
        {
            throw Inconsistent(file, "it holds text that is not valid Unicode", error);
        }
    }

    private static JsonDocument ParseJson(byte[] utf8, string file)
    {
        var content = utf8.AsSpan().Trim(" \t\r\n\0"u8);
        if (content.IsEmpty)
        {
            throw new InputException($"{file} is empty, perhaps cut off by a failed copy. Copy it again, or repeat the run.");
        }

        if (content[0] != '{')
        {
            throw Foreign(file, "it does not hold a JSON object");
        }

        try
        {
            var document = JsonDocument.Parse(utf8, new JsonDocumentOptions { AllowDuplicateProperties = false });
            return Utf8.IsValid(utf8) ? document : throw new InputException($"{file} is not UTF-8 or UTF-16 text. Save it as UTF-8.");
        }
        catch (JsonException error)
        {
            string place = error.LineNumber is long line ? $"at line {line + 1} it is not valid JSON" : "it gives one key twice";
            throw new InputException(
                IsCutOff(content)
                    ? $"{file} is cut off: it ends in the middle of its JSON. Copy it again, or repeat the run."
                    : $"{file} is damaged or is not a results file: {place}. Copy it again, or repeat the run.",
                error);
        }
    }

    /// <summary>Whether the text is the valid start of an object that never ends.</summary>
    private static bool IsCutOff(ReadOnlySpan<byte> content)
    {
        var reader = new Utf8JsonReader(content, isFinalBlock: false, default);
        try
        {
            return reader.Read() && !reader.TrySkip();
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private static void CheckOrigin(JsonElement root, string file)
    {
        if (!root.TryGetProperty("schema", out var schema) || schema.ValueKind != JsonValueKind.Number
            || !schema.TryGetInt64(out long number) || number < 1)
        {
            throw Foreign(file, "it has no \"schema\" number");
        }

        if (number > RunResults.CurrentSchema)
        {
            throw new InputException(
                $"{file} is from a newer version of nbiot: it has schema {number}, and this one reads {RunResults.CurrentSchema}. Update nbiot.");
        }

        if (!root.TryGetProperty("cases", out _))
        {
            throw Foreign(file, "it has no \"cases\"");
        }
    }

    /// <summary>A definition is kept as raw JSON, so half a surrogate pair in it would otherwise show only when it is written again.</summary>
    private static void CheckDefinitionsAreUnicode(RunResults results)
    {
        foreach (var definition in results.Cases.Select(result => result?.Definition).OfType<JsonElement>())
        {
            using var writer = new Utf8JsonWriter(Stream.Null);
            definition.WriteTo(writer);
        }
    }

    /// <summary>A file with the documented minimum has no exit code, and names its checks without saying which way their limits point.</summary>
    private static RunResults WithImpliedMembers(RunResults results, JsonElement root)
    {
        static CheckResult WithBound(CheckResult check, JsonElement json) => json.TryGetProperty("bound", out _) ? check : check with
        {
            Bound = check.Name is "falseAlarm" or "ber" or "missedAck" or "dtxToAck" or "paprDb" ? Bound.AtMost : Bound.AtLeast,
            Unit = check is { Name: "paprDb", Unit: "" } ? "dB" : check.Unit,
        };

        static CaseResult WithBounds(CaseResult result, JsonElement json) =>
            json.TryGetProperty("checks", out var checks)
                ? result with { Checks = [.. result.Checks.Zip(checks.EnumerateArray(), WithBound)] }
                : result;

        int impliedExitCode = results.Verdict switch { Verdict.Pass => 0, Verdict.Fail => 1, Verdict.Error => 4, _ => 3 };
        return results with
        {
            ExitCode = root.TryGetProperty("exitCode", out _) ? results.ExitCode : impliedExitCode,
            Cases = [.. results.Cases.Zip(root.GetProperty("cases").EnumerateArray(), WithBounds)],
        };
    }

    /// <summary>The serializer's messages name .NET types, so only their facts are kept.</summary>
    private static string Explain(JsonException error)
    {
        const string Missing = "missing required properties including: ";
        int at = error.Message.IndexOf(Missing, StringComparison.Ordinal);
        return at >= 0
            ? $"{error.Path} lacks {error.Message[(at + Missing.Length)..].Split('.')[0]}"
            : $"{error.Path} is null or is not a value that the format allows there";
    }

    private static InputException Foreign(string file, string sign) =>
        new($"{file} is not a results file of nbiot: {sign}. Give the {ResultsJson.FileName} that 'nbiot run' wrote.");

    private static InputException Inconsistent(string file, string problem, Exception? cause = null) =>
        new($"{file} is not a valid results file: {problem}. Use it as nbiot wrote it, or repeat the run.", cause);
}
