using NbIotConformance.Phy;

namespace NbIotConformance.Harness.Input;

/// <summary>A place in a user's file.</summary>
internal readonly record struct Place(string File, long Line)
{
    public InputException Error(string message) => new($"{this}: {message}");

    public override string ToString() => $"{File}, line {Line}";
}

/// <summary>A value in a YAML or JSON file, which remembers where it was written.</summary>
internal abstract record Node(Place Place)
{
    public bool IsNull => this is ScalarNode { Text: null };

    /// <summary>The value as an error message quotes it.</summary>
    public string Shown => this switch
    {
        ScalarNode { Text: { } text } => Quote(text),
        ScalarNode => "empty",
        ListNode => "a list",
        _ => "a set of keys",
    };

    public static string Quote(string text)
    {
        const int Longest = 80;
        return $"'{string.Concat(text.Take(Longest).Select(letter => char.IsControl(letter) ? '?' : letter))}{(text.Length > Longest ? "..." : "")}'";
    }
}

internal sealed record ScalarNode(Place Place, string? Text) : Node(Place);

internal sealed record ListNode(Place Place, IReadOnlyList<Node> Items) : Node(Place);

internal sealed record MapNode(Place Place, IReadOnlyDictionary<string, (Place KeyPlace, Node Value)> Entries) : Node(Place)
{
    public static MapNode Empty(Place place) => new(place, new Dictionary<string, (Place, Node)>());

    /// <summary>These keys laid over <paramref name="defaults"/>, at every depth. An empty value takes a default away.</summary>
    public MapNode Over(MapNode defaults)
    {
        var merged = new Dictionary<string, (Place KeyPlace, Node Value)>(defaults.Entries);
        foreach (var (key, entry) in Entries)
        {
            if (entry.Value.IsNull && merged.Remove(key))
            {
                continue;
            }

            merged[key] = entry.Value is MapNode upper && merged.GetValueOrDefault(key).Value is MapNode lower
                ? (entry.KeyPlace, upper.Over(lower))
                : entry;
        }

        return this with { Entries = merged };
    }
}
