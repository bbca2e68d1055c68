namespace NbIotConformance.Cli.Options;

/// <summary>Expands * and ? in paths, which PowerShell and cmd leave to the program.</summary>
internal static class Wildcards
{
    /// <summary>A path that exists, or that matches nothing, stays as it is.</summary>
    public static string[] Expand(IEnumerable<string> paths) =>
        [.. paths.SelectMany(path => Matches(path).Order(StringComparer.Ordinal).DefaultIfEmpty(path))];

    private static IEnumerable<string> Matches(string path)
    {
        if (Path.Exists(path))
        {
            return [path];
        }

        if (!path.AsSpan().ContainsAny('*', '?') || Path.GetDirectoryName(path) is not { } parent)
        {
            return [];
        }

        var folders = parent == "" ? [""] : Matches(parent).Where(Directory.Exists);
        return Path.GetFileName(path) is { Length: > 0 } pattern ? folders.SelectMany(folder => Entries(folder, pattern)) : folders;
    }

    private static IEnumerable<string> Entries(string folder, string pattern) =>
        new DirectoryInfo(folder == "" ? "." : folder).EnumerateFileSystemInfos(pattern, new EnumerationOptions())
            .Select(entry => Path.Combine(folder, entry.Name));
}
