using System.Text.Json.Nodes;
using NbIotConformance.Phy.Downlink;

namespace NbIotConformance.Simulation.Channels.Npdownlink;

/// <summary>Downlink control.</summary>
internal sealed class NpdcchChannel : ScheduledChannel
{
    private static readonly NpdcchConfig Once = new() { Rnti = 4660, Frame = 2, Subframe = 8 };

    private readonly DciReply reply = new();

    public override PhysicalChannel Channel => PhysicalChannel.Npdcch;

    public override string Title => "NPDCCH";

    public override IReadOnlyList<string> Keys { get; } = [.. ScheduledKeys, "dciBits", "ncce"];

    public override ReplyForm Reply => reply;

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenVectors =>
        GoldenInputs.Where(input => input.Signal.HasTruth).Select(WithoutOcng);

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenInputs =>
        [Golden("npdcch-standalone", Once with { Repetitions = 16 }), Golden("npdcch-in-band", InBand(Once)), ("npdcch-noise", new(Once))];

    public override SignalSpec Read(SignalKeys keys) => reply.ReadTruth(keys.Fields, WithScheduledKeys(keys, new NpdcchConfig
    {
        DciBits = keys.Fields.Integer("dciBits", DciN1.ShortestBits),
        Ncce = keys.Fields.Has("ncce") ? keys.Fields.Integer("ncce") : null,
    }));

    public override void Write(SignalConfig config, JsonObject json)
    {
        base.Write(config, json);
        json["dciBits"] = ((NpdcchConfig)config).DciBits;
        AddUnlessNull(json, "ncce", ((NpdcchConfig)config).Ncce);
    }

    protected override string DescribeOwn(DownlinkConfig config)
    {
        var control = (NpdcchConfig)config;
        return $"{control.DciBits} bits{(control.Ncce is { } ncce ? $" in NCCE {ncce}" : "")}, {RepetitionsOf(config)}";
    }
}
