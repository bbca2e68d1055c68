using System.Collections.Immutable;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>The keys of a case, written as for --set: "signal.cellId=17; antennas=2". The value null takes a key away.</summary>
internal sealed class Setup
{
    private const string Absent = "null";

    private readonly ImmutableSortedDictionary<string, string> values;

    public Setup(string keys)
        : this(ImmutableSortedDictionary.CreateRange(StringComparer.Ordinal, Parse(keys)))
    {
    }

    private Setup(ImmutableSortedDictionary<string, string> values) => this.values = values;

    /// <summary>Equal for equal keys.</summary>
    public string Identity => string.Join("; ", Entries);

    private IEnumerable<string> Entries => values.Where(pair => pair.Value != Absent).Select(pair => $"{pair.Key}={pair.Value}");

    public Setup With(string keys) => new(values.SetItems(Parse(keys)));

    /// <summary>The names of the keys that have another value in <paramref name="other"/>.</summary>
    public IEnumerable<string> KeysChangedFrom(Setup other) => PathsChangedFrom(other).Select(NameOf);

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

    private static string NameOf(string key) => key[(key.LastIndexOf('.') + 1)..];

    private static IEnumerable<KeyValuePair<string, string>> Parse(string keys) =>
        keys.Split("; ", StringSplitOptions.RemoveEmptyEntries).Select(entry => entry.Split('='))
            .Select(pair => KeyValuePair.Create(pair[0], pair[1]));

    private string ValueOf(string key) => values.GetValueOrDefault(key, Absent);

    private IEnumerable<string> PathsChangedFrom(Setup other) =>
        values.Keys.Union(other.values.Keys).Where(key => ValueOf(key) != other.ValueOf(key));
}
