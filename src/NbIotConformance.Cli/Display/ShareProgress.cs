using System.Diagnostics;
using Spectre.Console;

namespace NbIotConformance.Cli.Display;

/// <summary>Shows how much of one piece of work is done, on standard error: a bar on a terminal, and in a log a line now and then.</summary>
internal static class ShareProgress
{
    private static readonly TimeSpan BetweenLines = TimeSpan.FromSeconds(2);

    /// <param name="terminal">Where to show it.</param>
    /// <param name="activity">A word for the work.</param>
    /// <param name="work">Reports its share, from 0 to 1, from any thread.</param>
    public static T Show<T>(Terminal terminal, string activity, Func<Action<double>, T> work)
    {
        if (terminal.IsInteractive)
        {
            return AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(terminal.Error) }).Progress()
                .AutoClear(true)
                .Columns(new TaskDescriptionColumn(), new ProgressBarColumn { Width = 20 }, new PercentageColumn(), new ElapsedTimeColumn())
                .Start(context =>
                {
                    var task = context.AddTask(activity, maxValue: 1);
                    return work(share => task.Value = share);
                });
        }

        var silence = Stopwatch.StartNew();
        return work(share =>
        {
            lock (silence)
            {
                if (silence.Elapsed > BetweenLines && share < 1)
                {
                    terminal.Error.WriteLine($"{activity}: {Math.Floor(100 * share)} %");
                    silence.Restart();
                }
            }
        });
    }
}
