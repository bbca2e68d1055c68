using System.CommandLine;
using NbIotConformance.Cli.Display;

namespace NbIotConformance.Cli.Commands;

/// <summary>A command of the tool: its arguments and what it prints, nothing else.</summary>
internal abstract class ToolCommand
{
    /// <summary>Whole command lines, shown at the end of its help.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    /// <summary>The command, with an action that returns the exit code. Bad input is thrown as InputException.</summary>
    public abstract Command Build(Terminal terminal);
}
