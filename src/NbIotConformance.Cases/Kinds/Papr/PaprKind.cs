using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Papr;

/// <summary>The peak-to-average power ratio of a generated or recorded waveform. It does not use the receiver under test.</summary>
public sealed class PaprKind : CaseKind
{
    public const double HighestDb = 30;

    private const string Upper = "paprDb", Lower = "minPaprDb";
    private const string Statistic = "statistic", BlockPeaks = "block-peaks";

    private static readonly Reading Definition = new(
        "PAPR",
        "3GPP sets no limit; each case names the source of its own. It is a percentile, over the samples, of power over the burst's mean, "
        + "without gaps and guards, at ten times the occupied bandwidth or more.");

    private static readonly Reading BlockDefinition = new(
        "PAPR of block peaks",
        "3GPP sets no limit; each case names the source of its own. It is a percentile, over transport blocks, of a block's highest power "
        + "over its mean, without gaps and guards, at ten times the occupied bandwidth or more. It is never below that percentile of the samples.");

    private static readonly Reading Shaping = new(
        "Pulse shaping",
        "It is not part of the standard. Several tones are shaped by a window over their cyclically extended spectrum, "
        + "and one tone as a train of pulses. The EVM is that of a receiver that does not know the filter and has no equaliser. "
        + "The figures by TS 36.101 are those of an ideal amplifier at 23 dBm, with the pilots, and on the lowest tones if those are random.");

    public override string Name => "papr";

    public override IReadOnlyList<string> Keys { get; } = ["signal", "shaping", "symbols", Statistic, CaseCapture.Key, "limits", "claims"];

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var signal = ScenarioReader.ReadSignal(keys, keys.Section("signal"));
        if (ChannelModule.Of(signal.Config).IsDownlink)
        {
            throw keys.Section("signal").Invalid("channel", "an uplink channel, since this kind measures a device's transmitter");
        }

        var shape = ReadShape(keys, signal);
        bool withPilots = keys.Choice("symbols", ["all", "data"], word => word, "all") == "all";
        bool ofBlockPeaks = ReadIsOfBlockPeaks(keys, signal);
        var limits = keys.Section("limits").Only(Upper, Lower, "percentile");
        double upperDb = limits.Number(Upper, 0, HighestDb);
        double? lowerDb = limits.OptionalNumber(Lower, 0, upperDb);
        double percentile = limits.Number("percentile", 90, 99.999, 99.9);
        List<PublishedClaim> published = [.. keys.Sections("claims").Select(ReadClaim)];
        var capture = keys.Has(CaseCapture.Key) && context.OpensFiles ? CaseCapture.Read(keys, context, signal) : null;
        var meter = new PaprMeter(signal, percentile, shape, withPilots, capture?.AtPlace(() => new RecordedBurst(capture)))
        {
            IsRecorded = keys.Has(CaseCapture.Key),
            OfBlockPeaks = ofBlockPeaks,
        };

        PaprCheck?[] checks = [new(Upper, upperDb, Bound.AtMost, meter), lowerDb is { } least ? new(Lower, least, Bound.AtLeast, meter) : null];
        var series = new TrialSeries(context.Id, [.. checks.OfType<PaprCheck>()], meter.Run) { HasSnr = false, Cost = meter.DurationMs };
        var definition = ofBlockPeaks ? BlockDefinition : Definition;
        return new CasePlan([series], Describe(meter))
        {
            Readings = shape is null ? [definition] : [definition, Shaping],
            Files = () => capture?.Files ?? [],
            Describe = tallies => capture is null
                ? PaprDetails.Of(meter, tallies[0], published)
                : PaprDetails.Of(meter, tallies[0], published) with { Notes = NotesOn(capture, meter.Recording!) },
        };
    }

    private static PublishedClaim ReadClaim(Fields keys)
    {
        string text = keys.Only(["text", "about", "tolerance", .. PublishedClaim.RemarkKeys]).Text("text", allowed: "the claim in a few words");
        double aboutDb = keys.Number("about", 0, HighestDb), toleranceDb = keys.Number("tolerance", 0, HighestDb);
        return new PublishedClaim(text, aboutDb, aboutDb - toleranceDb, aboutDb + toleranceDb).WithRemarks(keys);
    }

    private static bool ReadIsOfBlockPeaks(Fields keys, SignalSpec signal)
    {
        if (!keys.Has(Statistic) || keys.Choice(Statistic, ["samples", BlockPeaks], word => word) != BlockPeaks)
        {
            return false;
        }

        string? obstacle = keys.Has(CaseCapture.Key) ? "a capture, whose one peak is shown as peakDb"
            : BlockSizes.Of(signal.Config).Count != 1 ? "any signal that does not carry exactly one transport block"
            : null;
        return obstacle is null ? true : throw keys.Invalid(Statistic, $"samples with {obstacle}");
    }

    private static PulseShape? ReadShape(Fields caseKeys, SignalSpec signal)
    {
        var keys = caseKeys.Section("shaping").Only("filter", "rollOff");
        string filter = keys.Choice("filter", ["none", "rc", "rrc"], word => word, keys.Has("rollOff") ? null : "none");
        if (filter == "none")
        {
            keys.OptionalNumber("rollOff", 0.05, 1);
            return null;
        }

        var channel = ChannelModule.Of(signal.Config);
        string? obstacle = caseKeys.Has(CaseCapture.Key) ? "a capture, which is measured as it is"
            : channel.Reply.Shape == ReplyShape.Detections ? $"{channel.Title}, which carries no symbols to shape"
            : null;
        return obstacle is null
            ? new PulseShape(filter == "rrc", keys.Number("rollOff", 0.05, 1, 0.2))
            : throw keys.Invalid("filter", $"none with {obstacle}");
    }

    private static string Describe(PaprMeter meter) =>
        $"{SignalNames.Describe(meter.Signal.Config)}; {(meter.IsRecorded ? "from a capture" : meter.Shape?.ToString() ?? "unshaped")}; "
        + $"percentile {Numbers.Show(meter.Percentile)} of {(meter.OfBlockPeaks ? "each block's peak in " : "")}"
        + $"{(meter.WithPilots ? "all" : "the data")} symbols";

    private static List<string> NotesOn(CaseCapture capture, RecordedBurst recording) =>
    [
        "The verdict is on this one recorded burst, and makes no statistical claim. Intervals treat its symbols as independent.",
        FormattableString.Invariant($"The recording's noise, {recording.OwnSnrDb:F1} dB below the burst in its own tones, is part of the figure."),
        .. capture.Antennas > 1 ? (string[])["The first antenna was measured."] : [],
        .. capture.Notes,
    ];
}
