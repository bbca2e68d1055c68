using System.Security.Cryptography;
using System.Text.Json.Nodes;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Simulation.Signals.Channels;

/// <summary>Uplink data. The truth is the payload, and a reply gives each transport block with its CRC.</summary>
internal sealed class Npusch1Channel : NpuschChannel
{
    public Npusch1Channel() => RandomKeys =
    [
        .. SharedRandomKeys(),
        new("firstTone", (config, random) => OnAnyTones(config, ((Npusch1Config)config).Tones, random)),
        new("groupHopping", (config, random) => (Npusch1Config)config with { GroupHopping = random.Next(2) == 1 }),
    ];

    public override IReadOnlyList<RandomKey> RandomKeys { get; }

    public override UplinkChannel Channel => UplinkChannel.Npusch1;

    public override string Name => "npusch1";

    public override string Title => "NPUSCH format 1";

    public override IReadOnlyList<string> Keys { get; } =
    [
        "channel", "frc", "spacingKhz", "tones", "firstTone", "modulation", "tbs", "resourceUnits", "repetitions", "rv", "cellId", "rnti",
        "frame", "slot", "groupHopping", "groupAssignment", "baseSequence", "cyclicShift", "transportBlocks", "payload", "payloadSha256",
        "segmentMs", "segmentGap",
    ];

    public override (string Key, string Allowed) TruthKey => ("payload", "the payload that was recorded, or payloadSha256");

    public override ReplyShape Shape => ReplyShape.Blocks;

    public override string ReplyKey => "blocks";

    public override bool HasCrc => true;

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
        config = keys.Checked(isDefault ? config with { BaseSequence = null } : config);
        return new SignalSpec(config)
        {
            Payload = Hex(fields, "payload", config.TbsBits / 8 * config.TransportBlocks),
            PayloadSha256 = Hex(fields, "payloadSha256", 32),
        };
    }

    // Unless a base sequence is signalled, it changes with the cell.
    public override IEnumerable<string> FreeKeys(SignalConfig config, bool isPlaceFixed) =>
        base.FreeKeys(config, isPlaceFixed).Concat(((Npusch1Config)config).BaseSequence is null ? ["baseSequence"] : []);

    public override string Describe(SignalConfig config)
    {
        var grant = (Npusch1Config)config;
        return $"NPUSCH format 1, {grant.Tones} x {SpacingKhz(grant)} kHz, {SignalNames.Of(grant.Modulation).ToUpperInvariant()}, "
            + $"{(grant.TransportBlocks > 1 ? "2 x " : "")}{grant.TbsBits} bits";
    }

    public override int OccupiedHz(SignalConfig config) => ((Npusch1Config)config).Tones * ((Npusch1Config)config).SpacingHz;

    public override void DrawTruth(SignalSpec signal, RandomStream random, Truth truth)
    {
        var grant = (Npusch1Config)signal.Config;
        var payload = truth.NewPayload(grant.TransportBlocks, grant.TbsBits / 8, signal.Payload is null ? signal.PayloadSha256 : null);
        random.Fill(payload);
        signal.Payload?.CopyTo(payload);
    }

    public override SignalSpec WithTruth(SignalConfig config, Truth truth) => new(config) { Payload = truth.Payload.ToArray() };

    public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst) =>
        transmitter.Npusch.Transmit((Npusch1Config)config, truth.Payload, burst);

    public override bool IsSomething(SignalConfig config, ReceiverReply reply) =>
        Blocks(config).All(block => block < reply.BlockCount && reply.CrcOk(block));

    public override bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply) => Blocks(config).All(block => truth.IsIn(reply, block));

    public override string DescribeReply(SignalConfig config, ReceiverReply reply) => IsSomething(config, reply)
        ? $"a good CRC over the payload with SHA-256 {Convert.ToHexStringLower(SHA256.HashData(Replies.Payload(reply)))}"
        : "no block with a good CRC";

    public override JsonNode WriteReply(ReceiverReply reply) => new JsonArray([.. Enumerable.Range(0, reply.BlockCount).Select(block =>
        new JsonObject { ["crcOk"] = reply.CrcOk(block), ["payload"] = Convert.ToHexStringLower(reply.Payload(block)) })]);

    public override void AnswerWorst(SignalConfig config, Truth? truth, ReceiverReply reply)
    {
        foreach (int block in Blocks(config))
        {
            reply.AddBlock(crcOk: truth is null, truth is null ? [] : [.. truth.Block(block).ToArray().Select(bits => (byte)~bits)]);
        }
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

    private static IEnumerable<int> Blocks(SignalConfig config) => Enumerable.Range(0, ((Npusch1Config)config).TransportBlocks);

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
        foreach (var (key, _, value) in pairs.Where(pair => !pair.Given.Equals(pair.Fixed)))
        {
            throw keys.Invalid(key, $"{value}, which {frc.Name} fixes, or leave frc out");
        }
    }

    private static byte[]? Hex(Fields keys, string key, int bytes)
    {
        if (!keys.Has(key))
        {
            return null;
        }

        string allowed = $"{2 * bytes} hexadecimal digits";
        string digits = string.Concat(keys.Text(key, allowed: allowed).Where(letter => !char.IsWhiteSpace(letter)));
        digits = digits.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? digits[2..] : digits;
        return digits.Length == 2 * bytes && digits.All(char.IsAsciiHexDigit) ? Convert.FromHexString(digits) : throw keys.Invalid(key, allowed);
    }
}
