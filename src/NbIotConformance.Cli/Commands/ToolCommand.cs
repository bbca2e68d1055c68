using System.CommandLine;

namespace NbIotConformance.Cli.Commands;

/// <summary>A command of the tool: its arguments and what it prints, nothing else. Every subclass in this assembly is found.</summary>
internal abstract class ToolCommand
{
    /// <summary>Its place in the help.</summary>
    public abstract int Rank { get; }

    /// <summary>Whole command lines, shown at the end of its help.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    /// <summary>The command, with an action that returns the exit code. Bad input is thrown as InputException.</summary>
    public abstract Command Build(Terminal terminal);
}
