using System.Diagnostics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Sweeps;

namespace NbIotConformance.Cli.Display;

/// <summary>Prints each case of a sweep as it ends, and in between says on standard error what is being measured.</summary>
internal sealed class SweepOutput(Terminal terminal)
{
    private const int StatusWidth = 79;

    // A status line is redrawn in place. A log gets one only now and then, since CI services end a job that stays silent for too long.
    private readonly TimeSpan statusInterval = TimeSpan.FromSeconds(terminal.IsInteractive ? 0.2 : 30);
    private readonly Stopwatch silence = Stopwatch.StartNew();

    public void Working(string status)
    {
        if (silence.Elapsed >= statusInterval)
        {
            string line = PlainText.Line(status);
            terminal.Error.Write(terminal.IsInteractive ? $"\r{PlainText.Shortened(line, StatusWidth),-StatusWidth}" : line + Environment.NewLine);
            silence.Restart();
        }
    }

    public void Finished(SweptCase swept)
    {
        if (terminal.IsInteractive)
        {
            terminal.Error.Write($"\r{"",StatusWidth}\r");
        }

        var (view, output) = (new SweptCaseView(swept), terminal.Output);
        output.WriteLine($"{view.Id}: {view.Conditions}");
        foreach (var points in view.Tables)
        {
            output.WriteLine();
            output.WriteLine(points.Receiver);
            var table = new TextTable([.. points.Headings.Select((heading, column) => column == 0 || heading == "Trials" ? $">{heading}" : heading)]);
            foreach (var row in points.Rows)
            {
                table.Add([.. row]);
            }

            table.Write(output);
        }

        if (view.Drawn is [var first, ..])
        {
            output.WriteLine();
            TextChart.Write(output, first, view.AxisLabel);
        }

        foreach (string note in view.Notes)
        {
            output.WriteLine(note);
        }

        output.WriteLine();
        silence.Restart();
    }
}
