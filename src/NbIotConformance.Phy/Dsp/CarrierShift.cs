using MathNet.Numerics;

namespace NbIotConformance.Phy.Dsp;

/// <summary>One continuous mixer on a sample clock, with phase 0 at sample 0.</summary>
public sealed class CarrierShift(double offsetHz, int sampleRateHz)
{
    private readonly Mixer mixer = new(offsetHz / sampleRateHz);

    // Counting within the mixer's period gives the very same values wherever on a timeline a burst lies.
    private readonly long periodSamples = double.IsInteger(offsetHz)
        ? sampleRateHz / Euclid.GreatestCommonDivisor((long)offsetHz, sampleRateHz)
        : long.MaxValue;

    public void Apply(Span<Iq> samples, long firstSample) => mixer.Shift(samples, firstSample % periodSamples);

    /// <summary>Fills <paramref name="part"/> with just what the whole track becomes from sample <paramref name="from"/> on.</summary>
    public void Apply(ReadOnlySpan<Iq> track, long firstSample, int from, Span<Iq> part) =>
        mixer.Shift(track, firstSample % periodSamples, from, part);
}
