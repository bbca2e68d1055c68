using System.Numerics;
using MathNet.Numerics;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Papers.Downlink.Channels;

/// <summary>The statistics of a channel: what a link draws from, or what a method assumes. Paths are independent and have mean power 1.</summary>
/// <param name="Profile">Null if every element fades on its own, and stays the same from subframe to subframe.</param>
/// <param name="DopplerHz">Of the classical spectrum.</param>
internal sealed record ChannelModel(DelayProfile? Profile, double DopplerHz = 0)
{
    public double InTime(double lagS) =>
        Profile is { Fades: true } && DopplerHz > 0 ? SpecialFunctions.BesselJ(0, Math.Tau * DopplerHz * Math.Abs(lagS)) : 1;

    /// <summary>E[h(t + tones) conj(h(t))].</summary>
    public Complex InFrequency(int tones)
    {
        var sum = Profile is null && tones == 0 ? Complex.One : Complex.Zero;
        for (int tap = 0; tap < Profile?.Taps; tap++)
        {
            sum += Profile.Powers[tap] * TapResponse(Profile, tap, tones);
        }

        return sum;
    }

    /// <summary><see cref="InFrequency(int)"/> between every two subcarriers.</summary>
    public Func<int, int, Complex> InFrequency(Carrier carrier)
    {
        int most = carrier.Subcarriers;
        Complex[] byLag = [.. Enumerable.Range(-most, (2 * most) + 1).Select(InFrequency)];
        return (first, second) => byLag[most + carrier.Tone(first) - carrier.Tone(second)];
    }

    /// <summary>The correlation of two elements, the first of which lies some subframes later.</summary>
    public Complex Between(Carrier carrier, Element first, Element second, int subframes = 0) => Profile is null
        ? (first == second ? 1 : 0)
        : InFrequency(carrier.Tone(first.Subcarrier) - carrier.Tone(second.Subcarrier))
            * InTime(carrier.TimeOf(first.Symbol) - carrier.TimeOf(second.Symbol) + (subframes * Carrier.SubframeS));

    /// <summary>What a tap's true delay does to a tone.</summary>
    public static Complex TapResponse(DelayProfile profile, int tap, int tone) =>
        Complex.FromPolarCoordinates(1, -Math.Tau * tone * Carrier.SpacingHz * profile.DelaysUs[tap] * 1e-6);
}
