using System.Text.Json;
using NbIotConformance.Engine.Results.Json;

namespace NbIotConformance.Runs.Stored;

/// <summary>Something in stored results is not what their evidence gives. The message is a phrase that says what.</summary>
internal sealed class DisagreementException(string message) : Exception(message)
{
    // Logarithms and powers differ in their last digits between systems.
    private const double Tolerance = 1e-6;

    /// <summary>Throws unless two parts of the results model are alike, number by number.</summary>
    public static void Require<T>(string name, T stored, T judged)
    {
        if (!EqualityComparer<T>.Default.Equals(stored, judged))
        {
            Require(name, ResultsJson.ToJson(stored), ResultsJson.ToJson(judged));
        }
    }

    private static void Require(string name, JsonElement stored, JsonElement judged)
    {
        switch (stored.ValueKind, judged.ValueKind)
        {
            case (JsonValueKind.Object, JsonValueKind.Object):
                foreach (string member in stored.EnumerateObject().Concat(judged.EnumerateObject()).Select(pair => pair.Name).Distinct())
                {
                    Require($"{name}.{member}", Member(stored, member), Member(judged, member));
                }

                break;
            case (JsonValueKind.Array, JsonValueKind.Array) when stored.GetArrayLength() == judged.GetArrayLength():
                foreach (var (index, (one, other)) in stored.EnumerateArray().Zip(judged.EnumerateArray()).Index())
                {
                    Require($"{name}[{index}]", one, other);
                }

                break;
            case (JsonValueKind.Number, JsonValueKind.Number) when IsClose(stored.GetDouble(), judged.GetDouble()):
                break;
            case var (one, other) when one != other || Text(stored) != Text(judged):
                throw new DisagreementException($"{name} is {Shown(stored)}, but works out as {Shown(judged)}");
        }
    }

    private static bool IsClose(double one, double other) => Math.Abs(one - other) <= (Tolerance * Math.Abs(other)) + 1e-11;

    private static JsonElement Member(JsonElement element, string name) => element.TryGetProperty(name, out var value) ? value : default;

    private static string Text(JsonElement element) => element.ValueKind is JsonValueKind.Undefined ? "not set" : element.GetRawText();

    private static string Shown(JsonElement element) => PlainText.Shortened(Text(element), 70);
}
