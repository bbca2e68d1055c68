using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Engine.Results.Json;

/// <summary>How the model maps to results.json: camelCase names and words, and absent members in place of nulls.</summary>
public static class ResultsJson
{
    public const string FileName = "results.json";

    private static readonly JsonSerializerOptions Writing = Options(ResultsContext.Default);

    // The generated reader resets absent init-only members to null or 0, where the model declares other defaults. Reflection keeps them.
    private static readonly JsonSerializerOptions Reading = new(Options(new DefaultJsonTypeInfoResolver()))
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static string Serialize(RunResults results)
    {
        if (results.Settings is not { Purpose: Purpose.Conformance, Margin: false })
        {
            results = results with { Seal = ResultsSeal.Of(JsonSerializer.SerializeToElement(results, Writing)) };
        }

        using var document = JsonSerializer.SerializeToDocument(results, Writing);
        return JsonLayout.Format(document.RootElement);
    }

    /// <summary>Any part of the model, as results.json has it.</summary>
    public static JsonElement ToJson<T>(T part) => JsonSerializer.SerializeToElement(part, Reading);

    public static RunResults Deserialize(JsonElement root) => root.Deserialize<RunResults>(Reading)!;

    private static JsonSerializerOptions Options(IJsonTypeInfoResolver resolver) => new()
    {
        TypeInfoResolver = resolver.WithAddedModifier(LeaveOutUnknownNumbers),
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,

        // A stray NaN must not cost the user a finished run.
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters =
        {
            new Words<Verdict>(), new Words<Bound>(), new Words<BaselineOutcome>(), new Words<ClaimStatus>(), new Words<Decision>(),
            new Words<SampleFormat>(), new Words<Purpose>(), new CellJsonConverter(),
        },
    };

    /// <summary>An optional number that is null or unbounded is absent.</summary>
    private static void LeaveOutUnknownNumbers(JsonTypeInfo type)
    {
        foreach (var property in type.Properties.Where(property => property.PropertyType == typeof(double?)))
        {
            property.IsRequired = false;
            property.ShouldSerialize = (_, value) => value is double number && double.IsFinite(number);
        }
    }

    /// <summary>An enum as one camelCase word. The built-in converter would also read "pass, fail", as a sum of flags.</summary>
    private sealed class Words<T> : JsonConverter<T>
        where T : struct, Enum
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString() is { } word && word.All(char.IsAsciiLetterOrDigit) && !word.All(char.IsAsciiDigit)
                && Enum.TryParse(word, ignoreCase: true, out T value)
                ? value
                : throw new JsonException();

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(JsonNamingPolicy.CamelCase.ConvertName(value.ToString()));
    }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RunResults))]
internal sealed partial class ResultsContext : JsonSerializerContext;
