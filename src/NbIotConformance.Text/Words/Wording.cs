using System.Globalization;

namespace NbIotConformance.Text.Words;

/// <summary>Phrases that error messages share.</summary>
public static class Wording
{
    /// <summary>"a, b or c".</summary>
    public static string Or<T>(IEnumerable<T> choices) => List(choices, "or");

    /// <summary>"1, 2 or 4 with 16qam". Either part may be empty.</summary>
    public static string Or(IEnumerable<int> choices, string condition) => $"{Or(choices)} {condition}".Trim();

    /// <summary>"a, b and c".</summary>
    public static string And<T>(IEnumerable<T> items) => List(items, "and");

    /// <summary>" Did you mean 'x'?" for the valid name nearest to a typo, or nothing if none is near.</summary>
    public static string DidYouMean(string typed, IEnumerable<string> valid)
    {
        const int LongestTypo = 200;
        if (typed.Length > LongestTypo)
        {
            return "";
        }

        var (nearest, distance) = valid.Select(name => (name, Distance: EditDistance(typed, name)))
            .DefaultIfEmpty(("", int.MaxValue)).MinBy(candidate => candidate.Item2);
        return distance <= Math.Max(2, Math.Max(typed.Length, nearest.Length) / 2) && distance < nearest.Length
            ? $" Did you mean '{nearest}'?"
            : "";
    }

    private static string List<T>(IEnumerable<T> items, string conjunction)
    {
        var words = items.Select(item => Convert.ToString(item, CultureInfo.InvariantCulture) ?? "").ToArray();
        return words.Length <= 1 ? string.Concat(words) : $"{string.Join(", ", words[..^1])} {conjunction} {words[^1]}";
    }

    private static int EditDistance(string from, string to)
    {
        var row = Enumerable.Range(0, to.Length + 1).ToArray();
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int i = 1; i <= to.Length; i++)
            {
                int substitution = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(to[i - 1]) ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(substitution, Math.Min(row[i], row[i - 1]) + 1);
            }
        }

        return row[^1];
    }
}
