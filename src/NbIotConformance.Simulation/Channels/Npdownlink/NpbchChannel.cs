using System.Text.Json.Nodes;
using NbIotConformance.Phy.Downlink;

namespace NbIotConformance.Simulation.Channels.Npdownlink;

/// <summary>The broadcast channel.</summary>
internal sealed class NpbchChannel : DownlinkChannel
{
    // Three frames show a change of both the part and the rotation.
    private static readonly NpbchConfig ThreeFrames = new() { Frame = 71, DurationMs = 21 };

    public NpbchChannel() => RandomKeys =
    [
        .. base.RandomKeys,

        // A start within a TTI would cut it short.
        new("frame", (config, random) => (NpbchConfig)config with { Frame = Mib.Frames * random.Next(FrameClock.Frames / Mib.Frames) }),
    ];

    public override IReadOnlyList<RandomKey> RandomKeys { get; }

    public override PhysicalChannel Channel => PhysicalChannel.Npbch;

    public override string Title => "NPBCH";

    public override IReadOnlyList<string> Keys { get; } = [.. CarrierKeys, "ttis"];

    public override ReplyForm Reply { get; } = new MibReply();

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenVectors =>
        [WithoutOcng(Golden("npbch-one-port", ThreeFrames)), WithoutOcng(Golden("npbch-two-ports", ThreeFrames with { Ports = 2 }))];

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenInputs =>
        [Golden("npbch-two-ports", new NpbchConfig { Frame = 64, Ports = 2 })];

    public override SignalSpec Read(SignalKeys keys)
    {
        var config = new NpbchConfig { Ttis = keys.Fields.Integer("ttis", 1), Repetitions = keys.Fields.Integer("repetitions", 1) };
        return MibReply.ReadFirstMib(keys.Fields, keys.Checked(WithCarrierKeys(keys, config)));
    }

    public override void Write(SignalConfig config, JsonObject json)
    {
        base.Write(config, json);
        json["ttis"] = ((NpbchConfig)config).Ttis;
    }

    protected override string DescribeOwn(DownlinkConfig config) => NumberText.Count(((NpbchConfig)config).Ttis, "TTI");
}
