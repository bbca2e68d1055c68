using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Suites;

/// <summary>The [PATTERN:]KEY=VALUE of --set. Dots in the key lead into nested keys, and the value is read as in a case file.</summary>
public static class KeyOverride
{
    public static MapNode Parse(string text) => Parse(text, "--set");

    /// <summary>The same, with errors in the value placed at another option.</summary>
    public static MapNode Parse(string text, string option)
    {
        string key = KeyOf(text);
        if (key is "" or "id" || text.Split('=', 2, StringSplitOptions.TrimEntries) is not [_, var value]
            || value.Contains('\n', StringComparison.Ordinal))
        {
            throw new InputException(
                $"--set is {Quoting.Quote(text)}. Use KEY=VALUE with any key of a case but id, such as antennas=1 or signal.cellId=17.");
        }

        var node = YamlReader.Read($"{option} {key}", $"value: {value}").Entries["value"].Value;
        foreach (string name in Enumerable.Reverse(key.Split('.')))
        {
            node = new MapNode(node.Place, new Dictionary<string, MapEntry> { [name] = new(node.Place, node) });
        }

        return (MapNode)node;
    }

    /// <summary>The later ones are laid over the earlier.</summary>
    public static MapNode Parse(IEnumerable<string> texts) => texts.Select(Parse).Aggregate((lower, upper) => upper.Over(lower));

    /// <summary>False outside its pattern, and for a signal key that the case's channel lacks, such as the RNTI of a preamble.</summary>
    public static bool Suits(string text, TestCase testCase) => Covers(text, testCase.Id)
        && (KeyOf(text).Split('.') is not ["signal", var key] || testCase.Plan.Signal is not { } signal
            || ChannelModule.Of(signal).Keys.Contains(key));

    public static string KeyOf(string text) => text.Split('=')[0].Split(':')[^1].Trim();

    /// <summary>Whether it has no pattern, or one that takes in this id.</summary>
    public static bool Covers(string text, string id) =>
        text.Split('=')[0].LastIndexOf(':') is var end && (end < 0 || CaseSelection.Matches(text[..end].Trim(), id));

    /// <summary>Names the remedy for cellId=17, which would otherwise be just an unknown key.</summary>
    internal static void RefuseBareSignalKey(MapNode parsed, Catalog catalog)
    {
        string key = parsed.Entries.Keys.Single();
        if (ChannelModule.BuiltIn.Any(channel => channel.Keys.Contains(key)) && !catalog.Kinds.Any(kind => kind.Keys.Contains(key)))
        {
            throw new InputException($"--set names {Quoting.Quote(key)}, which is a signal key. Use signal.{key}.");
        }
    }
}
