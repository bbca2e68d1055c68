using System.Text.Json;
using NbIotConformance.Cli;
using NbIotConformance.Cli.Display;

namespace NbIotConformance.Tests.Support;

/// <summary>The tool, as its users call it. Give it absolute paths and an --out, since tests share one working folder.</summary>
internal static class Nbiot
{
    /// <summary>For a test that needs a process of its own: run it with `dotnet`.</summary>
    public static string Assembly { get; } = typeof(Tool).Assembly.Location;

    public static Outcome Run(params string[] arguments)
    {
        using StringWriter output = new(), error = new();
        int exitCode = Tool.Run(arguments, new Terminal(output, TextWriter.Synchronized(error)));
        return new Outcome(exitCode, output.ToString(), error.ToString());
    }

    /// <summary>The results.json in a run's output folder.</summary>
    public static JsonElement Results(string folder) => JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "results.json")));
}
