using MathNet.Numerics;

namespace NbIotConformance.Phy.Dsp;

/// <summary>Low-pass filters by Kaiser's window method, for attenuations over 50 dB.</summary>
public static class KaiserLowPass
{
    /// <summary>The taps of a filter of gain 1 that reaches <paramref name="reach"/> samples either way from its middle tap.</summary>
    /// <param name="cutoff">Where the gain is one half, in cycles per sample.</param>
    /// <param name="attenuationDb">In the stop band.</param>
    /// <param name="reach">At least <see cref="Reach"/>.</param>
    public static double[] Taps(double cutoff, double attenuationDb, int reach)
    {
        double beta = 0.1102 * (attenuationDb - 8.7);
        double Window(double place) => SpecialFunctions.BesselI0(beta * Math.Sqrt(1 - (place * place))) / SpecialFunctions.BesselI0(beta);
        return [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(n => 2 * cutoff * Trig.Sinc(2 * cutoff * n) * Window((double)n / reach))];
    }

    /// <summary>Half the length that a filter needs for a transition of this width, in cycles per sample.</summary>
    public static int Reach(double transition, double attenuationDb) => (int)Math.Ceiling((attenuationDb - 7.95) / (14.36 * transition) / 2);
}
