using System.CommandLine;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Live;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Cli.Commands;

internal sealed class PlayCommand : ToolCommand
{
    private const string Waveform = "wv";

    private readonly Command command =
        new("play", "Plays a blind test to a base station on the bench, as files or live; `score` judges its log");
    private readonly Option<string?> zmq = new("--zmq")
    {
        Description = "Serves the samples live, from this port or tcp://HOST:PORT, with the next port for each further antenna",
        HelpName = "ADDRESS",
    };

    private readonly Option<string?> again = new("--again")
    {
        Description = "Repeats an earlier playback exactly, from its key file, in place of CASES",
        HelpName = "KEY",
    };

    private readonly BlindOptions options;

    public PlayCommand()
    {
        options = new BlindOptions(command, "sc16 or cf32 as SigMF or live, or wv for R&S generators [default: sc16, and cf32 live]");
        command.Add(zmq);
        command.Add(again);
    }

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot play 36.141/npusch2/15khz-r1-epa5 --format wv --out bench",
        "nbiot play 36.141/nprach/fdd-f0-r8-awgn --sample-rate 1920000 --zmq 5555 --out live",
    ];

    public override Command Build(Terminal terminal)
    {
        command.SetAction(parsed => Play(parsed, terminal));
        return command;
    }

    private static string AirTime(long milliseconds) =>
        FormattableString.Invariant($"{milliseconds / 3_600_000}:{TimeSpan.FromMilliseconds(milliseconds):mm\\:ss}");

    private int Play(ParseResult parsed, Terminal terminal)
    {
        var (path, keyPath) = options.Paths(parsed);
        bool isLive = parsed.GetValue(zmq) is not null;
        string format = options.Format(parsed) ?? (isLive ? "cf32" : "sc16");
        bool asWaveforms = !isLive && format.Equals(Waveform, StringComparison.OrdinalIgnoreCase);
        var type = asWaveforms ? SampleType.Ci16 : BlindOptions.SampleTypeOf(format, isLive ? "cf32 or sc16 with --zmq" : "sc16, cf32 or wv");
        var timeline = new Timeline(Trials(parsed));
        var address = isLive ? ZeroMqAddress.Parse(parsed.GetValue(zmq)!, timeline.Antennas) : null;
        var folder = new PlaybackFolder(timeline, path, keyPath);
        var files = new SignalFiles(timeline, type, asWaveforms);
        terminal.Output.WriteLine(
            $"The playback holds {NumberText.Count(timeline.OccasionCount, "occasion")} for {NumberText.Count(timeline.Blind.Cases.Count, "case")}, "
            + $"as {type.Name} at {timeline.SampleRateHz} Hz: {VendorFolder.Size(files.Bytes)}, and {AirTime(timeline.DurationMs)} of air time.");
        DeclareOption.WarnOfGaps(timeline.Blind.Selection, timeline.Blind.Settings.Declaration, terminal.Error);
        BlindOptions.WarnOfTooFew(timeline.Blind, terminal.Error);
        if (timeline.Blind.Settings.Playback!.WithoutHarq.Count > 0)
        {
            terminal.Output.WriteLine(
                "Only first transmissions of format 1 are tested: a pass is no conformance run, and a shortfall is inconclusive.");
        }

        if (options.IsDryRun(parsed))
        {
            return ExitCodes.Passed;
        }

        var cancellation = terminal.WatchInterrupt();
        using var live = address is null ? null : new LiveStream(address, timeline.Antennas);
        folder.Write(isLive ? null : files, options.Jobs(parsed), cancellation);
        terminal.Output.WriteLine(PlainText.Line($"Set up the bench by {Path.Combine(path, "settings.txt")}, and keep the key {keyPath} secret."));
        if (live is not null)
        {
            terminal.Output.WriteLine($"Serving on {Wording.And(Enumerable.Range(0, timeline.Antennas).Select(address!.Of))}.");
            try
            {
                live.Serve(timeline, type, cancellation);
            }
            catch (BrokenStreamException broken)
            {
                terminal.Error.WriteLine($"error: {broken.Message} The playback is incomplete. Start it anew, with another --out.");
                return ExitCodes.Inconclusive;
            }
        }

        terminal.Output.WriteLine(PlainText.Line($"With the station's log: {options.ScoreCommand(parsed, "LOG")}"));
        return ExitCodes.Passed;
    }

    private BlindTrials Trials(ParseResult parsed)
    {
        if (parsed.GetValue(again) is not { } keyPath)
        {
            return PlayableCases.Trials(options.Select(parsed), options.Settings(parsed));
        }

        if (options.ShapesTrials(parsed))
        {
            throw new InputException("--again takes the cases, their trials and the sample rate from the key. Leave those out.");
        }

        var blind = ExportKey.Read(Product.Catalog, TextFile.Read(keyPath, ExportKey.MostBytes));
        return blind.Settings.Playback is not null
            ? blind
            : throw new InputException($"{keyPath} is the key of an export. Name one that `play` wrote.");
    }
}
