using System.CommandLine;
using System.CommandLine.Parsing;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Cli.Commands;

internal sealed class RunCommand : ToolCommand
{
    private const int MostShards = 100_000;

    private readonly Command command = new("run", "Tests a receiver, and writes results.json and the reports");
    private readonly CaseOptions cases;
    private readonly ReceiverOptions receiver;
    private readonly OutputOptions output;
    private readonly Option<long?> sampleRate = ReceiverOptions.SampleRate();
    private readonly Option<string?> seed = TrialOptions.SeedOrRandom();
    private readonly DeclareOption declare = new();
    private readonly DecisionOption decision = new();
    private readonly Option<double?> snr = TrialOptions.Snr();
    private readonly Option<long?> jobs =
        NumberOptions.Whole("--jobs", "N", "Trials run at once, each job with its own receiver [default: all cores]", 1, 1024);
    private readonly Option<long?> trials = NumberOptions.Whole(
        "--trials", "N", "Exactly N trials for each check, in place of stopping once the verdict is clear", 1, 100_000_000_000);

    private readonly Option<bool> allowSkips = new("--allow-skips") { Description = "Cases that the receiver declines do not change the exit code" };
    private readonly Option<bool> margin = new("--margin") { Description = "Also finds the SNR at which each limit is just met" };
    private readonly Option<string?> baseline =
        new("--baseline") { Description = "Also fails a case that is worse than in this results file", HelpName = "RESULTS" };
    private readonly Option<double?> tolerance =
        NumberOptions.Real(
            "--tolerance", "DB", "The loss against the baseline that is allowed; --margin measures finely enough for it [default: 0.5]", 0, 100);
    private readonly Option<(int, int)?> shard =
        new("--shard") { Description = "Runs part I (from 1) of N; `report` merges the parts", HelpName = "I/N", CustomParser = ParseShard };
    private readonly Option<bool> resume = new("--resume") { Description = "Continues the run in --out that was interrupted or killed" };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Shows the expected requests and air time, and runs nothing" };

    public RunCommand()
    {
        receiver = new ReceiverOptions(command);
        output = new OutputOptions(command);
        Array.ForEach<Option>(
            [declare, decision, margin, baseline, tolerance, allowSkips, seed, jobs, trials, snr, sampleRate, shard, resume], command.Add);
        command.Add(dryRun);
        cases = new CaseOptions(command);
    }

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot run",
        "nbiot run '36.104/nprach/fdd-*' --receiver 'exec:./my-receiver' --margin --out reports/mine",
        "nbiot run --receiver 'exec:./vendor' --declare station.yaml --seed random",
        "nbiot run --baseline reports/baseline.json --tolerance 0.5",
    ];

    public override Command Build(Terminal terminal)
    {
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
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

    private int Run(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(tolerance) is not null && parsed.GetValue(baseline) is null && !parsed.GetValue(margin))
        {
            throw new InputException("--tolerance has nothing to apply to. Give --baseline or --margin too.");
        }

        using var publisher = output.Open(parsed, terminal);
        string path = output.Folder(parsed);
        var options = ReadOptions(parsed, path);
        DeclareOption.WarnOfGaps(options.Selection, options.Declaration, terminal.Error);
        if (parsed.GetValue(dryRun))
        {
            ForecastOutput.Write(terminal.Output, parsed.GetValue(resume)
                ? throw new InputException("--dry-run gives the figures of a whole run. Leave out --resume.")
                : RunForecast.Of(options));
            return 0;
        }

        using var folder = new RunFolder(path);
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

        folder.NoteSeedShown();
        int exitCode = publisher.Publish(results, folder);
        folder.DropCheckpoint();
        if (BringupCommand.HintAfter(results) is { } hint)
        {
            terminal.Output.WriteLine(hint);
        }

        return exitCode;
    }

    private RunOptions ReadOptions(ParseResult parsed, string outFolder)
    {
        long? givenSeed = TrialOptions.ParseSeed(parsed.GetValue(seed));
        if (givenSeed is null && parsed.GetValue(shard) is (_, > 1))
        {
            throw new InputException("--seed random would give each shard another seed. Draw one number, and give it to all shards.");
        }

        return new RunOptions(cases.Select(parsed), receiver.Open(parsed, parsed.GetValue(sampleRate), outFolder))
        {
            Seed = givenSeed ?? SecretSeed.Draw(),
            IsSeedRandom = givenSeed is null,
            Declaration = declare.Read(parsed),
            Decision = decision.Read(parsed),
            Jobs = (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount),
            Trials = parsed.GetValue(trials),
            SnrDb = parsed.GetValue(snr),
            AllowSkips = parsed.GetValue(allowSkips),
            Margin = parsed.GetValue(margin),
            ToleranceDb = parsed.GetValue(tolerance),
            Baseline = parsed.GetValue(baseline) is { } file
                ? RunFolder.ReadBaseline(Product.Catalog, file, parsed.GetValue(tolerance) ?? Baseline.DefaultToleranceDb, outFolder)
                : null,
            Shard = parsed.GetValue(shard),
            Lab = output.Lab(parsed),
        };
    }
}
