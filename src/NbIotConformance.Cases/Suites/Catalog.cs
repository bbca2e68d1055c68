using System.Collections.Concurrent;
using NbIotConformance.Cases.Plans;

namespace NbIotConformance.Cases.Suites;

/// <summary>The kinds of case that can be read, and the built-in suites: the folders of testcases/. Ids start with their suite's name.</summary>
public sealed class Catalog(IReadOnlyList<CaseKind> kinds, params EmbeddedFolder[] folders)
{
    public const string DefaultSuite = "36.104";
    public const string FolderName = "testcases";

    private readonly ConcurrentDictionary<Loading, IReadOnlyList<TestCase>> loaded = [];
    private readonly ILookup<string, SuiteFile> files = folders
        .SelectMany(folder => folder.Files, (folder, path) => new SuiteFile(path, folder))
        .OrderBy(file => file.Path, StringComparer.Ordinal)
        .ToLookup(file => SuiteOf(file.Path));

    public IReadOnlyList<CaseKind> Kinds => kinds;

    public IEnumerable<string> Names => files.Select(suite => suite.Key);

    public static string SuiteOf(string id) => id.Split('/')[0];

    /// <summary>The cases of a suite, or none if there is no such suite.</summary>
    public IReadOnlyList<TestCase> Load(string name, double? noiseFigureDb = null) =>
        loaded.GetOrAdd(new(name, noiseFigureDb), _ => [.. files[name].SelectMany(file => Read(file.Path, file.Folder, noiseFigureDb))]);

    /// <summary>The built-in row with this id, or null.</summary>
    public TestCase? Find(string id) => Load(SuiteOf(id)).FirstOrDefault(row => row.Id == id);

    private IEnumerable<TestCase> Read(string path, EmbeddedFolder folder, double? noiseFigureDb)
    {
        var file = TextFile.Read($"{FolderName}/{path}", new MemoryStream(folder.Read(path)!));
        return CaseFile.Read(this, file, new() { NoiseFigureDb = noiseFigureDb }).Select(row => row with { IsBuiltIn = true });
    }

    // Classes in place of tuples, whose collections would be compiled at every start.
    private sealed record Loading(string Suite, double? NoiseFigureDb);

    private sealed record SuiteFile(string Path, EmbeddedFolder Folder);
}
