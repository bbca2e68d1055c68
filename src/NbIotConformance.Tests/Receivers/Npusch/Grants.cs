namespace NbIotConformance.Tests.Receivers.Npusch;

/// <summary>The fixed reference channels of TS 36.104 V19.2.0 Annex A, in an arbitrary cell.</summary>
internal static class Grants
{
    /// <summary>Two resources over the whole carrier, of which one has the period that does not divide the 1024 frames.</summary>
    public static CellResources BusyCell { get; } =
    [
        new() { Format = NprachFormat.Format1, Subcarriers = 48 },
        new() { Format = NprachFormat.Format1, Repetitions = 2, PeriodMs = 240, StartMs = 16, Subcarriers = 48 },
    ];

    public static Npusch1Config Of(string name, int repetitions = 1)
    {
        var (spacingHz, tones, modulation, bits, units) = name switch
        {
            "A15-1" => (15_000, 1, Modulation.Qpsk, 104, 1),
            "A15-2" => (3750, 1, Modulation.Qpsk, 104, 1),
            "A16-1" => (3750, 1, Modulation.Bpsk, 32, 2),
            "A16-2" => (15_000, 1, Modulation.Bpsk, 32, 2),
            "A16-3" => (15_000, 3, Modulation.Qpsk, 40, 1),
            "A16-4" => (15_000, 6, Modulation.Qpsk, 104, 1),
            "A16-5" => (15_000, 12, Modulation.Qpsk, 136, 1),
            "A16-6" => (15_000, 12, Modulation.Qpsk, 424, 5),
            "A16-7" => (15_000, 12, Modulation.Qam16, 280, 1),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };
        return new()
        {
            SpacingHz = spacingHz,
            Tones = tones,
            FirstTone = tones == 12 ? 0 : 6,
            Modulation = modulation,
            TbsBits = bits,
            ResourceUnits = units,
            Repetitions = repetitions,
            TransportBlocks = name == "A16-6" ? 2 : 1,
            CellId = 66,
            Rnti = 0x1234,
        };
    }

    public static Npusch2Config Ack(int spacingHz, int repetitions) =>
        new() { SpacingHz = spacingHz, Repetitions = repetitions, FirstTone = 3, CellId = 66, Rnti = 0x1234 };
}
