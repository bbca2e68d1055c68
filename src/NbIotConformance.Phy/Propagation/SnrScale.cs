using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Propagation;

/// <summary>
/// The SNR of TS 36.104 V19.2.0 clause 8.1: signal power at one antenna over the noise in the occupied subcarriers.
/// Noise keeps one level and the signal is scaled, so a noise-only trial says nothing of a case's SNR.
/// </summary>
public static class SnrScale
{
    /// <summary>Per complex sample, white over the whole sample rate.</summary>
    public const double NoisePower = 1;

    /// <summary>The gain that brings a burst of power 1 to this SNR.</summary>
    public static double Amplitude(double snrDb, double occupiedHz, double sampleRateHz) =>
        Math.Sqrt(NoisePower * Decibels.ToPower(snrDb) * occupiedHz / sampleRateHz);
}
