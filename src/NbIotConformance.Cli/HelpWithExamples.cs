using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace NbIotConformance.Cli;

/// <summary>The usual help with the tool's commands grouped by job, and then the examples of the command or of the nearest one above it.</summary>
internal sealed class HelpWithExamples(
    HelpAction usual, IReadOnlyDictionary<Command, IReadOnlyList<string>> examples, IReadOnlyDictionary<Command, string> jobs)
    : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        while (!examples.ContainsKey(command))
        {
            command = command.Parents.OfType<Command>().First();
        }

        int exitCode = command is RootCommand ? WriteByJob(parseResult, command) : usual.Invoke(parseResult);
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in examples[command])
        {
            output.WriteLine($"  {ShellText.Command(example)}");
        }

        return exitCode;
    }

    private int WriteByJob(ParseResult parseResult, Command root)
    {
        // The library has no groups. Its help ends with one list of all commands, which is cut off and written anew.
        var configuration = parseResult.InvocationConfiguration;
        var output = configuration.Output;
        using var ungrouped = new StringWriter();
        configuration.Output = ungrouped;
        int exitCode = usual.Invoke(parseResult);
        configuration.Output = output;
        string text = ungrouped.ToString().TrimEnd();
        output.WriteLine(text[..text.LastIndexOf(ungrouped.NewLine + ungrouped.NewLine, StringComparison.Ordinal)]);

        int width = root.Subcommands.Max(command => command.Name.Length);
        foreach (var job in root.Subcommands.GroupBy(command => jobs[command]))
        {
            output.WriteLine();
            output.WriteLine($"{job.Key}:");
            foreach (var command in job)
            {
                output.WriteLine($"  {command.Name.PadRight(width)}  {command.Description}");
            }
        }

        output.WriteLine();
        return exitCode;
    }
}
