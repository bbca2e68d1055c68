using System.Diagnostics;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Running;
using Spectre.Console;

namespace NbIotConformance.Cli.Display;

/// <summary>Shows a run's progress on standard error: a bar on a terminal, plain lines in a log.</summary>
internal static class RunProgress
{
    public static RunResults Show(Terminal terminal, Func<IRunObserver, RunResults> run) =>
        terminal.IsInteractive ? WithBar(terminal.Error, run) : run(new Lines(terminal.Error));

    private static RunResults WithBar(TextWriter error, Func<IRunObserver, RunResults> run) =>
        AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(error) }).Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 20 }, new ElapsedTimeColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .Start(context => run(new Bar(context.AddTask("Starting the receiver"))));

    private sealed class Bar(ProgressTask task) : IRunObserver
    {
        private Purpose purpose;
        private int notPassed;
        private string estimate = "";

        public void Started(RunResults header, int cases) => (task.MaxValue, purpose) = (Math.Max(1, cases), header.Settings.Purpose);

        public void Estimated(TimeSpan timeLeft) => estimate = $", {TimeText.Left(timeLeft)}";

        public void Working(string caseId, long trialsInRun) => task.Description = Markup.Escape(
            $"{task.Value}/{task.MaxValue}"
            + $"{(notPassed > 0 ? $", {notPassed} {(purpose == Purpose.Conformance ? "not passed" : "regressed")}" : "")}{estimate}  "
            + PlainText.Shortened(PlainText.Line(caseId), 60));

        public void Finished(CaseResult result)
        {
            notPassed += (purpose == Purpose.Conformance ? result.Verdict != Verdict.Pass : result.Verdict == Verdict.Fail) ? 1 : 0;
            task.Increment(1);
        }
    }

    private sealed class Lines(TextWriter error) : IRunObserver
    {
        // CI services end a job that stays silent for too long.
        private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(30);

        private readonly Stopwatch silence = Stopwatch.StartNew();
        private Func<CaseResult, string> wordFor = GateSummary.Word;
        private int total;
        private int finished;
        private string estimate = "";

        public void Started(RunResults header, int cases)
        {
            var receiver = header.Receiver;
            total = cases;
            wordFor = header.Settings.Purpose == Purpose.Conformance ? result => RunSummary.Word(result.Verdict) : GateSummary.Word;
            Write(receiver == ReceiverDescription.None
                ? $"Running {NumberText.Count(cases, "case")} without a receiver"
                : $"Testing {receiver.Name} {receiver.Version} at {receiver.SampleRateHz} Hz on {NumberText.Count(cases, "case")}");
        }

        public void Estimated(TimeSpan timeLeft) => estimate = $"; {TimeText.Left(timeLeft)}";

        public void Working(string caseId, long trialsInRun)
        {
            if (silence.Elapsed > LongestSilence)
            {
                Write($"Working on {caseId}; {NumberText.Count(trialsInRun, "trial")} so far{estimate}");
            }
        }

        public void Finished(CaseResult result) =>
            Write($"[{++finished}/{total}] {wordFor(result)} {result.Id} ({result.Seconds:0.0} s){(finished < total ? estimate : "")}");

        private void Write(string line)
        {
            error.WriteLine(PlainText.Line(line));
            silence.Restart();
        }
    }
}
