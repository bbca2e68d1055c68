using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Reports.Json;

/// <summary>How the model maps to results.json: camelCase names and words, and absent members in place of nulls.</summary>
internal static class ResultsJson
{
    private static readonly JsonSerializerOptions Writing = Options(ResultsContext.Default);

    // The generated reader resets absent init-only members to null or 0, where the model declares other defaults. Reflection keeps them.
    private static readonly JsonSerializerOptions Reading = new(Options(new DefaultJsonTypeInfoResolver()))
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static string Serialize(RunResults results)
    {
        using var document = JsonSerializer.SerializeToDocument(results, Writing);
        return JsonLayout.Format(document.RootElement);
    }

    public static RunResults Deserialize(JsonElement root) => root.Deserialize<RunResults>(Reading)!;

    private static JsonSerializerOptions Options(IJsonTypeInfoResolver resolver) => new()
    {
        TypeInfoResolver = resolver.WithAddedModifier(LeaveOutUnknownNumbers),
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,

        // A stray NaN must not cost the user a finished run.
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters = { Words<Verdict>(), Words<Bound>(), Words<BaselineOutcome>(), Words<ClaimStatus>() },
    };

    private static JsonStringEnumConverter<T> Words<T>()
        where T : struct, Enum => new(JsonNamingPolicy.CamelCase, allowIntegerValues: false);

    /// <summary>An optional number that is null or unbounded is absent.</summary>
    private static void LeaveOutUnknownNumbers(JsonTypeInfo type)
    {
        foreach (var property in type.Properties.Where(property => property.PropertyType == typeof(double?)))
        {
            property.IsRequired = false;
            property.ShouldSerialize = (_, value) => value is double number && double.IsFinite(number);
        }
    }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(RunResults))]
internal sealed partial class ResultsContext : JsonSerializerContext;
