using System.Text.Json;

namespace NbIotConformance.Engine.Results;

/// <summary>Tells whether two results with one id are of the same test.</summary>
public static class CaseDifference
{
    /// <summary>These describe a case without changing its trials or its limits.</summary>
    private static readonly string[] Labels = ["source", "optional", "appliesTo", "idealSnrDb"];

    /// <summary>Null for the same test; otherwise the first difference, such as "snrDb is 6.1 in one and 3 in the other".</summary>
    public static string? Between(CaseResult first, CaseResult second)
    {
        if (first.SnrDb is double one && second.SnrDb is double other && one != other)
        {
            return Contrast("snrDb", NumberText.Exact(one), NumberText.Exact(other));
        }

        var limits =
            from a in first.Checks
            join b in second.Checks on a.Name equals b.Name
            where a.Limit != b.Limit
            select Contrast($"limits.{a.Name}", NumberText.Exact(a.Limit), NumberText.Exact(b.Limit));
        return limits.FirstOrDefault() ?? (first.Definition is { } mine && second.Definition is { } theirs ? InDefinition(mine, theirs) : null);
    }

    /// <summary>Null if two resolved cases make the same trials and have the same limits.</summary>
    /// <param name="first">One definition.</param>
    /// <param name="second">The other.</param>
    /// <param name="ignored">Further keys that may differ, with dots between nested ones.</param>
    public static string? InDefinition(JsonElement first, JsonElement second, params IEnumerable<string> ignored) =>
        Between(first, second, "", [.. Labels, .. ignored]).FirstOrDefault();

    private static IEnumerable<string> Between(JsonElement first, JsonElement second, string path, string[] ignored)
    {
        if (ignored.Contains(path))
        {
            return [];
        }

        if (first.ValueKind == JsonValueKind.Object && second.ValueKind == JsonValueKind.Object)
        {
            return first.EnumerateObject().Concat(second.EnumerateObject()).Select(member => member.Name).Distinct()
                .SelectMany(name => Between(Member(first, name), Member(second, name), path.Length > 0 ? $"{path}.{name}" : name, ignored));
        }

        bool same = first.ValueKind == second.ValueKind && JsonElement.DeepEquals(first, second);
        return same ? [] : [Contrast(path.Length > 0 ? path : "the definition", Text(first), Text(second))];
    }

    private static string Contrast(string name, string one, string other) => $"{PlainText.Capped(name)} is {one} in one and {other} in the other";

    private static JsonElement Member(JsonElement element, string name) => element.TryGetProperty(name, out var value) ? value : default;

    private static string Text(JsonElement element) =>
        element.ValueKind == JsonValueKind.Undefined ? "not set" : PlainText.Shortened(element.ToString(), 70);
}
