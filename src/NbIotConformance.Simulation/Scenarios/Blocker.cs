using NbIotConformance.Phy.Blocking;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Simulation.Scenarios;

/// <summary>The case key `blocker`: a strong interferer beside the carrier, as in the selectivity rows of clause 7.</summary>
/// <param name="OffsetHz">From the wanted carrier's centre to its own.</param>
/// <param name="LevelDbm">Its power at each antenna.</param>
/// <param name="NoiseDbm">The noise in 180 kHz.</param>
public sealed record Blocker(double OffsetHz, double LevelDbm, double NoiseDbm)
{
    public const string Key = "blocker";

    /// <summary>The lowest rate whose samples hold it.</summary>
    public int LowestRateHz { get; } = SampleRates.All.First(rateHz => Math.Abs(OffsetHz) <= BlockerGenerator.FurthestOffsetHz(rateHz));

    /// <summary>Its power over that of the noise in 180 kHz.</summary>
    public double OverNoiseDb => LevelDbm - NoiseDbm;

    /// <summary>
    /// The highest level at which its leakage onto the carrier is still 10 dB under the noise, or 20 dB under a wanted signal of this SNR.
    /// Above it, a test would measure the generator.
    /// </summary>
    public double HighestLevelDbm(double snrDb) => HighestLevelDbm(snrDb, BlockerGenerator.LeakageRatioDb);

    /// <summary>The same for anything else that it puts on the carrier, <paramref name="belowDb"/> under its own level.</summary>
    public double HighestLevelDbm(double snrDb, double belowDb) => NoiseDbm + belowDb + Math.Max(-10, snrDb - 20);

    /// <summary>The level of a wanted signal of this SNR and bandwidth.</summary>
    public double WantedDbm(double snrDb, int occupiedHz) => NoiseDbm + snrDb + Decibels.FromPower((double)occupiedHz / NbIotCarrier.WidthHz);

    /// <summary>Whether samples at this rate hold it, where the wanted carrier lies this far from their centre.</summary>
    public bool Fits(int sampleRateHz, double carrierOffsetHz = 0) =>
        sampleRateHz >= BlockerGenerator.LowestRateHz && Math.Abs(OffsetHz + carrierOffsetHz) <= BlockerGenerator.FurthestOffsetHz(sampleRateHz);

    /// <summary>Why a rate below <see cref="LowestRateHz"/> will not do.</summary>
    public string WhyNotAt(int sampleRateHz) =>
        $"The interferer at {Numbers.Show(OffsetHz / 1e3)} kHz lies outside the band that {sampleRateHz} Hz samples: "
        + $"it needs {LowestRateHz} Hz or more.";

    public string Describe() =>
        $"interferer of {Numbers.Show(LevelDbm)} dBm at {(OffsetHz > 0 ? "+" : "")}{Numbers.Show(OffsetHz / 1e3)} kHz, "
        + $"sampled at {Numbers.Show(LowestRateHz / 1e6)} MHz or more";
}
