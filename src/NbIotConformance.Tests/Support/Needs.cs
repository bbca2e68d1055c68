namespace NbIotConformance.Tests.Support;

/// <summary>What a test needs beyond the .NET SDK. Without it the test reports itself as skipped; CI has all of it.</summary>
internal static class Needs
{
    /// <summary>The path of reference material in ../shared, which belongs to others and is not part of the repository.</summary>
    public static string Shared(string relative)
    {
        string path = Repository.PathOf(Path.Combine("../shared", relative));
        if (!Path.Exists(path))
        {
            Assert.Ignore($"Needs ../shared/{relative}.");
        }

        return path;
    }

    /// <summary>The rows of a CSV file in ../shared, by column name.</summary>
    public static List<Dictionary<string, string>> SharedTable(string relative)
    {
        var lines = File.ReadAllLines(Shared(relative)).Select(CellsOf).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary(cell => cell.First, cell => cell.Second))];
    }

    /// <summary>The path of a program on PATH.</summary>
    public static string Program(string name)
    {
        string? path = OnPath(name).FirstOrDefault();
        if (path is null)
        {
            Assert.Ignore($"Needs {name} on PATH.");
        }

        return path!;
    }

    /// <summary>The path of a Python 3 that can import these modules.</summary>
    public static string Python(params string[] modules)
    {
        string imports = string.Join("; ", modules.Append("sys").Select(module => $"import {module}"));
        string? path = OnPath("python3").FirstOrDefault(python => Shell.Run(python, "-c", imports).ExitCode == 0);
        if (path is null)
        {
            Assert.Ignore($"Needs python3 with {string.Join(", ", modules)}.");
        }

        return path!;
    }

    // A comma between quotes belongs to its cell.
    private static string[] CellsOf(string line) =>
        string.Concat(line.Split('"').Select((part, index) => index % 2 == 0 ? part.Replace(',', '\n') : part)).Split('\n');

    private static IEnumerable<string> OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name)).Where(File.Exists);
}
