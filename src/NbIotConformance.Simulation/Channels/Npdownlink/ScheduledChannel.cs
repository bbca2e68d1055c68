using System.Text.Json.Nodes;
using NbIotConformance.Phy.Downlink;

namespace NbIotConformance.Simulation.Channels.Npdownlink;

/// <summary>What NPDSCH and NPDCCH share: an RNTI, and a start in any valid subframe.</summary>
internal abstract class ScheduledChannel : DownlinkChannel
{
    protected static readonly string[] ScheduledKeys = [.. CarrierKeys, "rnti", "rotation", "gapPeriodMs", "gapMs", "payloadSha256"];

    // TS 36.321 Table 7.1-1: a C-RNTI runs from 0001 to FFF3.
    private const int HighestRnti = 0xFFF3;

    protected ScheduledChannel() => RandomKeys =
    [
        .. base.RandomKeys,
        new("rnti", (config, random) => (ScheduledConfig)config with { Rnti = 1 + random.Next(HighestRnti) }),
        new("frame", (config, random) => (ScheduledConfig)config with { Frame = random.Next(FrameClock.Frames) }),
        new("subframe", (config, random) => (ScheduledConfig)config with { Subframe = random.Next(FrameClock.FrameMs) }),
    ];

    public sealed override IReadOnlyList<RandomKey> RandomKeys { get; }

    public override IEnumerable<string> FreeKeys(SignalConfig config, bool isPlaceFixed) =>
        ((ScheduledConfig)config).Rnti <= HighestRnti ? ["rnti"] : [];

    public override long LongestDurationTs(SignalConfig config, IReadOnlyList<RandomKey> randomKeys) =>
        config is ScheduledConfig { DurationMs: null } whole
        ? (long)DownlinkLayout.LongestDurationMs(whole) * BasicTime.TsPerMs
        : DurationTs(config);

    public override void Write(SignalConfig config, JsonObject json)
    {
        var scheduled = (ScheduledConfig)config;
        base.Write(config, json);
        json["rnti"] = scheduled.Rnti;
        AddUnlessNull(json, "rotation", scheduled.Rotation ? true : null);
        if (scheduled.GapPeriodMs > 0)
        {
            (json["gapPeriodMs"], json["gapMs"]) = (scheduled.GapPeriodMs, scheduled.GapMs);
        }
    }

    protected static T WithScheduledKeys<T>(SignalKeys keys, T config)
        where T : ScheduledConfig => keys.Checked(WithCarrierKeys(keys, config) with
        {
            Repetitions = keys.Fields.Integer("repetitions"),
            Rnti = keys.IntegerOrRandom("rnti", placeholder: 1),
            Rotation = keys.Fields.Flag("rotation"),
            GapPeriodMs = keys.Fields.Integer("gapPeriodMs", 0),
            GapMs = keys.Fields.Integer("gapMs", 0),
        });
}
