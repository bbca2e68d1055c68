using System.Text;

namespace NbIotConformance.Hosting.Starters;

/// <summary>A working receiver to start from: one folder of src/Examples.</summary>
public sealed class StarterReceiver
{
    private readonly Dictionary<string, byte[]> files;

    public StarterReceiver(string language)
    {
        string name = language.ToUpperInvariant() switch
        {
            "C#" or "CS" => "csharp",
            "PY" => "python",
            "OCTAVE" => "matlab",
            _ => Languages.FirstOrDefault(known => known.Equals(language, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"--language is {Quoting.Quote(language)}. Use {Wording.Or(Languages)}."),
        };
        files = new EmbeddedFolder(typeof(StarterReceiver), $"examples/{name}").ReadAll();
        if (name == "c-stream")
        {
            // The two C starters share their headers, which hold the detector.
            var plain = new EmbeddedFolder(typeof(StarterReceiver), "examples/c");
            foreach (string header in plain.Files.Where(file => Path.GetExtension(file) == ".h"))
            {
                files[header] = plain.Read(header)!;
            }
        }
    }

    public static IReadOnlyList<string> Languages { get; } = ["c", "c-stream", "python", "csharp", "matlab", "python-npdsch"];

    public IEnumerable<string> Files => files.Keys;

    /// <summary>The lines that build and test it, from its own README.</summary>
    public IEnumerable<string> Commands =>
        Encoding.UTF8.GetString(files["README.md"]).Split('\n').SkipWhile(line => line != "```sh").Skip(1).TakeWhile(line => line != "```");

    public void Write(string folder) => NewFiles.Write(folder, files);
}
