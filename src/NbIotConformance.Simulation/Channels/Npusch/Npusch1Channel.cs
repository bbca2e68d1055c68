using System.Text.Json.Nodes;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Simulation.Channels.Npusch;

/// <summary>Uplink data.</summary>
internal sealed class Npusch1Channel : NpuschChannel
{
    private readonly BlockReply reply = new(config => new(((Npusch1Config)config).TransportBlocks, ((Npusch1Config)config).TbsBits));

    public Npusch1Channel() => RandomKeys =
    [
        .. SharedRandomKeys(),
        new("firstTone", (config, random) => OnAnyTones(config, ((Npusch1Config)config).Tones, random)),
        new("groupHopping", (config, random) => (Npusch1Config)config with { GroupHopping = random.Next(2) == 1 }),
    ];

    public override IReadOnlyList<RandomKey> RandomKeys { get; }

    public override PhysicalChannel Channel => PhysicalChannel.Npusch1;

    public override string Title => "NPUSCH format 1";

    public override IReadOnlyList<string> Keys { get; } =
    [
        "channel", "frc", "spacingKhz", "tones", "firstTone", "modulation", "tbs", "resourceUnits", "repetitions", "rv", "cellId", "rnti",
        "frame", "slot", "groupHopping", "groupAssignment", "baseSequence", "cyclicShift", "transportBlocks", "payload", "payloadSha256",
        "segmentMs", "segmentGap", CellKeys.Name,
    ];

    public override IEnumerable<(string Key, string Value)> NeutralKeys =>
        [("tones", "1"), ("rv", "0"), ("groupHopping", "false"), ("groupAssignment", "0"), ("cyclicShift", "0"), ("transportBlocks", "1")];

    public override ReplyForm Reply => reply;

    public override IEnumerable<DeclarationKey> DeclarationKeys =>
        [.. base.DeclarationKeys, new("tones", ["1", "3", "6", "12"], IsNumeric: true), new("twoBlocks"), new("qam16")];

    public override BringupPlan Bringup => NpuschBringup.Format1();

    // Two repetitions show the second redundancy version and the scrambler's restart.
    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenVectors =>
    [
        .. ReferenceChannel.All.Select(frc => Golden(frc, repetitions: frc switch { { TransportBlocks: 2 } => 8, { Tones: 3 or 6 } => 4, _ => 2 })),
        .. PostponedGoldens,
    ];

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenInputs =>
        ReferenceChannel.All.Select(frc => Golden(frc, repetitions: frc.Tones == 1 ? 1 : 2));

    // One tone at each spacing, for its phase and its pilots, and twelve for the scrambler's restart.
    private static IEnumerable<(string Name, SignalSpec Signal)> PostponedGoldens => ReferenceChannel.All
        .Where(frc => frc.Name is "A16-1" or "A16-2" or "A16-5")
        .Select(frc => Golden(frc, repetitions: frc.Tones == 1 ? 1 : 4))
        .Select(golden => ($"{golden.Name}-postponed", Postponed(golden.Signal)));

    public override SignalSpec Read(SignalKeys keys)
    {
        var fields = keys.Fields;
        var frc = fields.Has("frc") ? fields.Choice("frc", ReferenceChannel.All, channel => channel.Name) : null;
        int tones = fields.Integer("tones", frc?.Tones);
        var config = WithNpuschKeys(
            keys,
            new Npusch1Config
            {
                Tones = tones,
                Modulation = fields.Choice(
                    "modulation", Enum.GetValues<Modulation>(), SignalNames.Of, frc is null ? null : SignalNames.Of(frc.Modulation)),
                TbsBits = fields.Integer("tbs", frc?.TbsBits),
                ResourceUnits = fields.Integer("resourceUnits", frc?.ResourceUnits),
                TransportBlocks = fields.Integer("transportBlocks", frc?.TransportBlocks ?? 1),
                Rv = fields.Integer("rv", 0),
                GroupHopping = !keys.IsRandom("groupHopping") && fields.Flag("groupHopping"),
                GroupAssignment = fields.Integer("groupAssignment", 0),
                BaseSequence = fields.Has("baseSequence") ? fields.Integer("baseSequence") : null,
                CyclicShift = fields.Integer("cyclicShift", 0),
            },
            frc?.SpacingHz,
            usualFirstTone: tones == 12 ? 0 : null);
        if (frc is not null)
        {
            CheckAgainst(fields, frc, config);
        }

        bool isDefault = !keys.IsRandom("cellId") && config.BaseSequence == BaseSequenceOfCell(config);
        return reply.ReadTruth(fields, Checked(keys, isDefault ? config with { BaseSequence = null } : config));
    }

    // Unless a base sequence is signalled, it changes with the cell.
    public override IEnumerable<string> FreeKeys(SignalConfig config, bool isPlaceFixed) =>
        base.FreeKeys(config, isPlaceFixed).Concat(((Npusch1Config)config).BaseSequence is null ? ["baseSequence"] : []);

    public override IEnumerable<string> DerivedKeys(SignalSpec signal) =>
        signal.RandomKeys.Any(key => key.Name == "cellId") && ((Npusch1Config)signal.Config).BaseSequence is null ? ["baseSequence"] : [];

    public override int OccupiedHz(SignalConfig config) => ((Npusch1Config)config).Tones * ((Npusch1Config)config).SpacingHz;

    public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst) =>
        transmitter.Workspace<NpuschTransmitter>().Transmit((Npusch1Config)config, truth.Payload, burst);

    public override SchedulerIndices? Indices(SignalConfig config) => GrantIndices.Of(config);

    // TS 36.104 V19.2.0 Table 8.5.1.1-1: the redundancy versions are 0 and 2.
    public override SignalConfig Retransmission(SignalConfig first, int attempt) =>
        attempt % 2 == 0 ? first : (Npusch1Config)first with { Rv = 2 - ((Npusch1Config)first).Rv };

    public override IEnumerable<Feature> Features(SignalConfig config, bool hasAbsoluteLevel)
    {
        const string Clause = "TS 36.141 8.5.1.1";
        var grant = (Npusch1Config)config;
        Feature?[] ofClause8 =
        [
            IsWide(grant) ? new("tones", [Numbers.Show(grant.Tones)], $"{grant.Tones}-tone NPUSCH at 15 kHz", Clause) : null,
            grant.TransportBlocks > 1 ? new("twoBlocks", [], "reception of two interleaved blocks", Clause, IsOption: true) : null,
            grant.Modulation == Modulation.Qam16 ? new("qam16", [], "16QAM", Clause, IsOption: true) : null,
        ];
        return base.Features(config, hasAbsoluteLevel).Concat(hasAbsoluteLevel ? [] : ofClause8.OfType<Feature>());
    }

    protected override string DescribeAllocation(SignalConfig config)
    {
        var grant = (Npusch1Config)config;
        return $"{grant.Tones} x {SpacingKhz(grant)} kHz, {SignalNames.Of(grant.Modulation).ToUpperInvariant()}, "
            + $"{(grant.TransportBlocks > 1 ? "2 x " : "")}{grant.TbsBits} bits";
    }

    protected override IEnumerable<Stage> CodingStages(NpuschTransmitter transmitter, NpuschLayout layout)
    {
        var blocks = Enumerable.Range(0, ((Npusch1Config)layout.Config).TransportBlocks).Select(transmitter.Coding);
        var codeWords = Enumerable.Range(0, layout.Runs)
            .Select(run => (Coding: transmitter.Coding(layout.TransportBlockOf(run)), Rv: layout.RvOf(run)));
        yield return Stage.OfBits("crc", blocks.SelectMany(block => block.WithCrc.ToArray()));
        yield return Stage.OfBits("coded", blocks.SelectMany(block => block.Coded.ToArray()));
        yield return Stage.OfBits("rate-matched", codeWords.SelectMany(word => word.Coding.RateMatched(word.Rv).ToArray()));
        yield return Stage.OfBits("interleaved", codeWords.SelectMany(word => word.Coding.Interleaved(word.Rv).ToArray()));
    }

    protected override void WriteFormatKeys(SignalConfig config, JsonObject json)
    {
        var grant = (Npusch1Config)config;
        json["tones"] = grant.Tones;
        json["modulation"] = SignalNames.Of(grant.Modulation);
        json["tbs"] = grant.TbsBits;
        json["resourceUnits"] = grant.ResourceUnits;
        json["transportBlocks"] = grant.TransportBlocks;
        json["rv"] = grant.Rv;
        json["groupHopping"] = grant.GroupHopping;
        json["groupAssignment"] = grant.GroupAssignment;
        json["baseSequence"] = grant.BaseSequence ?? BaseSequenceOfCell(grant);
        json["cyclicShift"] = grant.CyclicShift;
    }

    // The base sequence that a cell uses when none is signalled (TS 36.211 V19.3.0 10.1.4.1.1 and 10.1.4.1.2).
    private static int BaseSequenceOfCell(Npusch1Config grant) => grant.CellId % BaseSequences.Count(grant.Tones);

    private static void CheckAgainst(Fields keys, ReferenceChannel frc, Npusch1Config config)
    {
        (string Key, object Given, object Fixed)[] pairs =
        [
            ("spacingKhz", Numbers.Show(config.SpacingHz / 1e3), Numbers.Show(frc.SpacingHz / 1e3)),
            ("tones", config.Tones, frc.Tones),
            ("modulation", SignalNames.Of(config.Modulation), SignalNames.Of(frc.Modulation)),
            ("tbs", config.TbsBits, frc.TbsBits),
            ("resourceUnits", config.ResourceUnits, frc.ResourceUnits),
            ("transportBlocks", config.TransportBlocks, frc.TransportBlocks),
        ];
        if (Array.Find(pairs, pair => !pair.Given.Equals(pair.Fixed)) is ({ } key, _, var value))
        {
            throw keys.Invalid(key, $"{value}, which {frc.Name} fixes, or leave frc out");
        }
    }

    private static (string Name, SignalSpec Signal) Golden(ReferenceChannel frc, int repetitions)
    {
        var config = new Npusch1Config
        {
            SpacingHz = frc.SpacingHz,
            Tones = frc.Tones,
            FirstTone = frc.Tones == 12 ? 0 : 6,
            Modulation = frc.Modulation,
            TbsBits = frc.TbsBits,
            ResourceUnits = frc.ResourceUnits,
            TransportBlocks = frc.TransportBlocks,
            Repetitions = frc.Modulation == Modulation.Qam16 ? 1 : repetitions, // 16QAM is never repeated.

            // These two have the same waveform as A16-2 and A16-1, so they show what those leave out.
            GroupHopping = frc.Name.StartsWith("A14", StringComparison.Ordinal),
        };
        var payload = new byte[frc.TbsBits / 8 * frc.TransportBlocks];
        new RandomStream(seed: 1, RandomStream.StreamOf(frc.Name)).Fill(payload);
        return ($"npusch1-{frc.Name.ToLowerInvariant()}", new SignalSpec(AsGolden(config)) { Payload = payload });
    }
}
