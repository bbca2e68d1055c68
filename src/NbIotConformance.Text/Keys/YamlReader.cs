using NbIotConformance.Text.Files;
using NbIotConformance.Text.Words;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace NbIotConformance.Text.Keys;

/// <summary>Reads YAML, and so JSON, into nodes. Scalars stay text, so that "0" and 0 or "no" and no mean the same.</summary>
public sealed class YamlReader
{
    private readonly string file;
    private readonly Parser parser;
    private readonly Dictionary<AnchorName, (Node Node, long Size, int Height)> anchors = [];
    private long nodes;
    private int deepest;

    private YamlReader(string file, string text)
    {
        this.file = file;

        // Text pasted from a document or a web page has no-break spaces where YAML needs plain ones.
        parser = new Parser(new StringReader(text.Replace('\u00A0', ' ').Replace('\u202F', ' ')));
    }

    private Place Here => new(file, parser.Current?.Start.Line ?? 1);

    /// <summary>The file's one document, which must be a set of keys.</summary>
    public static MapNode Read(string file, string text)
    {
        var reader = new YamlReader(file, text);
        try
        {
            return reader.ReadDocument();
        }
        catch (YamlException error)
        {
            // For a tab, YamlDotNet gives the start of the block around it.
            int tabbed = error.Message.Contains("tab", StringComparison.Ordinal)
                ? Array.FindIndex(text.ReplaceLineEndings("\n").Split('\n'), line => line.TrimStart(' ').StartsWith('\t'))
                : -1;
            throw new Place(file, tabbed < 0 ? error.Start.Line : tabbed + 1)
                .Error($"this is not valid YAML or JSON. {error.Message} Check the indentation, brackets and quotes.");
        }
        catch (Exception error)
            when (error is InvalidOperationException or ArgumentException or IndexOutOfRangeException or FormatException or OverflowException)
        {
            // YamlDotNet reports some malformed text with exceptions that are not its own.
            throw reader.Here.Error("this is not valid YAML or JSON. Check the indentation, brackets and quotes.");
        }
    }

    private MapNode ReadDocument()
    {
        parser.Consume<StreamStart>();
        Node? root = null;
        while (parser.TryConsume<DocumentStart>(out _))
        {
            var document = ReadNode(depth: 0);
            parser.Consume<DocumentEnd>();
            if (!document.IsNull)
            {
                root = root is null ? document : throw document.Place.Error("a second document starts here. Put it in a file of its own.");
            }
        }

        return root as MapNode ?? throw (root is null
            ? new Place(file, 1).Error("the file is empty. Write its keys as 'key: value'.")
            : root.Place.Error($"the file holds {root.Shown}. Write its keys as 'key: value'."));
    }

    private Node ReadNode(int depth)
    {
        parser.Accept<ParsingEvent>(out _);
        var place = Here;
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            var target = anchors.TryGetValue(alias.Value, out var found)
                ? found
                : throw place.Error($"the alias {Quoting.Quote("*" + alias.Value)} has no anchor before it. Define it, or put the text in quotes.");
            Count(place, target.Size, depth + target.Height);
            return target.Node;
        }

        var (before, deepestBefore) = (nodes, deepest);
        deepest = depth;
        Count(place, 1, depth);
        var start = parser.Consume<NodeEvent>();
        Node node = start switch
        {
            Scalar { Style: ScalarStyle.Plain, Value: "" or "~" or "null" or "Null" or "NULL" } => new ScalarNode(place, null),
            Scalar scalar => new ScalarNode(place, scalar.Value.Trim()),
            SequenceStart => ReadList(place, depth),
            _ => ReadMap(place, depth),
        };
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = (node, nodes - before, deepest - depth);
        }

        deepest = Math.Max(deepest, deepestBefore);
        return node;
    }

    private void Count(Place place, long added, int depth)
    {
        nodes += added;
        deepest = Math.Max(deepest, depth);
        if (depth > InputLimits.Nesting)
        {
            throw place.Error($"values are nested deeper than the limit of {InputLimits.Nesting} levels. Check the brackets.");
        }

        if (nodes > InputLimits.YamlNodes)
        {
            throw place.Error($"with its aliases written out, the file holds more than the limit of {InputLimits.YamlNodes} values. Split it.");
        }
    }

    private ListNode ReadList(Place place, int depth)
    {
        var items = new List<Node>();
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadNode(depth + 1));
        }

        return new ListNode(place, items);
    }

    private MapNode ReadMap(Place place, int depth)
    {
        var entries = new Dictionary<string, MapEntry>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key = ReadNode(depth + 1);
            string name = (key as ScalarNode)?.Text ?? throw key.Place.Error($"a key is {key.Shown}. Use a plain name.");
            if (!entries.TryAdd(name, new MapEntry(key.Place, ReadNode(depth + 1))))
            {
                throw key.Place.Error(Fields.IsDecimalFraction(name)
                    ? Fields.DecimalCommaHint(name)
                    : $"the key {Quoting.Quote(name)} is already on line {entries[name].KeyPlace.Line}. Keep one of them.");
            }
        }

        if (entries.Remove("<<", out var merge))
        {
            foreach (var source in merge.Value is ListNode list ? list.Items : [merge.Value])
            {
                var merged = source as MapNode ?? throw source.Place.Error($"'<<' merges {source.Shown}. Give it a set of keys.");
                foreach (var (name, entry) in merged.Entries)
                {
                    entries.TryAdd(name, entry);
                }
            }
        }

        return new MapNode(place, entries);
    }
}
