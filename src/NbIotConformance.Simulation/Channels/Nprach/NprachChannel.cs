using System.Text.Json.Nodes;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Simulation.Channels.Nprach;

/// <summary>Random-access preambles.</summary>
internal sealed class NprachChannel : ChannelModule
{
    private static readonly DeclarationKey Duplexes = new("duplex", [.. Enum.GetValues<Duplex>().Select(SignalNames.Of)]);
    private static readonly DeclarationKey Formats = new("nprachFormats", [.. Enum.GetValues<NprachFormat>().Select(NameOf)]);

    public override PhysicalChannel Channel => PhysicalChannel.Nprach;

    public override string Title => "NPRACH";

    public override IReadOnlyList<string> Keys { get; } =
    [
        "channel", "duplex", "format", "repetitions", "cellId", "subcarrierOffset", "subcarriers", "ulDlConfiguration", "preamble",
        "segmentRepetitions",
    ];

    public override IEnumerable<(string Key, string Value)> NeutralKeys =>
        [("duplex", "fdd"), ("subcarrierOffset", "0"), ("subcarriers", "12"), ("ulDlConfiguration", "1")];

    public override ReplyForm Reply { get; } = new PreambleReply();

    public override IEnumerable<DeclarationKey> DeclarationKeys => [Duplexes, Formats];

    public override CellFit Cell { get; } = new NprachCellFit();

    public override BringupPlan Bringup => NprachBringup.Plan();

    // Two repetitions show the pseudo-random hop.
    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenVectors =>
        PreambleFormat.All.Select(format => Golden(format, repetitions: 2));

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenInputs =>
    [
        .. PreambleFormat.All.Select(format => Golden(format, repetitions: format is { Duplex: Duplex.Fdd, SpacingHz: 3750 } ? 8 : 2)),
        ("nprach-fdd-f0-noise", Golden(PreambleFormat.All[0], repetitions: 8).Signal with { Preamble = null }),
    ];

    public static string NameOf(NprachFormat format) => format switch
    {
        NprachFormat.Format0 => "0",
        NprachFormat.Format1 => "1",
        NprachFormat.Format2 => "2",
        NprachFormat.Format0A => "0-a",
        _ => "1-a",
    };

    public override SignalSpec Read(SignalKeys keys)
    {
        var fields = keys.Fields;
        var duplex = fields.Choice("duplex", Enum.GetValues<Duplex>(), SignalNames.Of, "fdd");
        var format = fields.Choice("format", Enum.GetValues<NprachFormat>(), NameOf);
        var row = PreambleFormat.Find(duplex, format);
        var config = keys.Checked(keys.WithCommonKeys(new NprachConfig
        {
            Duplex = duplex,
            Format = format,
            SubcarrierOffset = fields.Integer("subcarrierOffset", 0),
            Subcarriers = fields.Integer("subcarriers", row?.HopBand ?? 12),
            UlDlConfiguration = fields.Integer("ulDlConfiguration", row?.UlDlConfigurations.FirstOrDefault(1) ?? 1),
            SegmentRepetitions = fields.Has("segmentRepetitions") ? fields.Integer("segmentRepetitions") : null,
        }));
        return new SignalSpec(config) { Preamble = fields.Has("preamble") ? fields.Integer("preamble", 0, config.Subcarriers - 1) : null };
    }

    public override SignalProblem? Check(SignalConfig config) => NprachRules.Check((NprachConfig)config);

    public override void Write(SignalConfig config, JsonObject json)
    {
        var resource = (NprachConfig)config;
        json["duplex"] = SignalNames.Of(resource.Duplex);
        json["format"] = NameOf(resource.Format);
        json["subcarrierOffset"] = resource.SubcarrierOffset;
        json["subcarriers"] = resource.Subcarriers;
        if (resource.Duplex == Duplex.Tdd)
        {
            json["ulDlConfiguration"] = resource.UlDlConfiguration;
        }

        if (resource.SegmentRepetitions is { } repetitions)
        {
            json["segmentRepetitions"] = repetitions;
        }
    }

    public override string Describe(SignalConfig config)
    {
        var resource = (NprachConfig)config;
        return $"NPRACH {SignalNames.Of(resource.Duplex).ToUpperInvariant()} format {NameOf(resource.Format)}, {RepetitionsOf(config)}"
            + (resource.SegmentRepetitions is { } repetitions ? $", segments of {repetitions}" : "");
    }

    public override long DurationTs(SignalConfig config) => NprachLayout.DurationTsOf((NprachConfig)config);

    public override int TailTs(SignalConfig config) => ReceiveWindow.TailTs(PreambleFormat.Of((NprachConfig)config));

    public override int OccupiedHz(SignalConfig config) => PreambleFormat.Of((NprachConfig)config).SpacingHz;

    public override (int StartHz, int WidthHz) Band(SignalConfig config) =>
        (((NprachConfig)config).SubcarrierOffset * OccupiedHz(config), ((NprachConfig)config).Subcarriers * OccupiedHz(config));

    public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst) =>
        transmitter.Workspace<LatestLayout>().Of((NprachConfig)config).Transmit(truth.Preamble, burst);

    public override IEnumerable<Stage> Stages(SignalSpec signal)
    {
        var resource = (NprachConfig)signal.Config;
        var layout = new NprachLayout(resource);
        var subcarriers = Enumerable.Range(0, layout.Groups)
            .Select(group => resource.SubcarrierOffset + layout.Subcarrier(signal.Preamble!.Value, group));
        return [new Stage("subcarriers", "symbol group", [.. subcarriers.Select(subcarrier => new Iq(subcarrier, 0))], IsComplex: false)];
    }

    // Delays that differ by one symbol look alike, so the range stays clear of that wrap. It is rounded down to a nanosecond.
    public override Interval UsualDelayUs(SignalConfig config)
    {
        var format = PreambleFormat.Of((NprachConfig)config);
        return new(0, Math.Floor(1000 * Math.Min(format.PrefixUs, format.SymbolUs - (2 * DetectionReply.TimingToleranceUs))) / 1000);
    }

    // A preamble is the same at any time.
    public override long StartTs(SignalConfig config) => 0;

    public override SignalConfig MovedTo(SignalConfig config, long startTs) => config;

    public override OccasionPattern? Occasions(SignalConfig config) => NprachCellFit.UsualOccasions((NprachConfig)config);

    public override SearchPattern? Search(SignalConfig config)
    {
        var format = PreambleFormat.Of((NprachConfig)config);
        return new(format.PrefixTs + ((long)format.Symbols * format.SymbolTs), format.HopBand);
    }

    public override IEnumerable<Feature> Features(SignalConfig config, bool hasAbsoluteLevel)
    {
        var resource = (NprachConfig)config;
        bool isTdd = resource.Duplex == Duplex.Tdd;
        string duplex = SignalNames.Of(resource.Duplex), format = NameOf(resource.Format);
        yield return new(Duplexes.Name, [duplex], duplex.ToUpperInvariant(), isTdd ? "TS 36.141 8.5.3.1" : "TS 36.141 8.1", isTdd);

        // To declare a format that only TDD has is to declare TDD.
        bool isTddOnly = PreambleFormat.Find(Duplex.Fdd, resource.Format) is null;
        yield return new(Formats.Name, [format], $"NPRACH format {format}", "TS 36.141 8.1, as this project reads it", isTddOnly);
    }

    // A duplex mode without a preamble format would shed all its rows, and no such base station can exist.
    public override void CheckDeclaration(Fields keys)
    {
        foreach (string duplex in keys.Words(Duplexes.Name, Duplexes.Words!) ?? [])
        {
            var formats = PreambleFormat.All.Where(row => SignalNames.Of(row.Duplex) == duplex).Select(row => NameOf(row.Format)).ToList();
            if (keys.Words(Formats.Name, Formats.Words!)?.Intersect(formats).Any() == false)
            {
                throw keys.Invalid(Formats.Name, $"at least one of {Wording.Or(formats)}", $" None of them is a format of {duplex}.");
            }
        }
    }

    private static (string Name, SignalSpec Signal) Golden(PreambleFormat format, int repetitions)
    {
        var config = new NprachConfig
        {
            Duplex = format.Duplex,
            Format = format.Format,
            Repetitions = repetitions,
            CellId = 145,
            SubcarrierOffset = format.HopBand,
            Subcarriers = format.HopBand,
            UlDlConfiguration = format.UlDlConfigurations.FirstOrDefault(1),
        };
        return ($"nprach-{SignalNames.Of(format.Duplex)}-f{NameOf(format.Format)}", new SignalSpec(config) { Preamble = 7 });
    }

    private sealed class PreambleReply : DetectionReply
    {
        public override int Preambles(SignalConfig config) => ((NprachConfig)config).Subcarriers;

        public override bool SharesResource(SignalConfig config, SignalConfig other) => (config, other) is (NprachConfig ours, NprachConfig theirs)
            && (theirs.Duplex, theirs.Format, theirs.CellId, theirs.SubcarrierOffset) == (ours.Duplex, ours.Format, ours.CellId,
                ours.SubcarrierOffset);
    }

    private sealed class LatestLayout
    {
        private NprachLayout? layout;

        public NprachLayout Of(NprachConfig config) => layout = layout?.Config == config ? layout : new NprachLayout(config);
    }
}
