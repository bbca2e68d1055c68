using System.CommandLine;
using NbIotConformance.Captures.Formats;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cli.Commands;

internal sealed class GenerateCommand : ToolCommand
{
    private const int HighestRateHz = 4 * SampleRates.HighestHz;

    private readonly Argument<string> signalFile = new("SIGNAL") { Description = "A YAML or JSON file of signal keys" };

    private readonly Option<string> output = new("--out")
    {
        Description = "Its extension picks the format: .sigmf-meta, .sigmf, .cf32, .sc16, .cs8, .cu8, .npy, .mat or .wv",
        HelpName = "FILE",
        Required = true,
    };

    private readonly Option<long?> sampleRate = NumberOptions.Whole(
        "--sample-rate", "HZ", "The file's rate, which need not be a receiver's [default: 1920000]", SampleRates.LowestHz, HighestRateHz);

    private readonly Option<string?> format = new("--format")
    {
        Description = "The sample type of a SigMF or headerless file; integers are scaled to peak at -1 dBFS [default: the extension's, or cf32]",
        HelpName = "F",
    };

    private readonly Option<long?> seed =
        NumberOptions.Whole("--seed", "N", "Draws any noise, and the content if SIGNAL gives none [default: 1]", long.MinValue, long.MaxValue);

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot generate preamble.yaml --out preamble.sigmf-meta",
        "nbiot generate grant.yaml --out grant.sc16 --sample-rate 2000000",
        "nbiot generate grant.yaml --out device.sigmf-meta --filter --fault backoffDb=3 --snr 60",
    ];

    public override Command Build(Terminal terminal)
    {
        var command = new Command("generate", "Writes one burst of nominal power 1: ideal, or as a real transmitter would send it")
        {
            signalFile, output, sampleRate, format, seed,
        };
        var fixtures = new FixtureOptions(command);
        command.SetAction(parsed => Run(parsed, fixtures, terminal));
        return command;
    }

    private int Run(ParseResult parsed, FixtureOptions fixtures, Terminal terminal)
    {
        string path = parsed.GetValue(signalFile)!;
        var signal = SignalReader.ReadFile(path);
        if (signal is { PayloadSha256: not null, Payload: null })
        {
            throw new InputException($"{path}: payloadSha256 cannot be transmitted. Give payload, or leave both out for a random one.");
        }

        var truth = new Truth();
        var random = new RandomStream(parsed.GetValue(seed) ?? TrialOptions.DefaultSeed, RandomStream.StreamOf("generate"));
        truth.Draw(signal, random);
        var keys = SignalJson.ToJson(signal.Config, truth);
        int rateHz = (int)(parsed.GetValue(sampleRate) ?? SampleRates.StandardHz);
        var (burst, fixture) = (new Transmitter().Build(signal.Config, truth), fixtures.Read(parsed, rateHz));
        var tracks = Enumerable.Range(0, burst.Ports)
            .Select(port => fixture.Record(burst, hz => new BurstTrack(burst, hz, port), rateHz, random)).ToList();
        var track = tracks[0];
        long start = fixture.StartSample(rateHz);
        var annotation = new CaptureAnnotation(start, track.Length - (2 * start))
        {
            Label = signal.Config.PhysicalChannel.Name,
            Signal = keys,
            CarrierOffsetHz = fixture.CarrierOffsetHz == 0 ? null : fixture.CarrierOffsetHz,
        };
        var waveform = new Waveform(tracks, rateHz)
        {
            Description = SignalNames.Describe(signal.Config) + fixtures.Describe(parsed),
            Annotations = [annotation],
        };
        var type = parsed.GetValue(format) is { } name ? SampleType.Parse(name, "--format") : null;
        string written = CaptureFormat.WriteFile(parsed.GetValue(output)!, waveform, type);

        terminal.Output.WriteLine($"Wrote {PlainText.Line(written)}: {track.Length} samples at {rateHz} Hz, {waveform.Description}.");
        if (tracks.Count > 1)
        {
            terminal.Output.WriteLine("It has one channel for each antenna port.");
        }

        if (start > 0)
        {
            terminal.Output.WriteLine($"The burst starts at sample {start}.");
        }

        if (!signal.HasTruth)
        {
            var (key, value) = keys.GetAt(keys.Count - 1);
            terminal.Output.WriteLine($"Drawn at random: {key} {value}");
        }

        return 0;
    }
}
