using System.Text.Json.Nodes;
using NbIotConformance.Phy.Downlink;

namespace NbIotConformance.Simulation.Channels.Npdownlink;

/// <summary>Downlink data.</summary>
internal sealed class NpdschChannel : ScheduledChannel
{
    private const string Nb2 = "nb2", TwoBlocks = "twoBlocks", Qam16 = "qam16";

    private static readonly DeclarationKey Category = new("category", ["nb1", Nb2]);

    // It starts just before NSSS, NPBCH, SIB1-NB and NPSS.
    private static readonly NpdschConfig Small = new() { Rnti = 4660, Frame = 2, Subframe = 8, TbsBits = 56 };

    private readonly CarrierReply reply = new(config => new(((NpdschConfig)config).TransportBlocks, ((NpdschConfig)config).TbsBits));

    public override PhysicalChannel Channel => PhysicalChannel.Npdsch;

    public override string Title => "NPDSCH";

    public override IReadOnlyList<string> Keys { get; } = [.. ScheduledKeys, "modulation", "tbs", "subframes", "transportBlocks", "sib1"];

    public override ReplyForm Reply => reply;

    public override IEnumerable<DeclarationKey> DeclarationKeys => [Category, new(TwoBlocks), new(Qam16)];

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenVectors => GoldenInputs.Select(WithoutOcng);

    // Eight repetitions show the scrambler's restart.
    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenInputs =>
    [
        Golden("npdsch-standalone", Small with { Subframes = 2, TbsBits = 176, Repetitions = 8 }),
        Golden("npdsch-in-band", InBand(Small)),
        Golden("npdsch-16qam", Small with { Modulation = Modulation.Qam16, TbsBits = 256 }),
        Golden("npdsch-two-blocks", Small with { Anchor = false, Subframes = 2, TbsBits = 176, Repetitions = 8, TransportBlocks = 2 }),
    ];

    public override SignalSpec Read(SignalKeys keys) => reply.ReadTruth(keys.Fields, WithScheduledKeys(keys, new NpdschConfig
    {
        Modulation = keys.Fields.Choice("modulation", [Modulation.Qpsk, Modulation.Qam16], SignalNames.Of, SignalNames.Of(Modulation.Qpsk)),
        TbsBits = keys.Fields.Integer("tbs"),
        Subframes = keys.Fields.Integer("subframes"),
        TransportBlocks = keys.Fields.Integer("transportBlocks", 1),
        Sib1 = keys.Fields.Flag("sib1"),
    }));

    public override void Write(SignalConfig config, JsonObject json)
    {
        var grant = (NpdschConfig)config;
        base.Write(config, json);
        json["modulation"] = SignalNames.Of(grant.Modulation);
        json["tbs"] = grant.TbsBits;
        json["subframes"] = grant.Subframes;
        json["transportBlocks"] = grant.TransportBlocks;
        AddUnlessNull(json, "sib1", grant.Sib1 ? true : null);
    }

    // There are no redundancy versions. System information is never acknowledged, and a signal that is cut off cannot move.
    public override SignalConfig? Retransmission(SignalConfig first, int attempt) =>
        first is NpdschConfig { Rnti: not DownlinkLayout.SystemInformationRnti, DurationMs: null } ? first : null;

    public override IEnumerable<Feature> Features(SignalConfig config, bool hasAbsoluteLevel)
    {
        const string Clause = "TS 36.101 8.12.1.1";
        var grant = (NpdschConfig)config;
        bool hasOption = grant.TransportBlocks > 1 || grant.Modulation == Modulation.Qam16;
        Feature?[] features =
        [
            hasOption || grant.TbsBits > NpdschSizes.LargestNb1Bits
                ? new(Category.Name, [Nb2], "category NB2", Clause, IsOption: !hasOption) { ImpliedBy = [TwoBlocks, Qam16] }
                : null,
            grant.TransportBlocks > 1 ? new(TwoBlocks, [], "interleaved multi-TB scheduling", $"{Clause}.4", IsOption: true) : null,
            grant.Modulation == Modulation.Qam16 ? new(Qam16, [], "16QAM in the downlink", $"{Clause}.5", IsOption: true) : null,
        ];
        return base.Features(config, hasAbsoluteLevel).Concat(features.OfType<Feature>());
    }

    // A feature of NB2 beside the category NB1 would be declared and never tested.
    public override void CheckDeclaration(Fields keys)
    {
        if (keys.Words(Category.Name, Category.Words!)?.Contains(Nb2) == false && Array.Find([TwoBlocks, Qam16], key => keys.Flag(key)) is { } option)
        {
            throw keys.Invalid(option, "false, or category nb2", " A device of category NB1 cannot have it.");
        }
    }

    protected override string DescribeOwn(DownlinkConfig config)
    {
        var grant = (NpdschConfig)config;
        return $"{(grant.Sib1 ? "SIB1-NB, " : "")}{SignalNames.Of(grant.Modulation).ToUpperInvariant()}, {(grant.TransportBlocks > 1 ? "2 x " : "")}"
            + $"{grant.TbsBits} bits in {NumberText.Count(grant.Subframes, "subframe")}, {RepetitionsOf(config)}";
    }
}
