using NbIotConformance.Text.Words;

namespace NbIotConformance.Text.Keys;

/// <summary>A place in a user's file.</summary>
public readonly record struct Place(string File, long Line)
{
    public InputException Error(string message) => new($"{this}: {message}");

    public override string ToString() => $"{File}, line {Line}";
}

/// <summary>A value in a YAML or JSON file, which remembers where it was written.</summary>
public abstract record Node(Place Place)
{
    public bool IsNull => this is ScalarNode { Text: null };

    /// <summary>The value as an error message quotes it.</summary>
    public string Shown => this switch
    {
        ScalarNode { Text: { } text } => Quoting.Quote(text),
        ScalarNode => "empty",
        ListNode => "a list",
        _ => "a set of keys",
    };
}

public sealed record ScalarNode(Place Place, string? Text) : Node(Place);

public sealed record ListNode(Place Place, IReadOnlyList<Node> Items) : Node(Place);

// A class, since .NET comes precompiled for collections of classes, and compiles those of each struct at every start.
public sealed record MapEntry(Place KeyPlace, Node Value);

public sealed record MapNode(Place Place, IReadOnlyDictionary<string, MapEntry> Entries) : Node(Place)
{
    public static MapNode Empty(Place place) => new(place, new Dictionary<string, MapEntry>());

    /// <summary>These keys laid over <paramref name="defaults"/>, at every depth. An empty value takes a default away.</summary>
    public MapNode Over(MapNode defaults)
    {
        var merged = new Dictionary<string, MapEntry>(defaults.Entries);
        foreach (var (key, entry) in Entries)
        {
            if (entry.Value.IsNull && merged.Remove(key))
            {
                continue;
            }

            merged[key] = entry.Value is MapNode upper && merged.GetValueOrDefault(key)?.Value is MapNode lower
                ? entry with { Value = upper.Over(lower) }
                : entry;
        }

        return this with { Entries = merged };
    }
}
