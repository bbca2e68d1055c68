using System.Text.Json.Nodes;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Simulation.Channels.Npusch;

/// <summary>What the two formats of NPUSCH share.</summary>
internal abstract class NpuschChannel : ChannelModule
{
    // TS 36.321 Table 7.1-1: a C-RNTI runs from 0001 to FFF3.
    private const int HighestRnti = 0xFFF3;

    private static readonly DeclarationKey Spacings = new("spacingKhz", ["3.75", "15"], IsNumeric: true);

    protected NpuschChannel() => Cell = new NpuschCellFit(this);

    public override IEnumerable<(string Key, string Value)> NeutralKeys => [("frame", "0"), ("slot", "0"), ("segmentGap", "none")];

    public override IEnumerable<DeclarationKey> DeclarationKeys => [Spacings];

    public override CellFit Cell { get; }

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

        if (npusch.NprachResources.Count > 0)
        {
            json[CellKeys.Name] = CellKeys.ToJson(npusch.NprachResources);
        }
    }

    public override long DurationTs(SignalConfig config) => NpuschTransmitter.DurationTs((NpuschConfig)config);

    public override long LongestDurationTs(SignalConfig config, IReadOnlyList<RandomKey> randomKeys) =>
        randomKeys.Count == 0 || Cell.ResourcesOf(config).Count == 0
            ? new NpuschLayout((NpuschConfig)config).LongestDurationTs
            : OnEveryTone(config, randomKeys).Max(onTone => new NpuschLayout(onTone).LongestDurationTs);

    public override int TailTs(SignalConfig config) => ReceiveWindow.TailTs((NpuschConfig)config);

    public override (int StartHz, int WidthHz) Band(SignalConfig config) =>
        (((NpuschConfig)config).FirstTone * ((NpuschConfig)config).SpacingHz, OccupiedHz(config));

    public override string Describe(SignalConfig config) => $"{Title}, {DescribeAllocation(config)}, {RepetitionsOf(config)}" + config switch
    {
        NpuschConfig { SegmentMs: { } ms, SegmentGap: SegmentGap.None } => $", segments of {ms} ms",
        NpuschConfig { SegmentMs: { } ms } npusch => $", segments of {ms} ms with the gap {SignalNames.Of(npusch.SegmentGap)}",
        _ => "",
    } + (Cell.ResourcesOf(config) is { Count: > 0 } resources ? $", postponed around {CellKeys.Describe(resources)}" : "");

    public override IEnumerable<Stage> Stages(SignalSpec signal)
    {
        var transmitter = new Transmitter();
        transmitter.Build(signal);
        var (npusch, layout) = (transmitter.Workspace<NpuschTransmitter>(), new NpuschLayout((NpuschConfig)signal.Config));
        return
        [
            .. CodingStages(npusch, layout),
            Stage.OfBits("scrambled", Enumerable.Range(0, layout.Runs).SelectMany(run => npusch.Scrambled(run).ToArray())),
            new Stage("grid", "resource element", npusch.Grid.ToArray(), IsComplex: true),
        ];
    }

    public override IEnumerable<Stage> FurtherStages(SignalSpec signal)
    {
        var modulation = new NpuschLayout((NpuschConfig)signal.Config).Modulation;
        byte[] bits = [.. Stages(signal).Single(stage => stage.Name == "scrambled").Values.Select(bit => (byte)bit.I)];
        var symbols = new Iq[bits.Length / (int)modulation];
        Constellation.Map(modulation, bits, symbols);
        return [new Stage("modulated", "symbol", symbols, IsComplex: true)];
    }

    public override int? DriftingSegmentMs(SignalConfig config) => ((NpuschConfig)config).SegmentMs;

    public override long StartTs(SignalConfig config) =>
        (((NpuschConfig)config).Frame * FrameClock.FrameTs) + (((NpuschConfig)config).Slot * SlotTs(config));

    public override SignalConfig MovedTo(SignalConfig config, long startTs) =>
        (NpuschConfig)config with { Frame = (int)(startTs / FrameClock.FrameTs), Slot = (int)(startTs % FrameClock.FrameTs / SlotTs(config)) };

    // It keeps its slot and the parity of its frame: all that its scrambling and pilots take from the clock (TS 36.211 V19.3.0 10.1.3.1, 10.1.4.1).
    public override OccasionPattern? Occasions(SignalConfig config) =>
        new(2 * FrameClock.FrameMs, (double)(StartTs(config) % (2 * FrameClock.FrameTs)) / BasicTime.TsPerMs, IsGranted: true);

    public override SearchPattern? Search(SignalConfig config) => new(SlotTs(config));

    // The tables of NPUSCH name no duplex mode, so they apply to both.
    public override IEnumerable<Feature> Features(SignalConfig config, bool hasAbsoluteLevel) =>
        [new(Spacings.Name, [SpacingKhz(config)], $"a spacing of {SpacingKhz(config)} kHz", "TS 36.141 4.6.9")];

    /// <summary>The configuration on each of the subcarriers that its random keys may give it.</summary>
    public IEnumerable<NpuschConfig> OnEveryTone(SignalConfig config, IReadOnlyList<RandomKey> randomKeys)
    {
        var npusch = (NpuschConfig)config;
        if (randomKeys.FirstOrDefault(key => key.Name == "firstTone") is not { } key)
        {
            return [npusch];
        }

        int tones = OccupiedHz(config) / npusch.SpacingHz;
        return Enumerable.Range(0, NbIotCarrier.WidthHz / OccupiedHz(config)).Select(place => npusch with { FirstTone = place * tones })
            .Where(onTone => key.Word == RandomKey.Any || CanBeGranted(onTone));
    }

    /// <summary>The keys that all golden signals share, none at its default.</summary>
    protected static T AsGolden<T>(T config)
        where T : NpuschConfig => config with { CellId = 145, Rnti = 4660, Frame = 3, Slot = 2 };

    /// <summary>A golden signal that meets an NPRACH resource soon after its start, so that the rest goes out in other slots.</summary>
    protected static SignalSpec Postponed(SignalSpec golden)
    {
        var config = (NpuschConfig)golden.Config;
        var resource = new NprachResource { Format = NprachFormat.Format1, Subcarriers = 48 };
        return golden with { Config = config with { Frame = 4, Slot = IsWide(config) ? 14 : 3, NprachResources = [resource] } };
    }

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
            NprachResources = CellKeys.Read(keys.Fields),
        };
    }

    /// <summary>Refuses what the standard forbids, also where only some of the subcarriers that may be drawn are left no room.</summary>
    protected T Checked<T>(SignalKeys keys, T config)
        where T : NpuschConfig
    {
        var signal = new SignalSpec(keys.Checked(config)) { RandomKeys = [.. keys.RandomKeys] };
        return Cell.ProblemIn(signal, config.NprachResources) is { } problem ? throw keys.Fields.Invalid(problem.Key, problem.Rule) : config;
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

    protected abstract string DescribeAllocation(SignalConfig config);

    protected virtual IEnumerable<Stage> CodingStages(NpuschTransmitter transmitter, NpuschLayout layout) => [];

    protected virtual void WriteFormatKeys(SignalConfig config, JsonObject json)
    {
    }

    private static long SlotTs(SignalConfig config) => FrameClock.FrameTs / (IsWide(config) ? 20 : 5);
}
