using System.CommandLine;

namespace NbIotConformance.Cli.Display;

/// <summary>The tool's surroundings. Results go to <see cref="Output"/>; progress, warnings and errors to <see cref="Error"/>.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, CancellationToken interrupt = default)
{
    public TextWriter Output { get; } = output;

    public TextWriter Error { get; } = error;

    /// <summary>Whether a person is watching, so that colour and a progress bar make sense.</summary>
    public bool IsInteractive { get; init; }

    /// <summary>The password for --sign, which the tool took out of its environment.</summary>
    public string? SignPassword { get; init; }

    /// <summary>The options that came from the file of --config.</summary>
    public HashSet<Symbol> Configured { get; } = [];

    public bool WatchesInterrupt { get; private set; }

    /// <summary>Makes Ctrl-C and SIGTERM cancel this token in place of ending the process.</summary>
    public CancellationToken WatchInterrupt()
    {
        WatchesInterrupt = true;
        return interrupt;
    }
}
