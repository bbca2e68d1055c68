using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Vectors.Golden;

/// <summary>The signals that `golden update` stores: every NPRACH format and reference channel, with few keys at their defaults.</summary>
internal static class GoldenSignals
{
    private const int CellId = 145;
    private const int Rnti = 4660;

    /// <summary>Noiseless. Two repetitions show the pseudo-random hop, the second redundancy version and the scrambler's restart.</summary>
    public static IEnumerable<(string Name, SignalSpec Signal)> Vectors =>
    [
        .. PreambleFormat.All.Select(format => Nprach(format, repetitions: 2)),
        .. ReferenceChannel.All.Select(frc => Npusch1(frc, repetitions: frc switch { { TransportBlocks: 2 } => 8, { Tones: 3 or 6 } => 4, _ => 2 })),
        Npusch2(15_000, HarqAck.Ack),
        Npusch2(3_750, HarqAck.Nack),
    ];

    /// <summary>For receivers. A signal without truth stands for noise alone.</summary>
    public static IEnumerable<(string Name, SignalSpec Signal)> Inputs =>
    [
        .. PreambleFormat.All.Select(format => Nprach(format, repetitions: format is { Duplex: Duplex.Fdd, SpacingHz: 3750 } ? 8 : 2)),
        NoiseLike(Nprach(PreambleFormat.All[0], repetitions: 8)),
        .. ReferenceChannel.All.Select(frc => Npusch1(frc, repetitions: frc.Tones == 1 ? 1 : 2)),
        Npusch2(15_000, HarqAck.Ack),
        Npusch2(3_750, HarqAck.Nack),
        NoiseLike(Npusch2(15_000, HarqAck.Ack)),
    ];

    private static (string, SignalSpec) NoiseLike((string Name, SignalSpec Signal) burst) =>
        ($"{burst.Name}-noise", new SignalSpec(burst.Signal.Config));

    private static (string, SignalSpec) Nprach(PreambleFormat format, int repetitions)
    {
        var config = new NprachConfig
        {
            Duplex = format.Duplex,
            Format = format.Format,
            Repetitions = repetitions,
            CellId = CellId,
            SubcarrierOffset = format.HopBand,
            Subcarriers = format.HopBand,
            UlDlConfiguration = format.UlDlConfigurations.FirstOrDefault(1),
        };
        return ($"nprach-{SignalNames.Of(format.Duplex)}-f{SignalNames.Of(format.Format)}", new SignalSpec(config) { Preamble = 7 });
    }

    private static (string, SignalSpec) Npusch1(ReferenceChannel frc, int repetitions)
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
            CellId = CellId,
            Rnti = Rnti,
            Frame = 3,
            Slot = 2,

            // These two have the same waveform as A16-2 and A16-1, so they show what those leave out.
            GroupHopping = frc.Name.StartsWith("A14", StringComparison.Ordinal),
        };
        var payload = new byte[frc.TbsBits / 8 * frc.TransportBlocks];
        new RandomStream(seed: 1, RandomStream.StreamOf(frc.Name)).Fill(payload);
        return ($"npusch1-{frc.Name.ToLowerInvariant()}", new SignalSpec(config) { Payload = payload });
    }

    private static (string, SignalSpec) Npusch2(int spacingHz, HarqAck harqAck)
    {
        int tone = spacingHz == 15_000 ? 2 : 40; // The third that a grant can name.
        var config =
            new Npusch2Config { SpacingHz = spacingHz, FirstTone = tone, Repetitions = 2, CellId = CellId, Rnti = Rnti, Frame = 3, Slot = 2 };
        return (FormattableString.Invariant($"npusch2-{spacingHz / 1e3}khz"), new SignalSpec(config) { HarqAck = harqAck });
    }
}
