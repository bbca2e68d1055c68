using System.CommandLine;
using System.CommandLine.Parsing;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Display;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Reports.Gating;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Cli.Options;

/// <summary>The options that `run` and `gate` share, and the steps from them to the reports.</summary>
internal sealed class RunningOptions
{
    private const int MostShards = 100_000;

    private readonly Option<long?> sampleRate = ReceiverOptions.SampleRate();
    private readonly Option<string?> seed = TrialOptions.SeedOrRandom();
    private readonly DeclareOption declare = new();
    private readonly LabelOption label = new();
    private readonly Option<string?> name =
        new("--name") { Description = "What the reports call the receiver [default: the name that it gives]", HelpName = "TEXT" };
    private readonly Option<double?> snr = TrialOptions.Snr();
    private readonly Option<long?> jobs =
        NumberOptions.Whole("--jobs", "N", "Trials run at once, each job with its own receiver [default: all cores]", 1, 1024);
    private readonly Option<(int, int)?> shard =
        new("--shard") { Description = "Runs part I (from 1) of N; `report` merges the parts", HelpName = "I/N", CustomParser = ParseShard };
    private readonly Option<bool> resume = new("--resume") { Description = "Continues the run in --out that was interrupted or killed" };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Shows the expected requests and air time, and runs nothing" };
    private readonly Option<double?> replyTime =
        NumberOptions.Real("--reply-time", "SECONDS", "What the receiver takes over one request, for --dry-run to give the time", 0, 86_400);

    /// <param name="command">Gets them.</param>
    /// <param name="own">The command's other options, which its help shows before the rarer shared ones.</param>
    /// <param name="hasPdf">Whether it ends in a verdict, with a PDF.</param>
    public RunningOptions(Command command, Option[] own, bool hasPdf)
    {
        Receiver = new ReceiverOptions(command);
        Output = new OutputOptions(command, hasPdf);
        Array.ForEach([declare, .. own, label, name, seed, jobs, snr, sampleRate, shard, resume, dryRun, replyTime], command.Add);
    }

    public ReceiverOptions Receiver { get; }

    public OutputOptions Output { get; }

    public bool IsDry(ParseResult parsed) => parsed.GetValue(dryRun);

    /// <param name="parsed">The command line.</param>
    /// <param name="selection">The cases.</param>
    /// <param name="inherited">Stands in for the seed, the declaration and the SNR where those are not given.</param>
    public RunOptions Read(ParseResult parsed, CaseSelection selection, RunSettings? inherited = null)
    {
        long? givenSeed = parsed.GetValue(seed) is null && inherited is not null ? inherited.Seed : TrialOptions.ParseSeed(parsed.GetValue(seed));
        if (givenSeed is null && parsed.GetValue(shard) is (_, > 1))
        {
            throw new InputException("--seed random would give each shard another seed. Draw one number, and give it to all shards.");
        }

        return new RunOptions(selection, Receiver.Open(parsed, parsed.GetValue(sampleRate), Output.Folder(parsed)))
        {
            Seed = givenSeed ?? SecretSeed.Draw(),
            IsSeedRandom = givenSeed is null,
            Declaration = declare.Read(parsed) ?? inherited?.Declaration,
            Label = label.Read(parsed),
            Name = parsed.GetValue(name) is { } text && !string.IsNullOrWhiteSpace(text) ? text : null,
            Jobs = (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount),
            SnrDb = parsed.GetValue(snr) ?? inherited?.SnrDb,
            Shard = parsed.GetValue(shard),
            Lab = Output.Lab(parsed),
        };
    }

    /// <summary>Runs, and writes the reports. Null after a dry run.</summary>
    public RunResults? Execute(ParseResult parsed, RunOptions options, Publisher publisher, Terminal terminal)
    {
        if (IsDry(parsed))
        {
            var forecast = parsed.GetValue(resume)
                ? throw new InputException("--dry-run gives the figures of a whole run. Leave out --resume.")
                : RunForecast.Of(options);
            new ForecastOutput(terminal.Output, options, parsed.GetValue(replyTime)).Write(forecast);
            return null;
        }

        using var folder = new RunFolder(Output.Folder(parsed));
        var saved = parsed.GetValue(resume) ? folder.ReadState(Product.Catalog) : null;
        options = options with
        {
            Seed = options.IsSeedRandom && saved?.Results.Settings is { RandomSeed: not null } earlier ? earlier.Seed : options.Seed,
            ResumeFrom = saved,
            Checkpoint = folder.SaveCheckpoint,
        };

        var interrupt = terminal.WatchInterrupt();
        var results = RunProgress.Show(terminal, observer => ConformanceRun.Execute(options with { Observer = observer }, interrupt));
        if (options.Margin)
        {
            // Otherwise the reports' memory comes on top of what the searches no longer need.
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }

        if (folder.WouldSpoilBaseline(results))
        {
            folder.SaveCheckpoint(results);
            folder.NoteSeedShown();
            GateSummary.Print(new GateReport(results), terminal.Output);
            terminal.Output.WriteLine($"{PlainText.Line(folder.Name)} holds a whole baseline, so no results or reports are written over it.");
            return results;
        }

        folder.NoteSeedShown();
        publisher.Publish(results, folder);
        folder.DropCheckpoint();
        return results;
    }

    private static (int, int)? ParseShard(ArgumentResult result)
    {
        string text = result.Tokens[0].Value;
        if (text.Split('/') is [var left, var right] && int.TryParse(left, out int index) && int.TryParse(right, out int count)
            && index >= 1 && index <= count && count <= MostShards)
        {
            return (index, count);
        }

        result.AddError($"--shard is {Quoting.Quote(text)}. Use I/N, with I from 1 to N and N at most {MostShards}.");
        return null;
    }
}
