using System.Text.Json.Nodes;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Simulation.Channels.Npdownlink;

/// <summary>What NPDSCH, NPDCCH and NPBCH share: the carrier.</summary>
internal abstract class DownlinkChannel : ChannelModule
{
    protected static readonly string[] CarrierKeys =
    [
        "channel", "cellId", "ports", "operation", "anchor", "sib1Repetitions", "frame", "subframe", "crsPorts", "controlSymbols",
        "ocng", "earlyRelease13", "durationMs", "repetitions", "payload",
    ];

    public override bool IsDownlink => true;

    public override SignalProblem? Check(SignalConfig config) => DownlinkRules.Check((DownlinkConfig)config);

    // The keys that no row has are written only where they are set.
    public override void Write(SignalConfig config, JsonObject json)
    {
        var carrier = (DownlinkConfig)config;
        json["ports"] = carrier.Ports;
        json["operation"] = NameOf(carrier.Operation);
        if (carrier.Operation == OperationMode.InBand)
        {
            (json["crsPorts"], json["controlSymbols"]) = (carrier.CrsPorts, carrier.ControlSymbols);
        }

        json["anchor"] = carrier.Anchor;
        json["sib1Repetitions"] = carrier.Sib1Repetitions;
        (json["frame"], json["subframe"]) = (carrier.Frame, carrier.Subframe);
        AddUnlessNull(json, "ocng", carrier.Ocng ? null : false);
        AddUnlessNull(json, "earlyRelease13", carrier.EarlyRelease13 ? true : null);
        AddUnlessNull(json, "durationMs", carrier.DurationMs);
    }

    public override string Describe(SignalConfig config)
    {
        var carrier = (DownlinkConfig)config;
        return $"{Title}, {DescribeOwn(carrier)}, {NameOf(carrier.Operation)} {(carrier.Anchor ? "anchor" : "non-anchor")}, "
            + NumberText.Count(carrier.Ports, "port") + (carrier.CrsPorts > 0 ? $" ({carrier.CrsPorts} of CRS)" : "");
    }

    public override long DurationTs(SignalConfig config) => (long)DownlinkLayout.DurationMsOf((DownlinkConfig)config) * BasicTime.TsPerMs;

    public override int TailTs(SignalConfig config) => SubframeGrid.UsefulTs;

    // A full subframe has power 1, so this makes the SNR that of one data element, as in TS 36.101 V19.6.0 8.1.1.
    public override int OccupiedHz(SignalConfig config) => NbIotCarrier.WidthHz;

    public override (int StartHz, int WidthHz) Band(SignalConfig config) => (0, NbIotCarrier.WidthHz);

    public override int Ports(SignalConfig config) => ((DownlinkConfig)config).Ports;

    public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst) =>
        transmitter.Workspace<DownlinkTransmitter>()
            .Transmit((DownlinkConfig)config, truth.Payload, truth.OcngSeed, transmitter.CarrierExtent, burst);

    public override IEnumerable<Stage> Stages(SignalSpec signal)
    {
        var (layout, truth) = (new DownlinkLayout().Reset((DownlinkConfig)signal.Config), Truth.Of(signal));
        var blocks = new ChannelMapper[layout.Blocks];
        for (int block = 0; block < blocks.Length; block++)
        {
            (blocks[block] = new()).Encode(layout.Format, truth.Block(block));
        }

        var burst = new Transmitter().Build(signal.Config, truth);
        return
        [
            Stage.OfBits("crc", blocks.SelectMany(block => block.WithCrc.ToArray())),
            Stage.OfBits("coded", blocks.SelectMany(block => block.Coded.ToArray())),
            Stage.OfBits("rate-matched", blocks.SelectMany(block => block.RateMatched.ToArray())),
            Stage.OfBits("scrambled", layout.Subframes.ToArray().SelectMany(ScrambledPart)),
            .. Enumerable.Range(0, burst.Ports).Select(port => GridOf(burst, port)),
        ];

        byte[] ScrambledPart(ChannelSubframe subframe) =>
            blocks[subframe.Block].Scrambled(subframe.ScramblingSeed).Slice(subframe.Part * layout.Format.PartBits, layout.Format.PartBits).ToArray();
    }

    public override long StartTs(SignalConfig config) => (long)new CarrierSchedule((DownlinkConfig)config).StartMs * BasicTime.TsPerMs;

    public override SignalConfig MovedTo(SignalConfig config, long startTs) =>
        (DownlinkConfig)config with
        {
            Frame = (int)(startTs / FrameClock.FrameTs),
            Subframe = (int)(startTs % FrameClock.FrameTs / BasicTime.TsPerMs)
        };

    // These subframes hold NPSS and NSSS wherever they start, which tell an anchor carrier's frames apart.
    public override SearchPattern? Search(SignalConfig config) =>
        new(BasicTime.TsPerMs / 2, Known: DownlinkTransmitter.KnownSignals((DownlinkConfig)config, 2 * FrameClock.FrameMs));

    // A real cell may leave empty what OCNG fills here, so a level is measured where the channel and its NRS take every subcarrier.
    public override Burst Outline(SignalSpec signal)
    {
        var config = (DownlinkConfig)signal.Config with { Ocng = false };
        var whole = new Transmitter().Build(signal with { Config = config });
        var own = new DownlinkLayout().Reset(config).Subframes.ToArray().Select(subframe => subframe.OffsetMs).ToHashSet();
        var outline = new Burst();
        outline.Reset(whole.SpacingHz, whole.Tones, whole.DurationTs);
        for (int i = 0; i < whole.Symbols.Length; i++)
        {
            bool isFull = own.Contains(i / SubframeGrid.Symbols) && !whole.Amplitudes(i).Contains(default);
            whole.Amplitudes(i).CopyTo(outline.Add(whole.Symbols[i] with { IsSilent = !isFull }));
        }

        return outline;
    }

    public override IEnumerable<Feature> Features(SignalConfig config, bool hasAbsoluteLevel) =>
        [new("duplex", [SignalNames.Of(Duplex.Fdd)], "FDD", "TS 36.101 8.12")];

    protected static void AddUnlessNull(JsonObject json, string key, JsonNode? value)
    {
        if (value is not null)
        {
            json[key] = value;
        }
    }

    protected static T WithCarrierKeys<T>(SignalKeys keys, T config)
        where T : DownlinkConfig
    {
        var fields = keys.Fields;
        if (fields.Has("durationMs") && keys.RandomKeys.Any())
        {
            throw fields.Invalid("durationMs", "it without random keys, which move the channel's subframes");
        }

        var operation = fields.Choice("operation", Enum.GetValues<OperationMode>(), NameOf, NameOf(OperationMode.Standalone));
        int ports = fields.Integer("ports", 1);
        return config with
        {
            CellId = keys.IntegerOrRandom("cellId"),
            Ports = ports,
            Operation = operation,
            CrsPorts = fields.Integer("crsPorts", operation == OperationMode.InBand ? ports : 0),
            ControlSymbols = fields.Integer("controlSymbols", operation == OperationMode.InBand ? 3 : 0),
            Anchor = fields.Flag("anchor", true),
            Sib1Repetitions = fields.Integer("sib1Repetitions", 16),
            Frame = keys.IntegerOrRandom("frame", 0),
            Subframe = keys.IntegerOrRandom("subframe", 0),
            Ocng = fields.Flag("ocng", true),
            EarlyRelease13 = fields.Flag("earlyRelease13"),
            DurationMs = fields.Has("durationMs") ? fields.Integer("durationMs") : null,
        };
    }

    /// <summary>A signal in cell 145, with a payload that follows from its name.</summary>
    protected static (string Name, SignalSpec Signal) Golden(string name, DownlinkConfig config)
    {
        var truth = new Truth();
        truth.Draw(new(config with { CellId = 145 }), new RandomStream(seed: 1, RandomStream.StreamOf(name)));
        return (name, Replies.FormOf(config).WithTruth(config with { CellId = 145 }, truth));
    }

    /// <summary>Another transmitter could not match the samples of random traffic, so golden vectors have none.</summary>
    protected static (string Name, SignalSpec Signal) WithoutOcng((string Name, SignalSpec Signal) golden) =>
        (golden.Name, golden.Signal with { Config = (DownlinkConfig)golden.Signal.Config with { Ocng = false } });

    /// <summary>On the carrier of the standard's in-band rows.</summary>
    protected static T InBand<T>(T config)
        where T : DownlinkConfig => config with { Operation = OperationMode.InBand, Ports = 2, CrsPorts = 4, ControlSymbols = 3 };

    protected abstract string DescribeOwn(DownlinkConfig config);

    private static string NameOf(OperationMode operation) => operation switch
    {
        OperationMode.Standalone => "standalone",
        OperationMode.GuardBand => "guard-band",
        OperationMode.InBand => "in-band",
    };

    private static Stage GridOf(Burst burst, int port)
    {
        var amplitudes = Enumerable.Range(0, burst.Symbols.Length).SelectMany(symbol => burst.Amplitudes(symbol, port).ToArray());
        Iq[] elements = [.. amplitudes.Select(amplitude => amplitude * MathF.Sqrt(SubframeGrid.Tones))];
        return new Stage(port == 0 ? "grid" : $"grid-port{port}", "resource element", elements, IsComplex: true);
    }
}
