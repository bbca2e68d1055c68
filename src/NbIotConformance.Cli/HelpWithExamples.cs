using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace NbIotConformance.Cli;

/// <summary>The usual help, followed by the examples of the command or of the nearest one above it.</summary>
internal sealed class HelpWithExamples(HelpAction usual, IReadOnlyDictionary<Command, IReadOnlyList<string>> examples) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        var command = parseResult.CommandResult.Command;
        while (!examples.ContainsKey(command))
        {
            command = command.Parents.OfType<Command>().First();
        }

        int exitCode = usual.Invoke(parseResult);
        var output = parseResult.InvocationConfiguration.Output;
        output.WriteLine("Examples:");
        foreach (string example in examples[command])
        {
            output.WriteLine($"  {ShellText.Command(example)}");
        }

        return exitCode;
    }
}
