using System.Text.Json.Nodes;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Text.Keys;

/// <summary>
/// Typed, checked access to a set of keys in a user's file. Every value read, defaults included, is also written to
/// <see cref="Resolved"/>, which is therefore the input with nothing left implicit, and reads back to the same values.
/// </summary>
public sealed class Fields(MapNode map, string prefix = "")
{
    public JsonObject Resolved { get; } = [];

    public Place Place => map.Place;

    public IEnumerable<string> Keys => map.Entries.Keys;

    public static Fields Of(TextFile file) => new(YamlReader.Read(file.Name, file.Text));

    // Inside braces, YAML reads "snrDb: 6,1" as snrDb = 6 followed by a key named 1.
    public static bool IsDecimalFraction(string key) => key.Length > 0 && key.All(char.IsAsciiDigit);

    public static string DecimalCommaHint(string key) => $"{Quoting.Quote("," + key)} looks like a decimal comma. Write a decimal point.";

    /// <summary>Refuses any other key. Call it first, so that a typo is named before the key that it leaves missing.</summary>
    public Fields Only(params IEnumerable<string> allowed)
    {
        string[] known = [.. allowed];
        if (Keys.FirstOrDefault(given => !known.Contains(given)) is { } key)
        {
            throw map.Entries[key].KeyPlace.Error(IsDecimalFraction(key)
                ? DecimalCommaHint(key)
                : $"unknown key {Quoting.Quote(prefix + key)}.{Wording.DidYouMean(key, known)} Use {Wording.Or(known)}.");
        }

        return this;
    }

    public bool Has(string key) => Find(key) is not null;

    /// <summary>The value as written, without resolving it. Null if it is absent or empty.</summary>
    public Node? Find(string key) => map.Entries.TryGetValue(key, out var entry) && !entry.Value.IsNull ? entry.Value : null;

    /// <summary>An error at a key's value, or at its absence. <paramref name="allowed"/> ends the sentence "Use ...".</summary>
    public InputException Invalid(string key, string allowed, string hint = "")
    {
        if (Find(key) is { } value)
        {
            return value.Place.Error($"{prefix}{key} is {value.Shown}.{hint} Use {allowed}.");
        }

        if (map.Entries.TryGetValue(key, out var blank))
        {
            return blank.KeyPlace.Error($"{prefix}{key} is empty. Use {allowed}.");
        }

        return Resolved[key] is JsonValue fallback
            ? Place.Error($"{prefix}{key} is not set, and its default of {fallback} does not fit here. Use {allowed}.")
            : Place.Error($"{prefix}{key} is missing. Use {allowed}.");
    }

    public string Text(string key, string? fallback = null, string allowed = "some text")
    {
        string text = Scalar(key, allowed) ?? fallback ?? throw Invalid(key, allowed);
        Resolved[key] = text.Contains('\uFFFD', StringComparison.Ordinal)
            ? throw Invalid(key, "UTF-8 when saving the file", " Part of it is not UTF-8.")
            : text;
        return text;
    }

    public double Number(string key, double lowest, double highest, double? fallback = null)
    {
        string allowed = $"a number from {Numbers.Show(lowest)} to {Numbers.Show(highest)}";
        double number = Find(key) is { } value ? ToNumber(key, value, lowest, highest, allowed) : fallback ?? throw Invalid(key, allowed);
        Resolved[key] = number;
        return number;
    }

    public double? OptionalNumber(string key, double lowest, double highest) => Has(key) ? Number(key, lowest, highest) : null;

    public int Integer(string key, int lowest, int highest, int? fallback = null) =>
        Integer(key, lowest, highest, fallback, $"a whole number from {lowest} to {highest}");

    /// <summary>Any whole number, for a key whose allowed values depend on others and are checked later.</summary>
    public int Integer(string key, int? fallback = null) => Integer(key, int.MinValue, int.MaxValue, fallback, "a whole number");

    /// <summary>A number, or [lowest, highest].</summary>
    public Interval Interval(string key, double lowest, double highest, Interval fallback = default)
    {
        string allowed = $"a number from {Numbers.Show(lowest)} to {Numbers.Show(highest)}, or [lowest, highest] within them";
        var interval = Find(key) switch
        {
            null => fallback,
            ListNode { Items: [var from, var to] } => new(ToNumber(key, from, lowest, highest, allowed), ToNumber(key, to, lowest, highest, allowed)),
            var one => new(ToNumber(key, one, lowest, highest, allowed), ToNumber(key, one, lowest, highest, allowed)),
        };
        Resolved[key] = interval.Lowest == interval.Highest
            ? interval.Lowest
            : new JsonArray(JsonValue.Create(interval.Lowest), JsonValue.Create(interval.Highest));
        return interval.Lowest <= interval.Highest ? interval : throw Invalid(key, allowed);
    }

    public IReadOnlyList<double> NumberList(string key, double lowest, double highest)
    {
        string allowed = $"a list of numbers from {Numbers.Show(lowest)} to {Numbers.Show(highest)}";
        double[] numbers = [.. Items(key, allowed).Select(item => ToNumber(key, item, lowest, highest, allowed))];
        Resolved[key] = new JsonArray([.. numbers.Select(number => JsonValue.Create(number))]);
        return numbers;
    }

    public IReadOnlyList<string> TextList(string key)
    {
        string[] texts = [.. Items(key, "a list of names").Select(item => (item as ScalarNode)?.Text ?? throw Invalid(key, "a list of names"))];
        Resolved[key] = new JsonArray([.. texts.Select(text => JsonValue.Create(text))]);
        return texts;
    }

    public bool Flag(string key, bool fallback = false)
    {
        bool flag = Scalar(key, "true or false")?.ToUpperInvariant() switch
        {
            null => fallback,
            "TRUE" or "YES" or "ON" => true,
            "FALSE" or "NO" or "OFF" => false,
            _ => throw Invalid(key, "true or false"),
        };
        Resolved[key] = flag;
        return flag;
    }

    /// <summary>One of a set of named things, in any letter case.</summary>
    public T Choice<T>(string key, IEnumerable<T> choices, Func<T, string> nameOf, string? fallback = null)
    {
        // The choices are boxed, since a dictionary of its own for each enum would be compiled at every start.
        var named = new Dictionary<string, object?>(StringComparer.OrdinalIgnoreCase);
        foreach (object? offered in (System.Collections.IEnumerable)choices)
        {
            named.Add(nameOf((T)offered!), offered);
        }

        string allowed = Wording.Or(named.Keys);
        string text = Numbers.PlainDashes(Scalar(key, allowed) ?? fallback ?? throw Invalid(key, allowed));
        var choice = named.TryGetValue(text, out object? found) ? (T)found! : throw Invalid(key, allowed, Wording.DidYouMean(text, named.Keys));
        Resolved[key] = nameOf(choice);
        return choice;
    }

    /// <summary>One or more of a set of words, in that set's order. Null if the key is absent. One word may stand without brackets.</summary>
    public IReadOnlyList<string>? Words(string key, IReadOnlyList<string> known)
    {
        if (!Keys.Contains(key))
        {
            return null;
        }

        string allowed = $"one or more of {Wording.And(known)}, or leave the key out";
        IReadOnlyList<Node> items = Find(key) switch
        {
            ListNode { Items.Count: > 0 } list => list.Items,
            ScalarNode one => [one],
            ListNode => throw Find(key)!.Place.Error($"{prefix}{key} is an empty list. Use {allowed}."),
            _ => throw Invalid(key, allowed),
        };
        string[] words = [.. known.Intersect(items.Select(WordOf))];
        Resolved[key] =
            new JsonArray([.. words.Select(word => Numbers.Parse(word) is { } number ? JsonValue.Create(number) : JsonValue.Create(word))]);
        return words;

        string WordOf(Node item)
        {
            string text = Numbers.PlainDashes((item as ScalarNode)?.Text ?? "");
            string plain = Numbers.Parse(text) is { } number ? Numbers.Show(number) : text;
            return known.FirstOrDefault(word => word.Equals(plain, StringComparison.OrdinalIgnoreCase)) ?? throw item.Place.Error(
                $"{prefix}{key} holds {item.Shown}.{Numbers.CommaHint(text)}"
                + $"{(plain == text && text.Length > 2 ? Wording.DidYouMean(text, known) : "")} Use {allowed}.");
        }
    }

    /// <summary>A nested set of keys, empty if it is absent.</summary>
    public Fields Section(string key)
    {
        var nested = Find(key) is { } value ? value as MapNode ?? throw Invalid(key, "a set of keys") : MapNode.Empty(Place);
        var section = new Fields(nested, $"{prefix}{key}.");
        Resolved[key] = section.Resolved;
        return section;
    }

    /// <summary>A list of sets of keys, empty if it is absent.</summary>
    public IReadOnlyList<Fields> Sections(string key)
    {
        if (!Has(key))
        {
            return [];
        }

        const string Allowed = "a list, each item a set of keys";
        Fields[] sections = [.. Items(key, Allowed).Select(item => new Fields(item as MapNode ?? throw Invalid(key, Allowed), $"{prefix}{key}."))];
        Resolved[key] = new JsonArray([.. sections.Select(section => section.Resolved)]);
        return sections;
    }

    private IReadOnlyList<Node> Items(string key, string allowed) => (Find(key) as ListNode ?? throw Invalid(key, allowed)).Items;

    private string? Scalar(string key, string allowed) => Find(key) is { } value ? (value as ScalarNode ?? throw Invalid(key, allowed)).Text : null;

    private int Integer(string key, int lowest, int highest, int? fallback, string allowed)
    {
        double number = Find(key) is { } value ? ToNumber(key, value, lowest, highest, allowed) : fallback ?? throw Invalid(key, allowed);
        Resolved[key] = double.IsInteger(number) ? (int)number : throw Invalid(key, allowed);
        return (int)number;
    }

    private double ToNumber(string key, Node value, double lowest, double highest, string allowed)
    {
        string text = (value as ScalarNode)?.Text ?? "";
        return Numbers.Parse(text) is { } number && number >= lowest && number <= highest
            ? number
            : throw value.Place.Error($"{prefix}{key} is {value.Shown}.{Numbers.CommaHint(text)} Use {allowed}.");
    }
}
