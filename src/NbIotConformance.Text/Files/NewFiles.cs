namespace NbIotConformance.Text.Files;

public static class NewFiles
{
    /// <summary>Writes files, by their relative paths, into a user's folder. If one of them is there already, none is written.</summary>
    public static void Write(string folder, IReadOnlyDictionary<string, byte[]> files)
    {
        if (string.IsNullOrWhiteSpace(folder))
        {
            throw new InputException("--out is empty. Name a folder.");
        }

        if (files.Keys.Select(file => Path.Combine(folder, file)).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException($"{taken} exists already, and nothing is overwritten. Use another --out.");
        }

        foreach (var (file, content) in files)
        {
            OutputFile.Write(Path.Combine(folder, file), stream => stream.Write(content));
        }
    }
}
