using System.Text;

namespace NbIotConformance.Text.Files;

/// <summary>A folder of the repository that travels inside the assembly of <paramref name="owner"/>.</summary>
public sealed class EmbeddedFolder(Type owner, string folder)
{
    // A build on Windows writes the folders of a resource's name with backslashes.
    private readonly Dictionary<string, string> resources = owner.Assembly.GetManifestResourceNames()
        .Where(name => name.Replace('\\', '/').StartsWith(folder + "/", StringComparison.Ordinal))
        .ToDictionary(name => name[(folder.Length + 1)..].Replace('\\', '/'));

    /// <summary>The paths of all its files, relative to it.</summary>
    public IEnumerable<string> Files => resources.Keys.Order(StringComparer.Ordinal);

    /// <summary>Null if there is no such file.</summary>
    public byte[]? Read(string file)
    {
        if (!resources.TryGetValue(file, out string? resource))
        {
            return null;
        }

        using var stream = owner.Assembly.GetManifestResourceStream(resource)!;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        return content;
    }

    public string Text(string file) => Encoding.UTF8.GetString(Read(file)!).ReplaceLineEndings("\n");

    public Dictionary<string, byte[]> ReadAll() => Files.ToDictionary(file => file, file => Read(file)!);
}
