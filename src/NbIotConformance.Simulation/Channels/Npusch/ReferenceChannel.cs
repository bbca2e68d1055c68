namespace NbIotConformance.Simulation.Channels.Npusch;

/// <summary>A fixed reference channel of TS 36.104 V19.2.0 Annex A. The key `frc` names one in place of its keys.</summary>
internal sealed record ReferenceChannel(
    string Name, int SpacingHz, int Tones, Modulation Modulation, int TbsBits, int ResourceUnits, int TransportBlocks = 1)
{
    public static IReadOnlyList<ReferenceChannel> All { get; } =
    [
        // Table A.14-1
        new("A14-1", 15_000, 1, Modulation.Bpsk, 32, 2),
        new("A14-2", 3_750, 1, Modulation.Bpsk, 32, 2),

        // Table A.15-1
        new("A15-1", 15_000, 1, Modulation.Qpsk, 104, 1),
        new("A15-2", 3_750, 1, Modulation.Qpsk, 104, 1),

        // Table A.16.1-1
        new("A16-1", 3_750, 1, Modulation.Bpsk, 32, 2),
        new("A16-2", 15_000, 1, Modulation.Bpsk, 32, 2),
        new("A16-3", 15_000, 3, Modulation.Qpsk, 40, 1),
        new("A16-4", 15_000, 6, Modulation.Qpsk, 104, 1),
        new("A16-5", 15_000, 12, Modulation.Qpsk, 136, 1),
        new("A16-6", 15_000, 12, Modulation.Qpsk, 424, 5, TransportBlocks: 2),

        // Table A.16.1-2
        new("A16-7", 15_000, 12, Modulation.Qam16, 280, 1),
    ];
}
