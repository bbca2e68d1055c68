using System.CommandLine;
using System.Diagnostics;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(10);

    private readonly Command command = new("export", "Writes blind test vectors for a receiver that cannot be attached; `score` judges its answers");
    private readonly BlindOptions options;

    public ExportCommand() =>
        options = new BlindOptions(command, "The sample type: sc16 or cf32 [default: sc16, or the front end's]", takesFrontEnd: true);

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
        var (path, keyPath) = options.Paths(parsed);
        var selection = options.Select(parsed);
        var settings = options.Settings(parsed) with { Overrides = selection.Overrides };
        string usualType = FrontEndKeys.NameOf(settings.FrontEnd?.SampleType ?? SampleFormat.Sc16);
        var type = BlindOptions.SampleTypeOf(options.Format(parsed) ?? usualType, "sc16 or cf32");
        if (settings.FrontEnd is not null && type != BlindOptions.SampleTypeOf(usualType, ""))
        {
            throw new InputException($"--format is {options.Format(parsed)}, but the front end's sampleType is {usualType}. Leave --format out.");
        }

        var blind = new BlindTrials(selection, settings);
        var vendor = new VendorFolder(blind, type, path, keyPath);
        terminal.Output.WriteLine(
            $"The export holds {NumberText.Count(blind.Trials.Count, "trial")} for {NumberText.Count(blind.Cases.Count, "case")}, "
            + $"as {type.Name} at {blind.Settings.SampleRateHz} Hz: {VendorFolder.Size(vendor.Bytes)}.");
        DeclareOption.WarnOfGaps(selection, settings.Declaration, terminal.Error);
        BlindOptions.WarnOfTooFew(blind, terminal.Error);
        if (blind.HasBothLinks)
        {
            terminal.Error.WriteLine(
                "warning: The export holds cases for a base station and for a device. Select those of one link, "
                + "or have the vendor answer every trial of the other as unsupported.");
        }

        if (!options.IsDryRun(parsed))
        {
            vendor.Write(options.Jobs(parsed), Progress(terminal.Error, blind.Trials.Count), terminal.WatchInterrupt());
            terminal.Output.WriteLine(PlainText.Line($"Send the folder {path}, and keep the key {keyPath} secret."));
            terminal.Output.WriteLine(PlainText.Line($"When the answers come: {options.ScoreCommand(parsed, "ANSWERS")}"));
        }

        return ExitCodes.Passed;
    }
}
