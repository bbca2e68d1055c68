using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Hosting.Starters;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Cli.Commands;

internal sealed class NewCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
        ["nbiot new receiver --language c --out my-receiver", "nbiot new receiver --language c-stream --out my-station"];

    public override Command Build(Terminal terminal)
    {
        var language = new Option<string>("--language")
        {
            Description = "Its language; c-stream is C that takes an unbroken stream of int16, and python-npdsch is a device's receiver",
            HelpName = string.Join('|', StarterReceiver.Languages),
            Required = true,
        };
        var folder = new Option<string>("--out") { Description = "The folder to write it to", HelpName = "DIR", Required = true };
        var receiver = new Command("receiver", "Writes a small NPRACH detector that passes the FDD format 0 and 1 rows, or an NPDSCH decoder")
        {
            language, folder,
        };
        receiver.SetAction(parsed =>
        {
            var starter = new StarterReceiver(parsed.GetRequiredValue(language));
            string path = parsed.GetRequiredValue(folder);
            starter.Write(path);
            terminal.Output.WriteLine($"Wrote {string.Join(", ", starter.Files)} to {PlainText.Line(path)}. To test the receiver:");
            terminal.Output.WriteLine();
            foreach (string line in starter.Commands.Select(ForThisSystem).Prepend(ShellText.EnterFolder(path)))
            {
                terminal.Output.WriteLine($"  {PlainText.Line(line)}");
            }

            return ExitCodes.Passed;
        });
        return new Command("new", "Writes a working receiver to start from") { receiver };
    }

    // MinGW has no cc, and Python's installer for Windows no python3.
    private static string ForThisSystem(string command) => ShellText.Command(OperatingSystem.IsWindows()
        ? (command.StartsWith("cc ", StringComparison.Ordinal) ? "g" + command : command).Replace("python3 ", "python ", StringComparison.Ordinal)
        : command);
}
