using System.Collections.Immutable;
using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>The keys of a case, written as for --set: "signal.cellId=17; antennas=2". The value null takes a key away.</summary>
internal sealed class Setup
{
    private const string Absent = "null";

    private static readonly string[] NotConditions = ["id", "source", "optional", "appliesTo", "idealSnrDb"];

    private readonly ImmutableSortedDictionary<string, string> values;

    public Setup(string keys)
        : this(ImmutableSortedDictionary.CreateRange(StringComparer.Ordinal, Parse(keys)))
    {
    }

    private Setup(ImmutableSortedDictionary<string, string> values) => this.values = values;

    /// <summary>Equal for equal keys.</summary>
    public string Identity => string.Join("; ", Entries);

    private IEnumerable<string> Entries => values.Where(pair => pair.Value != Absent).Select(pair => $"{pair.Key}={pair.Value}");

    /// <summary>The keys that it has, with their sections.</summary>
    public IEnumerable<string> Paths => values.Keys.Where(path => ValueOf(path) != Absent);

    /// <summary>The conditions of a case, with its defaults resolved.</summary>
    public static Setup Of(TestCase testCase)
    {
        var keys = Flattened(testCase.Definition, prefix: "").Where(entry => !NotConditions.Contains(entry.Key.Split('.')[0]));
        return new(ImmutableSortedDictionary.CreateRange(StringComparer.Ordinal, keys));
    }

    /// <summary>A key without its sections.</summary>
    public static string NameOf(string path) => path[(path.LastIndexOf('.') + 1)..];

    public string ValueOf(string path) => values.GetValueOrDefault(path, Absent);

    public Setup With(string keys) => new(values.SetItems(Parse(keys)));

    public Setup With(string path, double value) => new(values.SetItem(path, Numbers.Show(value)));

    /// <summary>With these keys as they are in another, or without them if it has none.</summary>
    public Setup Taking(IEnumerable<string> paths, Setup from) =>
        new(values.SetItems(paths.Select(path => KeyValuePair.Create(path, from.ValueOf(path)))));

    public Setup Without(params IEnumerable<string> paths) => new(values.RemoveRange(paths));

    /// <summary>The keys that have another value in <paramref name="other"/>.</summary>
    public IEnumerable<string> PathsChangedFrom(Setup other) => values.Keys.Union(other.values.Keys).Where(key => ValueOf(key) != other.ValueOf(key));

    /// <summary>Those keys with their values here, for people.</summary>
    public string DescribeChangesFrom(Setup other) =>
        Step.Describe(string.Join("; ", PathsChangedFrom(other).Select(key => $"{key}={ValueOf(key)}")));

    /// <summary>Null if the standard does not allow these keys together, such as BPSK on three tones.</summary>
    public TestCase? ToCase(Catalog catalog, string id)
    {
        var keys = KeyOverride.Parse(Entries);
        try
        {
            return TestCase.Read(catalog, YamlReader.Read(id, $"{{id: {id}, source: nbiot bringup}}").Over(keys), new());
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static IEnumerable<KeyValuePair<string, string>> Flattened(JsonElement keys, string prefix) => keys.EnumerateObject().SelectMany(key =>
        key.Value.ValueKind == JsonValueKind.Object
            ? Flattened(key.Value, $"{prefix}{key.Name}.")
            : [KeyValuePair.Create(prefix + key.Name, IsWord(key.Value) ? key.Value.ToString() : key.Value.GetRawText())]);

    // It is written without quotes, as in a plan.
    private static bool IsWord(JsonElement value) =>
        value.ValueKind == JsonValueKind.String && value.ToString().All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');

    private static IEnumerable<KeyValuePair<string, string>> Parse(string keys) =>
        keys.Split("; ", StringSplitOptions.RemoveEmptyEntries).Select(entry => entry.Split('='))
            .Select(pair => KeyValuePair.Create(pair[0], pair[1]));
}
