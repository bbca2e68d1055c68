using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Signals;

/// <summary>A configuration key that a case may give as "random", to have it drawn from its allowed values in each trial.</summary>
public sealed record RandomKey(string Name, Func<SignalConfig, RandomStream, SignalConfig> Draw)
{
    public const string Word = "random";

    public static IReadOnlyList<RandomKey> All { get; } =
    [
        new("cellId", (config, random) => config with { CellId = random.Next(504) }),
        new("rnti", (config, random) => (NpuschConfig)config with { Rnti = 1 + random.Next(65_523) }),
        new("frame", (config, random) => (NpuschConfig)config with { Frame = random.Next(1024) }),

        // At 15 kHz a burst starts with a subframe, which is an even slot.
        new("slot", (config, random) => (NpuschConfig)config with { Slot = IsWide(config) ? 2 * random.Next(10) : random.Next(5) }),
        new("firstTone", (config, random) =>
            (NpuschConfig)config with { FirstTone = Tones(config) * random.Next((IsWide(config) ? 12 : 48) / Tones(config)) }),
        new("groupHopping", (config, random) => (Npusch1Config)config with { GroupHopping = random.Next(2) == 1 }),
    ];

    private static bool IsWide(SignalConfig config) => ((NpuschConfig)config).SpacingHz == 15_000;

    private static int Tones(SignalConfig config) => (config as Npusch1Config)?.Tones ?? 1;
}
