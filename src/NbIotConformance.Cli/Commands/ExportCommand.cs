using System.CommandLine;
using System.Diagnostics;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Text.Words;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(10);

    private readonly Command command = new("export", "Writes blind test vectors for a receiver that cannot be attached; `score` judges its answers");
    private readonly Option<string> folder = new("--out")
    {
        Description = "A new folder, which is all that the vendor gets",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<string?> key = new("--key")
    {
        Description = "Where the secret key goes [default: DIR.key.json, beside the folder]",
        HelpName = "FILE",
    };

    private readonly Option<string?> format = new("--format") { Description = "The sample type: sc16 or cf32 [default: sc16]", HelpName = "F" };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "States the size and writes nothing" };
    private readonly Option<long?> jobs = NumberOptions.Whole("--jobs", "N", "Trials made at once [default: all cores]", 1, 1024);
    private readonly Option<long?> trials = NumberOptions.Whole(
        "--trials", "N", "Exactly N trials for each check [default: enough for a verdict]", 1, BlindTrials.MostTrials);
    private readonly Option<long?> sampleRate = NumberOptions.Whole(
        "--sample-rate", "HZ", "240000 times a power of two [default: 240000]", SampleRates.LowestHz, SampleRates.HighestHz);

    private readonly DeclareOption declare = new();
    private readonly CaseOptions cases;

    public ExportCommand()
    {
        Array.ForEach<Option>([folder, key, declare, sampleRate, format, trials, jobs, dryRun], command.Add);
        cases = new CaseOptions(command);
    }

    public override IReadOnlyList<string> Examples { get; } =
        ["nbiot export 36.104/nprach/fdd-f0-r8-epa1 --out vectors", "nbiot export '36.104/npusch2/*' --sample-rate 1920000 --out vectors --dry-run"];

    public override Command Build(Terminal terminal)
    {
        command.SetAction(parsed => Export(parsed, terminal));
        return command;
    }

    private static Action<int> Progress(TextWriter error, int total)
    {
        var silence = Stopwatch.StartNew();
        return done =>
        {
            lock (silence)
            {
                if (silence.Elapsed > ProgressInterval)
                {
                    error.WriteLine($"{NumberText.Count(done)} of {NumberText.Count(total, "trial")} written");
                    silence.Restart();
                }
            }
        };
    }

    private int Export(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetRequiredValue(folder);
        if (string.IsNullOrWhiteSpace(path) || parsed.GetValue(key) is "")
        {
            throw new InputException("--out or --key is empty. Name a path.");
        }

        string keyPath = parsed.GetValue(key) ?? ExportKey.DefaultPath(path);
        var type = Format(parsed);
        var selection = cases.Select(parsed);
        var blind = new BlindTrials(selection, Settings(parsed) with { Overrides = selection.Overrides });
        var vendor = new VendorFolder(blind, type, path, keyPath);
        terminal.Output.WriteLine(
            $"The export holds {NumberText.Count(blind.Trials.Count, "trial")} for {NumberText.Count(blind.Cases.Count, "case")}, "
            + $"as {type.Name} at {blind.Settings.SampleRateHz} Hz: {VendorFolder.Size(vendor.Bytes)}.");
        if (blind.Series.FirstOrDefault(series => series.Series.Checks.Any(check => series.Count < check.UsualTrials)) is { } tooFew)
        {
            terminal.Error.WriteLine(
                $"warning: {tooFew.Count} trials are too few for any receiver to pass {tooFew.Series.Name}. Leave --trials out for a verdict.");
        }

        if (!parsed.GetValue(dryRun))
        {
            int threads = (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount);
            vendor.Write(threads, Progress(terminal.Error, blind.Trials.Count), terminal.WatchInterrupt());
            string keyOption = parsed.GetValue(key) is null ? "" : $" --key {ReplayCommand.ShellWord(keyPath)}";
            terminal.Output.WriteLine(PlainText.Line($"Send the folder {path}, and keep the key {keyPath} secret."));
            terminal.Output.WriteLine(PlainText.Line($"When the answers come: nbiot score {ReplayCommand.ShellWord(path)} ANSWERS{keyOption}"));
        }

        return ExitCodes.Passed;
    }

    private SampleType Format(ParseResult parsed) => parsed.GetValue(format) is not { } name ? SampleType.Ci16
        : SampleType.Find(name) is { } type && (type == SampleType.Ci16 || type == SampleType.Cf32) ? type
        : throw new InputException($"--format is {Quoting.Quote(name)}. Use sc16 or cf32.");

    private ExportSettings Settings(ParseResult parsed)
    {
        int rateHz = (int)(parsed.GetValue(sampleRate) ?? SampleRates.LowestHz);
        return SampleRates.All.Contains(rateHz)
            ? ExportSettings.Secret(rateHz) with { Trials = (int?)parsed.GetValue(trials), Declaration = declare.Read(parsed) }
            : throw new InputException($"--sample-rate is {rateHz}. Use {Wording.Or(SampleRates.All)}.");
    }
}
