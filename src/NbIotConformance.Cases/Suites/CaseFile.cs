using NbIotConformance.Cases.Plans;

namespace NbIotConformance.Cases.Suites;

/// <summary>A YAML file of cases: each is its row laid over the file's defaults.</summary>
public static class CaseFile
{
    private static readonly string[] SharedKeys = ["kind", "source"];

    public static List<TestCase> Read(Catalog catalog, TextFile file, CaseContext context)
    {
        var root = YamlReader.Read(file.Name, file.Text);
        var keys = new Fields(root);
        if (keys.Has("channel"))
        {
            throw root.Place.Error("this is a signal file, which suits generate and decode. A case file has kind, source and cases.");
        }

        keys.Only("kind", "source", "defaults", "cases", "$schema");
        var shared = root with { Entries = root.Entries.Where(entry => SharedKeys.Contains(entry.Key)).ToDictionary() };
        var defaults = keys.Find("defaults") is { } given
            ? (given as MapNode ?? throw keys.Invalid("defaults", "a set of keys")).Over(shared)
            : shared;
        if (keys.Find("cases") is not ListNode { Items.Count: > 0 and <= InputLimits.Cases } rows)
        {
            throw keys.Invalid("cases", $"a list of 1 to {InputLimits.Cases} cases, each starting with '- id:'");
        }

        context = context with { Folder = Path.GetDirectoryName(file.Name) ?? "" };
        var input = file.LazyInput;
        return [.. rows.Items.Select(row => TestCase.Read(catalog, RowOf(row).Over(defaults), context) with { LazyFile = input })];
    }

    private static MapNode RowOf(Node row) =>
        row as MapNode ?? throw row.Place.Error($"a case is {row.Shown}. Use a set of keys, starting with '- id:'.");
}
