using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.Channels;

/// <summary>What a free-running oscillator does to OFDM symbols, on average (Wang, Jalloul and Gomaa, section II and appendix A).</summary>
/// <param name="Carrier">The grid and its sample rate.</param>
/// <param name="BetaHz">The one-sided 3 dB bandwidth: the phase takes steps of variance 4 pi beta Ts.</param>
internal sealed record WienerPhase(Carrier Carrier, double BetaHz)
{
    /// <summary>The share of the received power that leaves its subcarrier. For small beta it is 2 pi beta Ts N / 3.</summary>
    public double InterferenceShare => Math.Max(0, 1 - Leakage(0));

    /// <summary>E[a_l conj(a_m)] of the common phase errors of two symbols. Unlike the paper's sum, it counts the prefixes between them.</summary>
    public double CommonCorrelation(int first, int second) => OverLags(_ => 1, Carrier.StartOf(first) - Carrier.StartOf(second));

    /// <summary>The mean share of a subcarrier's power that lands this many tones away.</summary>
    public double Leakage(int tones) => OverLags(lag => Math.Cos(Math.Tau * tones * lag / Carrier.FftSize), 0);

    // The carrier's correlation, averaged over every pair of samples from two windows that start an offset apart.
    private double OverLags(Func<int, double> weight, int offset)
    {
        int size = Carrier.FftSize;
        double decay = Math.Tau * BetaHz / Carrier.SampleRateHz;
        return Enumerable.Range(1 - size, (2 * size) - 1).Sum(lag => (size - Math.Abs(lag)) * weight(lag) * Math.Exp(-decay * Math.Abs(offset + lag)))
            / (size * size);
    }
}
