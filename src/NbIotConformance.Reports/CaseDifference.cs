using System.Text.Json;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Reports;

/// <summary>Tells whether two results with one id are of the same test.</summary>
internal static class CaseDifference
{
    private const int MostNamed = 3;

    /// <summary>Null for the same test; otherwise what differs, such as "snrDb is 6.1 against 3".</summary>
    public static string? Between(CaseResult first, CaseResult second)
    {
        List<string> differences = [];
        if (first.SnrDb is double one && second.SnrDb is double other && one != other)
        {
            differences.Add($"snrDb is {NumberText.Exact(one)} against {NumberText.Exact(other)}");
        }

        if (first.Definition is { } mine && second.Definition is { } theirs)
        {
            differences.AddRange(Between(mine, theirs, ""));
        }
        else
        {
            differences.AddRange(
                from a in first.Checks
                join b in second.Checks on a.Name equals b.Name
                where a.Limit != b.Limit
                select $"limits.{a.Name} is {NumberText.Exact(a.Limit)} against {NumberText.Exact(b.Limit)}");
        }

        differences = [.. differences.Distinct()];
        string more = differences.Count > MostNamed ? $", and {NumberText.Count(differences.Count - MostNamed)} more" : "";
        return differences.Count == 0 ? null : PlainText.Capped(string.Join(", ", differences.Take(MostNamed)) + more);
    }

    private static IEnumerable<string> Between(JsonElement first, JsonElement second, string path)
    {
        if (first.ValueKind == JsonValueKind.Object && second.ValueKind == JsonValueKind.Object)
        {
            return first.EnumerateObject().Concat(second.EnumerateObject()).Select(member => member.Name).Distinct()
                .SelectMany(name => Between(Member(first, name), Member(second, name), path.Length > 0 ? $"{path}.{name}" : name));
        }

        bool same = first.ValueKind == second.ValueKind && JsonElement.DeepEquals(first, second);
        return same ? [] : [$"{(path.Length > 0 ? path : "the definition")} is {Text(first)} against {Text(second)}"];
    }

    private static JsonElement Member(JsonElement element, string name) => element.TryGetProperty(name, out var value) ? value : default;

    private static string Text(JsonElement element) => element.ValueKind == JsonValueKind.Undefined ? "absent" : PlainText.Shortened(element.GetRawText(), 70);
}
