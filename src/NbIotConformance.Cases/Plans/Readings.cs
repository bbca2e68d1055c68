using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Plans;

/// <summary>The choices made where the standard leaves one open. A report lists those that its cases relied on.</summary>
public static class Readings
{
    /// <summary>Starts the note on a case whose trials hold a wrong carrier offset.</summary>
    public const string Mistuned = "The trials were made from a mistuned capture.";

    public static Reading Statistics { get; } = new(
        "Statistics",
        "The requirement sets no trial counts or confidence. A pass needs 95 % confidence and a fail 99.9 %. "
            + "The test is sequential, and its confidence bounds stay valid however often they are evaluated.");

    public static Reading Snr { get; } = new(
        "SNR",
        "Signal power at one antenna while the burst is on, over the noise in the occupied subcarriers rather than in the 180 kHz carrier.");

    public static Reading Throughput { get; } = new(
        "Throughput",
        "Blocks delivered divided by transmissions sent, where one transmission includes its repetitions. "
        + "A block is delivered if its payload is right and its CRC is reported good. "
        + "If a wrong payload is reported with a good CRC, the block is lost.");

    public static Reading RunningChannel { get; } = new(
        "Running channel",
        "Blocks follow one another on a continuous fading channel. A trial counts a fixed number of transmissions on one realisation of it, "
            + "after a few that are not counted.");

    public static Reading FreshFades { get; } = new(
        "Fading per block",
        "Each block starts on an independent realisation of the fading, as in release 0.1.0. "
            + "In slow fading this is up to 2 dB stricter than the standard.");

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
        + "outermost on the interferer's side. The wanted levels of a test specification build on the sensitivity of its core specification.");

    public static Reading NoiseFigure(double noiseFigureDb) => new(
        "Noise figure",
        "Reference sensitivity is an absolute level. "
        + $"Its SNR here follows from thermal noise of -174 dBm/Hz and an assumed noise figure of {Numbers.Show(noiseFigureDb)} dB.");
}
