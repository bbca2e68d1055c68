using MathNet.Numerics;

namespace NbIotConformance.Phy.Shaping;

/// <summary>A raised-cosine transmit filter or its square root. The standard has none; devices may add one.</summary>
/// <param name="IsRoot">True for the root-raised cosine.</param>
/// <param name="RollOff">The excess bandwidth, above 0 and at most 1.</param>
public sealed record PulseShape(bool IsRoot, double RollOff)
{
    // Both pulses are 0 / 0 at single points. Stepping this far aside changes them by less than a float resolves.
    private const double Aside = 1e-7;

    /// <summary>The gain at a frequency in cycles per symbol. It is 1 at 0 Hz.</summary>
    public double Gain(double frequency)
    {
        double root = Math.Cos(Math.PI / 2 * Math.Clamp((Math.Abs(frequency) - ((1 - RollOff) / 2)) / RollOff, 0, 1));
        return IsRoot ? root : root * root;
    }

    /// <summary>The gains of an allocation's tones and of those by which it is extended, equally on both sides.</summary>
    public float[] ToneGains(int tones)
    {
        var gains = new float[tones + (2 * ExtraTones(tones))];
        FillToneGains(tones, gains);
        return gains;
    }

    /// <summary>The impulse response at a time in symbols: the inverse transform of <see cref="Gain"/>.</summary>
    public double Pulse(double time)
    {
        double edge = (IsRoot ? 4 : 2) * RollOff * time;
        if (Math.Abs(1 - (edge * edge)) < Aside / 100)
        {
            return Pulse(time + Aside);
        }

        double top = IsRoot
            ? ((1 - RollOff) * Trig.Sinc((1 - RollOff) * time)) + (4 * RollOff / Math.PI * Math.Cos(Math.PI * (1 + RollOff) * time))
            : Trig.Sinc(time) * Math.Cos(Math.PI * RollOff * time);
        return top / (1 - (edge * edge));
    }

    public override string ToString() => FormattableString.Invariant($"{(IsRoot ? "RRC" : "RC")} {RollOff}");

    internal int ExtraTones(int tones) => (int)Math.Round(RollOff * tones / 2);

    internal void FillToneGains(int tones, Span<float> gains)
    {
        for (int m = 0; m < gains.Length; m++)
        {
            gains[m] = (float)Gain((m - ((gains.Length - 1) / 2.0)) / tones);
        }
    }
}
