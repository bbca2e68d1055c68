using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Plans;

/// <summary>The choices made where the standard leaves one open. A report lists those that its cases relied on.</summary>
public static class Readings
{
    /// <summary>Starts the note on a case whose trials hold a wrong carrier offset.</summary>
    public const string Mistuned = "The trials were made from a mistuned capture.";

    public static Reading Statistics { get; } = new(
        "Statistics",
        "TS 36.141 sets no trial counts or confidence for these tests. A pass needs 95 % confidence and a fail 99.9 %. "
            + "The test is sequential, and its confidence bounds stay valid however often they are evaluated.");

    public static Reading Snr { get; } = new(
        "SNR",
        "Signal power at one antenna while the burst is on, over the noise in the occupied subcarriers rather than in the 180 kHz carrier.");

    public static Reading NprachDelay { get; } = new(
        "NPRACH delay",
        "TS 36.104 names no delay. Each trial draws one uniformly from 0 to the cyclic prefix, "
        + "or to one symbol less twice the timing tolerance if that is shorter.");

    public static Reading StrongestTap { get; } =
        new("Strongest tap", "Three ETU taps tie for strongest. Timing is judged against the earliest, at 200 ns.");

    public static Reading NprachScoring { get; } = new(
        "NPRACH scoring",
        "A false alarm is any detection on any preamble of the resource in a noise-only trial. "
        + "Reporting a preamble that was not sent makes the trial a miss, even if the right one is also reported.");

    public static Reading ClockError { get; } = new(
        "Timing with a clock error",
        "The delay changes during the preamble, so timing is judged against its mean over the symbol groups: the delay at the preamble's middle.");

    public static Reading TddPlacement { get; } = new(
        "TDD preambles",
        "Each run of contiguous symbol groups starts at the earliest subframe boundary from which it fits in the uplink, beginning with subframe 2.");

    public static Reading Throughput { get; } = new(
        "Throughput",
        "Blocks delivered divided by transmissions sent, where one transmission includes its repetitions. "
        + "A block is delivered if its payload is right and its CRC is reported good. "
        + "If a wrong payload is reported with a good CRC, the block is lost.");

    public static Reading Harq { get; } = new(
        "HARQ",
        "A block is sent with redundancy versions 0, 2, 0, 2. Each transmission starts 20 ms after the previous one ends, "
        + "and the fading is continuous across them.");

    public static Reading RunningChannel { get; } = new(
        "Running channel",
        "Blocks follow one another on a continuous fading channel. A trial counts a fixed number of transmissions on one realisation of it, "
            + "after a few that are not counted.");

    public static Reading FreshFades { get; } = new(
        "Fading per block",
        "Each block starts on an independent realisation of the fading, as in release 0.1.0. "
            + "In slow fading this is up to 2 dB stricter than the standard.");

    public static Reading TwoBlocks { get; } = new(
        "Two transport blocks",
        "They are interleaved, and retransmitted together until each is delivered or lost. A block already delivered is not counted as sent again. "
        + "The pilot sequence is counted separately for each block.");

    public static Reading DynamicRange { get; } = new(
        "Dynamic range",
        "The interfering noise is spread evenly over the channel bandwidth, and the receiver's own noise is left out. "
        + "Only the resulting SNR is tested, not the level.");

    public static Reading BlockerWaveform { get; } = new(
        "Interferer",
        "It is one resource block of SC-FDMA with uncoded random QPSK and the pilot of group 0, sent without a pause, where the tables name "
        + "NB-IoT (pi/4 QPSK, which cannot fill 180 kHz) or E-UTRA. It is filtered so that what reaches the carrier is at least 10 dB "
        + "under the noise, and its timing is drawn over a slot for each transmission.");

    public static Reading BlockerPlace { get; } = new(
        "Selectivity rows",
        "Offsets count from an edge 200 kHz from the carrier's centre, a figure that TS 36.108 has in brackets. The wanted tone is the "
        + "outermost on the interferer's side. The wanted levels of TS 36.141 and TS 36.181 build on the sensitivity of TS 36.104 and TS 36.108.");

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

    public static Reading NoiseFigure(double noiseFigureDb) => new(
        "Noise figure",
        "Reference sensitivity is an absolute level. "
        + $"Its SNR here follows from thermal noise of -174 dBm/Hz and an assumed noise figure of {Numbers.Show(noiseFigureDb)} dB.");
}
