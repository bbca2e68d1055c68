using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Hosting;
using NbIotConformance.Receivers;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Sweeps;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Sweeping;

namespace NbIotConformance.Cli.Commands;

internal sealed class SweepCommand : ToolCommand
{
    private const string DefaultFolder = "reports/sweep";
    private const long MostTrials = 100_000_000_000;

    private readonly Command command =
        new("sweep", "Draws error rates against the SNR or another key, for one receiver or several; it gives no verdict");
    private readonly CaseOptions cases;
    private readonly Option<string[]> receivers = new("--receiver")
    {
        Description = $"As for `run`; repeat it to draw several on one plot [default: {ReceiverCatalog.DefaultName}]",
        HelpName = "R",
    };

    private readonly Option<string[]> names = new("--name") { Description = "What to call each receiver, in the same order", HelpName = "TEXT" };
    private readonly Option<string?> snr = new("--snr")
    {
        Description = "The SNRs in dB, as a range or a list with commas; with --over, one number [default: a range that spans the waterfall]",
        HelpName = "FROM:STEP:TO",
    };

    private readonly Option<string?> over = new("--over")
    {
        Description = "Sweeps a numeric key in place of the SNR, such as propagation.dopplerHz=1,5,30; the values may be a range",
        HelpName = "KEY=V1,V2,...",
    };

    private readonly Option<string?> folder =
        new("--out") { Description = $"The folder for sweep.html, sweep.csv and the pictures [default: {DefaultFolder}]", HelpName = "DIR" };

    private readonly Option<long?> errors = NumberOptions.Whole(
        "--errors", "N", $"A point stops once each of its rates has N trials with an error [default: {SweepOptions.DefaultErrors}]", 1, MostTrials);

    private readonly Option<long?> maxTrials = NumberOptions.Whole(
        "--max-trials", "N", "Or else after N trials [default: 2000; 1000 HARQ windows; 10000 of noise alone]", 1, MostTrials);

    private readonly Option<long?> trials = NumberOptions.Whole("--trials", "N", "Exactly N trials at each point", 1, MostTrials);
    private readonly Option<long?> seed = TrialOptions.Seed(), sampleRate = ReceiverOptions.SampleRate();
    private readonly Option<double?> timeout = ReceiverOptions.Timeout();
    private readonly Option<long?> jobs =
        NumberOptions.Whole("--jobs", "N", "Trials run at once, each job with its own receiver [default: all cores]", 1, 1024);

    public SweepCommand()
    {
        Array.ForEach<Option>([receivers, names, snr, over, folder, errors, maxTrials, trials, seed, jobs, sampleRate, timeout], command.Add);
        cases = new CaseOptions(command);
    }

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot sweep 36.104/npusch1/a16-5-r2-etu1",
        "nbiot sweep 36.104/nprach/fdd-f0-r8-awgn --receiver 'exec:./my-receiver' --receiver reference --snr -14:1:-5 --out curves",
        "nbiot sweep 36.104/npusch2/15khz-r1-epa5 --over propagation.frequencyOffsetHz=0:100:800 --snr 0",
    ];

    public override Command Build(Terminal terminal)
    {
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetValue(folder) ?? DefaultFolder;
        var status = new StatusLine(terminal);
        void Print(SweptCase swept)
        {
            status.Clear();
            SweepOutput.Print(swept, terminal.Output);
        }

        var options = ReadOptions(parsed, path) with { Working = status.Show, Finished = Print };
        using var held = new RunFolder(path);
        var results = SweepRun.Execute(options, terminal.WatchInterrupt());
        var files = SweepSet.Write(results, path).Select(Path.GetFileName).ToList();
        string listed = files.Count <= 4 ? string.Join(", ", files) : $"{files[0]}, {files[1]} and {files.Count - 2} SVG files";
        terminal.Output.WriteLine($"Next: {new SweepAnswer(results).NextStep}");
        terminal.Output.WriteLine($"Sweep in {PlainText.Line(path)}: {listed}");

        var (exitCode, problem) = results.ReceiverBroke ? (ExitCodes.ReceiverBroke, "error: A receiver broke. What it measured before is kept.")
            : results.WasInterrupted ? (ExitCodes.Inconclusive, "The sweep was interrupted. What it measured is kept.")
            : !results.HasPoints ? (ExitCodes.Inconclusive, "Nothing was measured.")
            : (ExitCodes.Passed, null);
        if (problem is not null)
        {
            terminal.Error.WriteLine(problem);
        }

        return exitCode;
    }

    private SweepOptions ReadOptions(ParseResult parsed, string outFolder)
    {
        if (parsed.GetValue(trials) is not null && (parsed.GetValue(errors) ?? parsed.GetValue(maxTrials)) is not null)
        {
            throw new InputException("--trials fixes the trials of each point. Leave out --errors and --max-trials, or --trials.");
        }

        string[] specs = parsed.GetValue(receivers) is [_, ..] given ? given : [ReceiverCatalog.DefaultName];
        string[] labels = parsed.GetValue(names) ?? [];
        if (labels.Length > specs.Length || labels.Any(string.IsNullOrWhiteSpace))
        {
            throw new InputException(
                $"There is {(labels.Length > specs.Length ? "a --name too many" : "an empty --name")}. Give one for each --receiver.");
        }

        var selection = cases.Select(parsed);
        var patience = parsed.GetValue(timeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : ReceiverSource.DefaultTimeout;
        var hosting = new HostingOptions((int?)parsed.GetValue(sampleRate), patience, outFolder);
        return new SweepOptions(selection, ReceiverSpecs.OpenAll(specs, hosting))
        {
            Names = labels,
            Snr = parsed.GetValue(snr) is { } snrs ? Sweep.Parse(Axis.Snr, snrs, $"--snr is {Quoting.Quote(snrs)}") : null,
            Over = parsed.GetValue(over) is { } key ? SweptKey.Parse(key, selection) : null,
            Seed = parsed.GetValue(seed) ?? TrialOptions.DefaultSeed,
            Jobs = (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount),
            Errors = parsed.GetValue(trials) is null ? parsed.GetValue(errors) ?? SweepOptions.DefaultErrors : null,
            MostTrials = parsed.GetValue(trials) ?? parsed.GetValue(maxTrials),
        };
    }
}
