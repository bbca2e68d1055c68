using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Phy;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Model;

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
    public static int Publish(RunResults results, string folder, Terminal terminal)
    {
        // The verdict is printed first, so that a full disk does not take it too.
        RunSummary.Print(results, terminal);
        var files = ReportSet.Write(results, folder);
        terminal.Output.WriteLine($"Reports in {PlainText.Line(folder)}: {string.Join(", ", files.Select(Path.GetFileName))}");
        return results.ExitCode;
    }

    /// <summary>Finds out before any work is done whether its results can be kept.</summary>
    public static void Prepare(string folder)
    {
        try
        {
            Directory.CreateDirectory(folder);
            File.Create(Path.Combine(folder, $".{Environment.ProcessId}.tmp"), 1, FileOptions.DeleteOnClose).Dispose();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"--out is '{folder}', which cannot be written as a folder. {error.Message} Name another.", error);
        }
    }

    public string Folder(ParseResult parsed) => parsed.GetValue(folder) ?? DefaultFolder;

    public LabDetails? Lab(ParseResult parsed) => parsed.GetValue(lab) is { } path ? Harness.Runs.LabFile.Read(path) : null;
}
