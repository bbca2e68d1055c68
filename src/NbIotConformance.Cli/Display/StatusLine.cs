using System.Diagnostics;

namespace NbIotConformance.Cli.Display;

/// <summary>Says on standard error what a long command is doing: in place on a terminal, and now and then in a log.</summary>
internal sealed class StatusLine(Terminal terminal)
{
    private const int Width = 79;

    // CI services end a job that stays silent for too long.
    private readonly TimeSpan interval = TimeSpan.FromSeconds(terminal.IsInteractive ? 0.2 : 30);
    private readonly Stopwatch silence = Stopwatch.StartNew();

    public void Show(string status)
    {
        if (silence.Elapsed >= interval)
        {
            string line = PlainText.Line(status);
            terminal.Error.Write(terminal.IsInteractive ? $"\r{PlainText.Shortened(line, Width),-Width}" : line + Environment.NewLine);
            silence.Restart();
        }
    }

    /// <summary>Call it before anything else is printed.</summary>
    public void Clear()
    {
        terminal.Error.Write(terminal.IsInteractive ? $"\r{"",Width}\r" : "");
        silence.Restart();
    }
}
