using System.CommandLine;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Live;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Cli.Commands;

internal sealed class PlayCommand : ToolCommand
{
    private const string Waveform = "wv";

    // Some generators resample cleanly only within 0.68 of their clock, which at 240 kHz is less than the carrier's 180 kHz.
    private const int WaveformRateHz = 480_000;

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

    private readonly Option<string?> cell = new("--cell")
    {
        Description = "A file with the station's own nprachResources [default: a resource that the rows lie clear of]",
        HelpName = "FILE",
    };

    private readonly Option<string?> partSamples = new("--part-samples")
    {
        Description = "Splits the playback into parts of at most so many samples for each antenna, such as 64M, which score as one",
        HelpName = "N",
    };

    private readonly BlindOptions options;

    public PlayCommand()
    {
        options = new BlindOptions(command, "sc16 or cf32 as SigMF or live, or wv for R&S generators [default: sc16, and cf32 live]");
        command.Add(zmq);
        command.Add(again);
        command.Add(cell);
        command.Add(partSamples);
    }

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot play 36.141/npusch2/15khz-r1-epa5 --format wv --out bench",
        "nbiot play 36.141/nprach/fdd-f0-r8-awgn --format wv --part-samples 64M --out parts",
        "nbiot play 36.141/nprach/fdd-f0-r8-awgn --sample-rate 1920000 --zmq 5555 --out live",
    ];

    public override Command Build(Terminal terminal)
    {
        command.SetAction(parsed => Play(parsed, terminal));
        return command;
    }

    private static string AirTime(long milliseconds) =>
        FormattableString.Invariant($"{milliseconds / 3_600_000}:{TimeSpan.FromMilliseconds(milliseconds):mm\\:ss}");

    // Decimal prefixes, so that a part fits whichever a generator's data sheet means.
    private static long SamplesIn(string text)
    {
        var (digits, factor) = text.Trim().ToUpperInvariant() switch
        {
            [.. var number, 'K'] => (number, 1e3),
            [.. var number, 'M'] => (number, 1e6),
            [.. var number, 'G'] => (number, 1e9),
            var number => (number, 1),
        };
        return Numbers.Parse(digits) * factor is >= 1 and <= 1e15 and double samples
            ? (long)samples
            : throw new InputException($"--part-samples is {Quoting.Quote(text)}. Use a number of samples, such as 64000000, 64M or 1G.");
    }

    private int Play(ParseResult parsed, Terminal terminal)
    {
        var (path, keyPath) = options.Paths(parsed);
        bool isLive = parsed.GetValue(zmq) is not null;
        string format = options.Format(parsed) ?? (isLive ? "cf32" : "sc16");
        bool asWaveforms = !isLive && format.Equals(Waveform, StringComparison.OrdinalIgnoreCase);
        var type = asWaveforms ? SampleType.Ci16 : BlindOptions.SampleTypeOf(format, isLive ? "cf32 or sc16 with --zmq" : "sc16, cf32 or wv");
        var timeline = new Timeline(Trials(parsed, asWaveforms ? WaveformRateHz : SampleRates.LowestHz));
        if (isLive && timeline.PartCount > 1)
        {
            throw new InputException("A playback in parts is for files. Leave out --zmq, or make one without --part-samples.");
        }

        var address = isLive ? ZeroMqAddress.Parse(parsed.GetValue(zmq)!, timeline.Antennas) : null;
        var folder = new PlaybackFolder(timeline, path, keyPath);
        var files = new SignalFiles(timeline, type, asWaveforms);
        terminal.Output.WriteLine(
            $"The playback holds {NumberText.Count(timeline.OccasionCount, "occasion")} for {NumberText.Count(timeline.Blind.Cases.Count, "case")}, "
            + $"as {type.Name} at {timeline.SampleRateHz} Hz: {VendorFolder.Size(files.Bytes)}, and {AirTime(timeline.DurationMs)} of air time.");
        if (!isLive)
        {
            terminal.Output.WriteLine(SettingsSheet.Memory(timeline) + (timeline.PartCount > 1 ? "" : " --part-samples splits a playback."));
        }

        if (asWaveforms && timeline.SampleRateHz < WaveformRateHz)
        {
            terminal.Error.WriteLine(
                $"warning: at {timeline.SampleRateHz} Hz some generators distort the outer subcarriers. "
                + $"A new playback at {WaveformRateHz} Hz leaves them room.");
        }

        foreach (string warning in SettingsSheet.Warnings(timeline))
        {
            terminal.Error.WriteLine(PlainText.Line($"warning: {warning}"));
        }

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

        var (what, logs) = timeline.PartCount > 1 ? ("logs", $"LOG1 ... LOG{timeline.PartCount}") : ("log", "LOG");
        terminal.Output.WriteLine(PlainText.Line($"With the station's {what}: {options.ScoreCommand(parsed, logs)}"));
        return ExitCodes.Passed;
    }

    private BlindTrials Trials(ParseResult parsed, int usualRateHz)
    {
        if (parsed.GetValue(again) is not { } keyPath)
        {
            var layout = new PlaybackLayout
            {
                Cell = parsed.GetValue(cell) is { } path ? CellKeys.ReadFile(path) : [],
                PartSamples = parsed.GetValue(partSamples) is { } size ? SamplesIn(size) : null,
            };
            return PlayableCases.Trials(options.Select(parsed), options.Settings(parsed, usualRateHz) with { Layout = layout });
        }

        if (options.ShapesTrials(parsed) || (parsed.GetValue(cell) ?? parsed.GetValue(partSamples)) is not null)
        {
            throw new InputException("--again takes the cases, their trials, the sample rate, the cell and the parts from the key. Leave those out.");
        }

        var blind = ExportKey.Read(Product.Catalog, TextFile.Read(keyPath, ExportKey.MostBytes));
        return blind.Settings.Playback is not null
            ? blind
            : throw new InputException($"{keyPath} is the key of an export. Name one that `play` wrote.");
    }
}
