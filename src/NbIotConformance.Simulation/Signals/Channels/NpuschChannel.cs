using System.Text.Json.Nodes;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Simulation.Signals.Channels;

/// <summary>What the two formats of NPUSCH share.</summary>
internal abstract class NpuschChannel : ChannelModule
{
    // TS 36.321 Table 7.1-1: a C-RNTI runs from 0001 to FFF3.
    private const int HighestRnti = 0xFFF3;

    public override SignalProblem? Check(SignalConfig config) => NpuschRules.Check((NpuschConfig)config);

    public override IEnumerable<string> FreeKeys(SignalConfig config, bool isPlaceFixed)
    {
        var npusch = (NpuschConfig)config;
        yield return "cellId";
        if (npusch.Rnti is >= 1 and <= HighestRnti)
        {
            yield return "rnti";
        }

        if (!isPlaceFixed && CanBeGranted(npusch))
        {
            yield return "firstTone";
        }
    }

    public override void Write(SignalConfig config, JsonObject json)
    {
        var npusch = (NpuschConfig)config;
        json["spacingKhz"] = npusch.SpacingHz / 1e3;
        json["firstTone"] = npusch.FirstTone;
        WriteFormatKeys(config, json);
        json["rnti"] = npusch.Rnti;
        json["frame"] = npusch.Frame;
        json["slot"] = npusch.Slot;
        if (npusch.SegmentMs is { } segmentMs)
        {
            json["segmentMs"] = segmentMs;
            json["segmentGap"] = SignalNames.Of(npusch.SegmentGap);
        }
    }

    public override long DurationTs(SignalConfig config) => NpuschTransmitter.DurationTs((NpuschConfig)config);

    public override int TailTs(SignalConfig config) => ReceiveWindow.TailTs((NpuschConfig)config);

    public override (int StartHz, int WidthHz) Band(SignalConfig config) =>
        (((NpuschConfig)config).FirstTone * ((NpuschConfig)config).SpacingHz, OccupiedHz(config));

    protected static string SpacingKhz(SignalConfig config) => Numbers.Show(((NpuschConfig)config).SpacingHz / 1e3);

    protected static T WithNpuschKeys<T>(SignalKeys keys, T config, int? usualSpacingHz = null, int? usualFirstTone = null)
        where T : NpuschConfig
    {
        double? spacingKhz = keys.Fields.Find("spacingKhz") is ScalarNode written ? Numbers.Parse(written.Text!) : usualSpacingHz / 1e3;
        return keys.WithCommonKeys(config) with
        {
            SpacingHz = spacingKhz is 3.75 or 15 ? (int)(spacingKhz * 1000) : throw keys.Fields.Invalid("spacingKhz", "3.75 or 15"),
            FirstTone = keys.IntegerOrRandom("firstTone", usualFirstTone),
            Rnti = keys.IntegerOrRandom("rnti", placeholder: 1),
            Frame = keys.IntegerOrRandom("frame", 0),
            Slot = keys.IntegerOrRandom("slot", 0),
            SegmentMs = keys.Fields.Has("segmentMs") ? keys.Fields.Integer("segmentMs") : null,
            SegmentGap = keys.Fields.Choice("segmentGap", Enum.GetValues<SegmentGap>(), SignalNames.Of, "none"),
        };
    }

    /// <summary>The random keys of both formats, which come before each format's own.</summary>
    protected IEnumerable<RandomKey> SharedRandomKeys() =>
    [
        .. base.RandomKeys,
        new("rnti", (config, random) => (NpuschConfig)config with { Rnti = 1 + random.Next(HighestRnti) }),
        new("frame", (config, random) => (NpuschConfig)config with { Frame = random.Next(1024) }),

        // At 15 kHz a burst starts with a subframe, which is an even slot.
        new("slot", (config, random) => (NpuschConfig)config with { Slot = IsWide(config) ? 2 * random.Next(10) : random.Next(5) }),
    ];

    protected static bool IsWide(SignalConfig config) => ((NpuschConfig)config).SpacingHz == 15_000;

    protected static NpuschConfig OnAnyTones(SignalConfig config, int tones, RandomStream random) =>
        (NpuschConfig)config with { FirstTone = tones * random.Next((IsWide(config) ? 12 : 48) / tones) };

    /// <summary>Whether a grant can name its subcarriers.</summary>
    protected virtual bool CanBeGranted(NpuschConfig config) => true;

    protected virtual void WriteFormatKeys(SignalConfig config, JsonObject json)
    {
    }
}
