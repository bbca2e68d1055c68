using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Npusch;

/// <summary>The choices made where the standard leaves one open for NPUSCH.</summary>
internal static class NpuschReadings
{
    public static Reading SatelliteAck { get; } = new(
        "Satellite format 2",
        "At 3.75 kHz TS 36.108 prints 4 repetitions and a segment of 256 ms. Its rows run with the 16 repetitions and 128 ms of TS 36.181, "
        + "which fit the tabled offset.");

    public static Reading Harq { get; } = new(
        "HARQ",
        "A block is sent with redundancy versions 0, 2, 0, 2. Each transmission starts 20 ms after the previous one ends, "
        + "and the fading is continuous across them.");

    public static Reading TwoBlocks { get; } = new(
        "Two transport blocks",
        "They are interleaved, and retransmitted together until each is delivered or lost. A block already delivered is not counted as sent again. "
        + "The pilot sequence is counted separately for each block.");

    /// <summary>Null unless the case makes the choices of the built-in rows.</summary>
    public static Reading? OfIdentity(Scenario scenario) =>
        scenario.Signal is { Config: NpuschConfig { CellId: 0, Rnti: 1 } config, RandomKeys: [] } && scenario.Blocker is null
        && config.FirstTone == (config is Npusch2Config { SpacingHz: 3750 } ? 38 : 0)
        && scenario.Propagation is { DelayUs.IsZero: true, FrequencyOffsetHz.IsZero: true }
            ? new(
                "NPUSCH cell, RNTI and subcarrier",
                "The standard does not give them. Its rows run here with cell 0, RNTI 1, the lowest subcarriers that a grant can name, "
                + "and no timing or frequency offset.")
            : null;
}
