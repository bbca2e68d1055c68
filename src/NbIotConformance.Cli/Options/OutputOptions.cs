using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cli.Options;

/// <summary>--out and --lab, for the commands that end in a verdict and its reports.</summary>
internal sealed class OutputOptions
{
    private const string DefaultFolder = "reports/latest";

    private readonly Option<string?> folder =
        new("--out") { Description = $"The folder for results.json and the reports [default: {DefaultFolder}]", HelpName = "DIR" };
    private readonly Option<string?> lab =
        new("--lab") { Description = "A YAML file that names the device and the laboratory for the reports", HelpName = "FILE" };

    public OutputOptions(Command command)
    {
        command.Add(folder);
        command.Add(lab);
    }

    /// <summary>Writes the reports, prints the summary, and returns the run's exit code.</summary>
    public static int Publish(RunResults results, RunFolder folder, Terminal terminal)
    {
        // The verdict is printed first, so that a full disk does not take it too.
        RunSummary.Print(results, terminal);
        var files = ReportSet.Write(results, folder.Name);
        terminal.Output.WriteLine($"Reports in {PlainText.Line(folder.Name)}: {string.Join(", ", files.Select(Path.GetFileName))}");
        return results.ExitCode;
    }

    public string Folder(ParseResult parsed) => parsed.GetValue(folder) ?? DefaultFolder;

    public LabDetails? Lab(ParseResult parsed) => parsed.GetValue(lab) is { } path ? LabFile.Read(path) : null;
}
