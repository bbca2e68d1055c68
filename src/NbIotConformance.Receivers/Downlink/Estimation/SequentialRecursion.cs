using System.Diagnostics.CodeAnalysis;
using MathNet.Numerics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Downlink.Estimation;

/// <summary>How a new copy is turned before it is combined: the paper's zeta.</summary>
[Experimental("NBIOT001")]
public enum PhaseCorrection
{
    /// <summary>Zeta is 1, as in the textbook estimator.</summary>
    None,

    /// <summary>The estimated phase is taken as right (equation 27).</summary>
    Full,

    /// <summary>The turned copy is weighted by how sure that phase is (equations 16, 19 and 20).</summary>
    Weighted,
}

/// <summary>Algorithm 1 of "Sequential Channel Estimation in the Presence of Random Phase Noise in NB-IoT Systems" (arXiv:1706.04350).</summary>
/// <remarks>Every R of the recursion shares the eigenvectors of the first, so on them the matrices are lists of numbers, singular or not.</remarks>
/// <param name="basis">Of the first R: the correlation of the channel between the pilots of one copy, at a power of 1.</param>
/// <param name="correction">The choice of zeta.</param>
[Experimental("NBIOT001")]
public sealed class SequentialRecursion(Eigenbasis basis, PhaseCorrection correction)
{
    private const int RatioSteps = 512;

    // I1(x) / I0(x) against x / (x + 2), which maps every x into 0 to 1 and leaves an almost straight line.
    private static readonly float[] Ratios =
    [
        .. Enumerable.Range(0, RatioSteps).Select(step => 2.0 * step / (RatioSteps - step))
            .Select(x => (float)(SpecialFunctions.BesselIScaled(1, x) / SpecialFunctions.BesselIScaled(0, x))),
        1,
        1,
    ];

    private readonly Iq[] estimate = new Iq[basis.Powers.Length], observed = new Iq[basis.Powers.Length];
    private readonly float[] uncertainty = new float[basis.Powers.Length];

    /// <summary>Combines a copy with the earlier ones, or starts anew with it.</summary>
    /// <param name="pilots">Each received pilot over the one that was sent.</param>
    /// <param name="noisePower">In one of them.</param>
    /// <param name="isFirst">The estimate starts at 0 and so holds no phase: the first copy sets the reference.</param>
    public void Add(ReadOnlySpan<Iq> pilots, double noisePower, bool isFirst)
    {
        Observe(pilots);
        for (int i = 0; isFirst && i < estimate.Length; i++)
        {
            (estimate[i], uncertainty[i]) = (default, (float)basis.Powers[i]);
        }

        float precision = (float)(1 / noisePower);
        var zeta = isFirst || correction == PhaseCorrection.None ? new Iq(1, 0) : Zeta(precision);
        for (int i = 0; i < estimate.Length; i++)
        {
            float gain = uncertainty[i] * precision, shrink = 1 / (1 + gain);
            estimate[i] = (estimate[i] + (zeta * observed[i] * gain)) * shrink;
            uncertainty[i] *= shrink;
        }
    }

    /// <summary>Replaces the pilots of a copy by its channel: the estimate so far, at that copy's own phase (equation 26).</summary>
    public void Estimate(Span<Iq> pilots)
    {
        Observe(pilots);
        var turn = correction == PhaseCorrection.None ? new Iq(1, 0) : Direction(IqMath.Correlate(observed, estimate));
        pilots.Clear();
        for (int i = 0; i < estimate.Length; i++)
        {
            IqMath.MultiplyAdd(basis.Shapes[i], estimate[i] * turn, pilots);
        }
    }

    /// <summary>I1(x) / I0(x) for x of 0 or more.</summary>
    internal static float BesselRatio(float x)
    {
        float place = RatioSteps * x / (x + 2);
        return float.Lerp(Ratios[(int)place], Ratios[(int)place + 1], place - (int)place);
    }

    private static Iq Direction(Iq value) => value.Power > 0 ? value * (1 / MathF.Sqrt(value.Power)) : new Iq(1, 0);

    private void Observe(ReadOnlySpan<Iq> pilots)
    {
        for (int i = 0; i < observed.Length; i++)
        {
            observed[i] = IqMath.Correlate(pilots, basis.Shapes[i]);
        }
    }

    private Iq Zeta(float precision)
    {
        Iq match = default;
        for (int i = 0; i < estimate.Length; i++)
        {
            match += observed[i].Conjugate() * estimate[i] * (1 / (1 + (uncertainty[i] * precision)));
        }

        return Direction(match) * (correction == PhaseCorrection.Weighted ? BesselRatio(2 * precision * MathF.Sqrt(match.Power)) : 1);
    }
}
