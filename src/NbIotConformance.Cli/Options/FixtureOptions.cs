using System.CommandLine;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Measurements.Fixtures;

namespace NbIotConformance.Cli.Options;

/// <summary>The options of `generate` that put a real transmitter and a recorder in the place of the formula.</summary>
internal sealed class FixtureOptions
{
    // Room for a filter's tails, and for measuring the recorder's noise.
    private const double UsualPadMs = 5;

    // Of the sample rate: how far from its middle a file is flat.
    private const double FlatShare = 0.45;

    private readonly Option<bool> filter = new("--filter") { Description = "Applies a transmit filter that meets the emission mask of TS 36.101" };

    private readonly Option<string[]> faults = new("--fault")
    {
        Description = $"A fault of the transmitter; may be repeated. The keys are {Wording.And(TransmitterFaults.Keys)}",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<double?> snr = NumberOptions.Real(
        "--snr", "DB", "Adds a recorder's noise, this far under the burst in 180 kHz", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb);

    private readonly Option<double?> carrierOffset = NumberOptions.Real(
        "--carrier-offset-hz", "HZ", "Where the carrier's centre lies in the file [default: 0]", -CaptureLimits.HighestRateHz,
        CaptureLimits.HighestRateHz);

    private readonly Option<double?> pad = NumberOptions.Real(
        "--pad-ms", "MS", "The silence before and after the burst [default: 5 with --filter, --fault or --snr, and otherwise 0]", 0, 60_000);

    public FixtureOptions(Command command) => Array.ForEach<Option>([filter, faults, snr, carrierOffset, pad], command.Add);

    public Fixture Read(ParseResult parsed, int rateHz)
    {
        double offsetHz = parsed.GetValue(carrierOffset) ?? 0, mostHz = (FlatShare * rateHz) - CarrierTuning.HalfCarrierHz;
        if (Math.Abs(offsetHz) > mostHz)
        {
            throw new InputException(
                $"--carrier-offset-hz is {Numbers.Show(offsetHz)}. "
                + $"At {rateHz} Hz the carrier fits within ±{Numbers.Show(mostHz)}. Raise --sample-rate.");
        }

        var fixture = new Fixture
        {
            IsFiltered = parsed.GetValue(filter),
            Faults = TransmitterFaults.Read(FaultKeys(parsed.GetValue(faults) ?? []), Math.Floor((FlatShare * rateHz) - Math.Abs(offsetHz))),
            SnrDb = parsed.GetValue(snr),
        };
        return fixture with { CarrierOffsetHz = offsetHz, PadMs = parsed.GetValue(pad) ?? (fixture == new Fixture() ? 0 : UsualPadMs) };
    }

    /// <summary>What was done to the burst, as it was typed; empty if nothing was.</summary>
    public string Describe(ParseResult parsed) => string.Concat(
        (parsed.GetValue(faults) ?? []).Select(fault => $", {PlainText.Line(fault)}")
        .Prepend(parsed.GetValue(filter) ? ", filtered" : "")
        .Append(parsed.GetValue(snr) is { } db ? $", SNR {Numbers.Show(db)} dB in 180 kHz" : ""));

    private static Fields FaultKeys(string[] texts)
    {
        var place = new Place("--fault", 1);
        var entries = new Dictionary<string, MapEntry>();
        foreach (string text in texts)
        {
            if (text.Split('=', StringSplitOptions.TrimEntries) is not [var key, var value]
                || !entries.TryAdd(key, new(place, new ScalarNode(place, value))))
            {
                throw new InputException($"--fault is {Quoting.Quote(text)}. Use KEY=VALUE, such as backoffDb=3, and give each key once.");
            }
        }

        return new Fields(new MapNode(place, entries));
    }
}
