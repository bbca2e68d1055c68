using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Simulation.Channels.Npusch;

/// <summary>HARQ feedback for the downlink.</summary>
internal sealed class Npusch2Channel : NpuschChannel
{
    public Npusch2Channel() => RandomKeys =
    [
        .. SharedRandomKeys(),
        new("firstTone", OnGrantedTone) { StreamName = "grantedTone" },
        new("firstTone", (config, random) => OnAnyTones(config, tones: 1, random)) { Word = RandomKey.Any },
    ];

    public override IReadOnlyList<RandomKey> RandomKeys { get; }

    public override PhysicalChannel Channel => PhysicalChannel.Npusch2;

    public override string Title => "NPUSCH format 2";

    public override IReadOnlyList<string> Keys { get; } =
        ["channel", "spacingKhz", "firstTone", "repetitions", "cellId", "rnti", "frame", "slot", "harqAck", "segmentMs", "segmentGap", CellKeys.Name];

    public override ReplyForm Reply { get; } = new AckReply();

    public override BringupPlan Bringup => NpuschBringup.Format2();

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenVectors =>
        [.. Unpostponed, ("npusch2-15khz-postponed", Postponed(Golden(15_000, HarqAck.Ack)))];

    public override IEnumerable<(string Name, SignalSpec Signal)> GoldenInputs => [.. Unpostponed, ("npusch2-15khz-noise", Golden(15_000, null))];

    private static IEnumerable<(string Name, SignalSpec Signal)> Unpostponed =>
        [("npusch2-15khz", Golden(15_000, HarqAck.Ack)), ("npusch2-3.75khz", Golden(3_750, HarqAck.Nack))];

    public override SignalSpec Read(SignalKeys keys) => new(Checked(keys, WithNpuschKeys(keys, new Npusch2Config())))
    {
        HarqAck = keys.Fields.Has("harqAck") ? keys.Fields.Choice("harqAck", [HarqAck.Ack, HarqAck.Nack], SignalNames.Of) : null,
    };

    public override int OccupiedHz(SignalConfig config) => ((Npusch2Config)config).SpacingHz;

    public override void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst) =>
        transmitter.Workspace<NpuschTransmitter>().Transmit((Npusch2Config)config, truth.HarqAck == HarqAck.Ack, burst);

    protected override string DescribeAllocation(SignalConfig config) => $"{SpacingKhz(config)} kHz";

    protected override bool CanBeGranted(NpuschConfig config) =>
        GrantedTones(config) is var (lowest, count) && config.FirstTone >= lowest && config.FirstTone < lowest + count;

    // TS 36.213 V19.3.0 Tables 16.4.2-1 and 16.4.2-2.
    private static (int Lowest, int Count) GrantedTones(SignalConfig config) => IsWide(config) ? (0, 4) : (38, 8);

    // On the third subcarrier that a grant can name.
    private static SignalSpec Golden(int spacingHz, HarqAck? sent) =>
        new(AsGolden(new Npusch2Config { SpacingHz = spacingHz, FirstTone = spacingHz == 15_000 ? 2 : 40, Repetitions = 2 })) { HarqAck = sent };

    private static SignalConfig OnGrantedTone(SignalConfig config, RandomStream random)
    {
        var (lowest, count) = GrantedTones(config);
        return (Npusch2Config)config with { FirstTone = lowest + random.Next(count) };
    }
}
