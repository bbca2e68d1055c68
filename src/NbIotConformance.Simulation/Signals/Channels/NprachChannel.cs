using System.Text.Json.Nodes;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Simulation.Signals.Channels;

/// <summary>Random-access preambles. The truth is the preamble, and a reply lists detections.</summary>
public sealed class NprachChannel : ChannelModule
{
    /// <summary>TS 36.104 V19.2.0 8.5.3.2.</summary>
    public const double TimingToleranceUs = 3.646;

    public override UplinkChannel Channel => UplinkChannel.Nprach;

    public override string Name => "nprach";

    public override string Title => "NPRACH";

    public override IReadOnlyList<string> Keys { get; } =
    [
        "channel", "duplex", "format", "repetitions", "cellId", "subcarrierOffset", "subcarriers", "ulDlConfiguration", "preamble",
        "segmentRepetitions",
    ];

    public override (string Key, string Allowed) TruthKey => ("preamble", "the preamble that was recorded");

    public override ReplyShape Shape => ReplyShape.Detections;

    public override string ReplyKey => "detections";

    public override SignalSpec Read(SignalKeys keys)
    {
        var fields = keys.Fields;
        var duplex = fields.Choice("duplex", Enum.GetValues<Duplex>(), SignalNames.Of, "fdd");
        var format = fields.Choice("format", Enum.GetValues<NprachFormat>(), SignalNames.Of);
        var row = PreambleFormat.Find(duplex, format);
        var config = keys.Checked(keys.WithCommonKeys(new NprachConfig
        {
            Duplex = duplex,
            Format = format,
            SubcarrierOffset = fields.Integer("subcarrierOffset", 0),
            Subcarriers = fields.Integer("subcarriers", row?.HopBand ?? 12),
            UlDlConfiguration = fields.Integer("ulDlConfiguration", row?.UlDlConfigurations.FirstOrDefault(1) ?? 1),
            SegmentRepetitions = fields.Has("segmentRepetitions") ? fields.Integer("segmentRepetitions") : null,
        }));
        return new SignalSpec(config) { Preamble = fields.Has("preamble") ? fields.Integer("preamble", 0, config.Subcarriers - 1) : null };
    }

    public override SignalProblem? Check(SignalConfig config) => NprachRules.Check((NprachConfig)config);

    public override void Write(SignalConfig config, JsonObject json)
    {
        var resource = (NprachConfig)config;
        json["duplex"] = SignalNames.Of(resource.Duplex);
        json["format"] = SignalNames.Of(resource.Format);
        json["subcarrierOffset"] = resource.SubcarrierOffset;
        json["subcarriers"] = resource.Subcarriers;
        if (resource.Duplex == Duplex.Tdd)
        {
            json["ulDlConfiguration"] = resource.UlDlConfiguration;
        }

        if (resource.SegmentRepetitions is { } repetitions)
        {
            json["segmentRepetitions"] = repetitions;
        }
    }

    public override string Describe(SignalConfig config) =>
        $"NPRACH {SignalNames.Of(((NprachConfig)config).Duplex).ToUpperInvariant()} format {SignalNames.Of(((NprachConfig)config).Format)}";

    public override long DurationTs(SignalConfig config) => NprachLayout.DurationTsOf((NprachConfig)config);

    public override int TailTs(SignalConfig config) => ReceiveWindow.TailTs(PreambleFormat.Of((NprachConfig)config));

    public override int OccupiedHz(SignalConfig config) => PreambleFormat.Of((NprachConfig)config).SpacingHz;

    public override (int StartHz, int WidthHz) Band(SignalConfig config) =>
        (((NprachConfig)config).SubcarrierOffset * OccupiedHz(config), ((NprachConfig)config).Subcarriers * OccupiedHz(config));

    public override void DrawTruth(SignalSpec signal, RandomStream random, Truth truth) =>
        truth.Preamble = signal.Preamble ?? random.Next(((NprachConfig)signal.Config).Subcarriers);

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) => new(config) { Preamble = truth.Preamble };

    public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst) =>
        transmitter.LayoutOf((NprachConfig)config).Transmit(truth.Preamble, burst);

    public override bool IsSomething(SignalConfig config, ReceiverReply reply) => !reply.Detections.IsEmpty;

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) =>
        reply.Detections is [var only] && only.Preamble == truth.Preamble;

    public override string DescribeReply(SignalConfig config, ReceiverReply reply) => reply.Detections.IsEmpty
        ? "no preamble"
        : "preamble " + string.Join(" and ", reply.Detections.ToArray().Take(8).Select(found => found.Preamble));

    // The port refuses a time that is not finite, but a replay shows the reply that broke the protocol too.
    public override JsonNode WriteReply(ReceiverReply reply) => new JsonArray([.. reply.Detections.ToArray().Select(found =>
        new JsonObject { ["preamble"] = found.Preamble, ["toaUs"] = double.IsFinite(found.ToaUs) ? found.ToaUs : null })]);

    public override void AnswerWorst(SignalConfig config, Truth? truth, ReceiverReply reply) => reply.AddDetection(preamble: -1, toaUs: 0);
}
