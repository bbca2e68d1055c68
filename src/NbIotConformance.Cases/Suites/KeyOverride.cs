using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Suites;

/// <summary>The KEY=VALUE of --set. Dots in the key lead into nested keys, and the value is read as in a case file.</summary>
internal static class KeyOverride
{
    public static MapNode Parse(string text)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } key and not "id", var value]
            || value.Contains('\n', StringComparison.Ordinal))
        {
            throw new InputException(
                $"--set is {Quoting.Quote(text)}. Use KEY=VALUE with any key of a case but id, such as antennas=1 or signal.cellId=17.");
        }

        var node = YamlReader.Read($"--set {key}", $"value: {value}").Entries["value"].Value;
        foreach (string name in Enumerable.Reverse(key.Split('.')))
        {
            node = new MapNode(node.Place, new Dictionary<string, (Place, Node)> { [name] = (node.Place, node) });
        }

        return (MapNode)node;
    }
}
