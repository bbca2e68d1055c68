using NbIotConformance.Harness.Input;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Harness.Signals;

/// <summary>Reads signal keys, the one vocabulary of case files, signal files, the protocol and SigMF annotations.</summary>
internal sealed class SignalReader
{
    private static readonly string[] NprachKeys =
        ["channel", "duplex", "format", "repetitions", "cellId", "subcarrierOffset", "subcarriers", "ulDlConfiguration", "preamble"];

    private static readonly string[] Npusch1Keys =
    [
        "channel", "frc", "spacingKhz", "tones", "firstTone", "modulation", "tbs", "resourceUnits", "repetitions", "rv", "cellId", "rnti",
        "frame", "slot", "groupHopping", "groupAssignment", "baseSequence", "cyclicShift", "transportBlocks", "payload", "payloadSha256",
    ];

    private static readonly string[] Npusch2Keys =
        ["channel", "spacingKhz", "firstTone", "repetitions", "cellId", "rnti", "frame", "slot", "harqAck"];

    // Keys of other channels, with the value at which they change nothing and are therefore accepted.
    private static readonly Dictionary<string, string> IdleValues = new()
    {
        ["duplex"] = "fdd",
        ["subcarrierOffset"] = "0",
        ["subcarriers"] = "12",
        ["ulDlConfiguration"] = "1",
        ["tones"] = "1",
        ["rv"] = "0",
        ["frame"] = "0",
        ["slot"] = "0",
        ["groupHopping"] = "false",
        ["groupAssignment"] = "0",
        ["cyclicShift"] = "0",
        ["transportBlocks"] = "1",
    };

    private readonly Fields keys;
    private readonly bool allowRandom;
    private readonly HashSet<string> random = [];

    private SignalReader(Fields keys, bool allowRandom) => (this.keys, this.allowRandom) = (keys, allowRandom);

    /// <summary>A YAML or JSON file of signal keys.</summary>
    public static SignalSpec ReadFile(string path) => Read(Fields.Of(TextFile.Read(path)));

    public static SignalSpec Read(Fields keys, bool allowRandom = false) => new SignalReader(keys, allowRandom).Read();

    private SignalSpec Read()
    {
        if (!keys.Has("channel"))
        {
            keys.Only(NprachKeys.Union(Npusch1Keys).Union(Npusch2Keys));
        }

        var channel = keys.Choice("channel", Enum.GetValues<UplinkChannel>(), SignalNames.Of, keys.Has("frc") ? "npusch1" : null);
        string[] own = channel == UplinkChannel.Nprach ? NprachKeys : channel == UplinkChannel.Npusch1 ? Npusch1Keys : Npusch2Keys;
        keys.Only(own.Union(IdleValues.Where(idle => Is(idle.Key, idle.Value)).Select(idle => idle.Key)));

        var signal = channel == UplinkChannel.Nprach ? ReadNprach() : channel == UplinkChannel.Npusch1 ? ReadNpusch1() : ReadNpusch2();
        signal = signal with { RandomKeys = [.. RandomKey.All.Where(key => random.Contains(key.Name))] };

        // One order of keys, whatever order they were read in.
        keys.Resolved.Clear();
        foreach (var (key, value) in SignalJson.ToJson(signal))
        {
            keys.Resolved[key] = value!.DeepClone();
        }

        return signal;
    }

    private SignalSpec ReadNprach()
    {
        var duplex = keys.Choice("duplex", Enum.GetValues<Duplex>(), SignalNames.Of, "fdd");
        var format = keys.Choice("format", Enum.GetValues<NprachFormat>(), SignalNames.Of);
        var row = PreambleFormat.Find(duplex, format);
        var config = Checked(WithCommonKeys(new NprachConfig
        {
            Duplex = duplex,
            Format = format,
            SubcarrierOffset = keys.Integer("subcarrierOffset", 0),
            Subcarriers = keys.Integer("subcarriers", row?.HopBand ?? 12),
            UlDlConfiguration = keys.Integer("ulDlConfiguration", row?.UlDlConfigurations.FirstOrDefault(1) ?? 1),
        }));
        return new SignalSpec(config) { Preamble = keys.Has("preamble") ? keys.Integer("preamble", 0, config.Subcarriers - 1) : null };
    }

    private SignalSpec ReadNpusch1()
    {
        var frc = keys.Has("frc") ? keys.Choice("frc", ReferenceChannel.All, channel => channel.Name) : null;
        var config = WithNpuschKeys(
            new Npusch1Config
            {
                Tones = keys.Integer("tones", frc?.Tones),
                Modulation = keys.Choice(
                    "modulation", Enum.GetValues<Modulation>(), SignalNames.Of, frc is null ? null : SignalNames.Of(frc.Modulation)),
                TbsBits = keys.Integer("tbs", frc?.TbsBits),
                ResourceUnits = keys.Integer("resourceUnits", frc?.ResourceUnits),
                TransportBlocks = keys.Integer("transportBlocks", frc?.TransportBlocks ?? 1),
                Rv = keys.Integer("rv", 0),
                GroupHopping = !IsRandom("groupHopping") && keys.Flag("groupHopping"),
                GroupAssignment = keys.Integer("groupAssignment", 0),
                BaseSequence = keys.Has("baseSequence") ? keys.Integer("baseSequence") : null,
                CyclicShift = keys.Integer("cyclicShift", 0),
            },
            frc?.SpacingHz);
        if (frc is not null)
        {
            CheckAgainst(frc, config);
        }

        bool isDefault = !random.Contains("cellId") && config.BaseSequence == SignalJson.BaseSequenceOfCell(config);
        config = Checked(isDefault ? config with { BaseSequence = null } : config);
        return new SignalSpec(config)
        {
            Payload = Hex("payload", config.TbsBits / 8 * config.TransportBlocks),
            PayloadSha256 = Hex("payloadSha256", 32),
        };
    }

    private SignalSpec ReadNpusch2() => new(Checked(WithNpuschKeys(new Npusch2Config(), spacingHz: null)))
    {
        HarqAck = keys.Has("harqAck") ? keys.Choice("harqAck", [HarqAck.Ack, HarqAck.Nack], SignalNames.Of) : null,
    };

    private T WithCommonKeys<T>(T config)
        where T : SignalConfig => config with { Repetitions = keys.Integer("repetitions"), CellId = IntegerOrRandom("cellId") };

    private T WithNpuschKeys<T>(T config, int? spacingHz)
        where T : NpuschConfig
    {
        double spacingKhz = keys.Find("spacingKhz") is ScalarNode written ? Numbers.Parse(written.Text!) ?? 0 : spacingHz / 1e3 ?? 0;
        return WithCommonKeys(config) with
        {
            SpacingHz = spacingKhz is 3.75 or 15 ? (int)(spacingKhz * 1000) : throw keys.Invalid("spacingKhz", "3.75 or 15"),
            FirstTone = IntegerOrRandom("firstTone", config is Npusch1Config { Tones: 12 } ? 0 : null),
            Rnti = IntegerOrRandom("rnti", placeholder: 1),
            Frame = IntegerOrRandom("frame", 0),
            Slot = IntegerOrRandom("slot", 0),
        };
    }

    private void CheckAgainst(ReferenceChannel frc, Npusch1Config config)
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

    private T Checked<T>(T config)
        where T : SignalConfig
    {
        var problem = config is NprachConfig nprach ? NprachRules.Check(nprach) : NpuschRules.Check((NpuschConfig)(SignalConfig)config);
        return problem is null ? config : throw keys.Invalid(problem.Key, problem.Allowed);
    }

    private byte[]? Hex(string key, int bytes)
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

    private int IntegerOrRandom(string key, int? fallback = null, int placeholder = 0) => IsRandom(key) ? placeholder : keys.Integer(key, fallback);

    private bool IsRandom(string key) => allowRandom && Is(key, RandomKey.Word) && random.Add(key);

    private bool Is(string key, string value) =>
        keys.Find(key) is ScalarNode { Text: { } text } && text.Equals(value, StringComparison.OrdinalIgnoreCase);
}
