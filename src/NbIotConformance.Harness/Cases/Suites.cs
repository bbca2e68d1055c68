using System.Collections.Concurrent;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Kinds;
using NbIotConformance.Reports;


namespace NbIotConformance.Harness.Cases;

/// <summary>The built-in suites: the folders of testcases/, embedded in this assembly. Ids start with the suite's name.</summary>
internal static class Suites
{
    public const string Default = "36.104";

    private const string Root = "testcases/";

    private static readonly ConcurrentDictionary<(string, double?), IReadOnlyList<TestCase>> Loaded = [];

    // A build on Windows writes the folders of a resource's name with backslashes.
    private static readonly ILookup<string, (string Path, string Resource)> Files = typeof(Suites).Assembly.GetManifestResourceNames()
        .Select(resource => (Path: resource.Replace('\\', '/'), Resource: resource))
        .Where(file => file.Path.StartsWith(Root, StringComparison.Ordinal))
        .OrderBy(file => file.Path, StringComparer.Ordinal)
        .ToLookup(file => file.Path.Split('/')[1]);

    public static IEnumerable<string> Names => Files.Select(suite => suite.Key);

    /// <summary>The cases of a suite, or none if there is no such suite.</summary>
    public static IReadOnlyList<TestCase> Load(string name, double? noiseFigureDb = null) =>
        Loaded.GetOrAdd((name, noiseFigureDb), _ => [.. Files[name].SelectMany(file => Read(file.Path, file.Resource, noiseFigureDb))]);

    public static string NameOf(string id) => id.Split('/')[0];

    /// <summary>The built-in row with this id, or null.</summary>
    public static TestCase? Find(string id) => Load(NameOf(id)).FirstOrDefault(row => row.Id == id);

    /// <summary>
    /// Whether a case is a row of a 3GPP table as it is built in, whichever file it was read from. The noise figure is an input, not part of the row.
    /// </summary>
    /// <param name="testCase">The case.</param>
    /// <param name="fromFirstRelease">Release 0.1.0 ran the same rows with a fresh fade for each block, which is stricter.</param>
    public static bool IsStandardRow(TestCase testCase, bool fromFirstRelease = false)
    {
        if (!testCase.Source.StartsWith("TS 36.", StringComparison.Ordinal) || Find(testCase.Id) is not { } row)
        {
            return false;
        }

        string[] inputs = row.Plan.Scenario?.NoiseFigureDb is null ? [] : ["level.noiseFigureDb", "snrDb"];
        string[] ignored = fromFirstRelease ? [.. inputs, NpuschThroughputKind.FadingKey] : inputs;
        return testCase.Source == row.Source && (row.Optional || !testCase.Optional)
            && CaseDifference.InDefinition(row.Definition, testCase.Definition, ignored) is null;
    }

    private static IEnumerable<TestCase> Read(string path, string resource, double? noiseFigureDb)
    {
        using var stream = typeof(Suites).Assembly.GetManifestResourceStream(resource)!;
        return CaseFile.Read(TextFile.Read(path, stream), noiseFigureDb).Select(row => row with { IsBuiltIn = true });
    }
}
