namespace NbIotConformance.Harness.Starters;

/// <summary>Folders of the repository that travel inside this assembly.</summary>
internal static class EmbeddedFolder
{
    // A build on Windows writes the folders of a resource's name with backslashes.
    private static readonly Dictionary<string, string> Resources =
        typeof(EmbeddedFolder).Assembly.GetManifestResourceNames().ToDictionary(name => name.Replace('\\', '/'));

    /// <summary>The paths of all files below a folder, relative to it.</summary>
    public static IEnumerable<string> Files(string folder) =>
        Resources.Keys.Where(path => path.StartsWith(folder + "/", StringComparison.Ordinal)).Select(path => path[(folder.Length + 1)..])
            .Order(StringComparer.Ordinal);

    /// <summary>Null if there is no such file.</summary>
    public static byte[]? Read(string folder, string file)
    {
        if (!Resources.TryGetValue($"{folder}/{file}", out string? resource))
        {
            return null;
        }

        using var stream = typeof(EmbeddedFolder).Assembly.GetManifestResourceStream(resource)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        return content;
    }

    /// <summary>Every file of a folder, by its relative path.</summary>
    public static Dictionary<string, byte[]> ReadAll(string folder) => Files(folder).ToDictionary(file => file, file => Read(folder, file)!);
}
