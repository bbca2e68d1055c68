using MathNet.Numerics;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Papers.Downlink.Sequential;

/// <summary>How a new copy is turned before it is combined: the paper's zeta.</summary>
internal enum PhaseCorrection
{
    /// <summary>Zeta is 1, as in the textbook estimator.</summary>
    None,

    /// <summary>The estimated phase is taken as right (equation 27).</summary>
    Full,

    /// <summary>The turned copy is weighted by how sure that phase is (equations 16, 19 and 20).</summary>
    Weighted,
}

/// <summary>
/// Algorithm 1 of "Sequential Channel Estimation in the Presence of Random Phase Noise in NB-IoT Systems" (arXiv:1706.04350).
/// It estimates the channel of the latest copy, on the pilots only.
/// </summary>
/// <remarks>Every R of the recursion shares the eigenvectors of the first, so on them the matrices are lists of numbers, singular or not.</remarks>
internal sealed class SequentialMmse : IGridEstimator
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

    private readonly Element[] pilots;
    private readonly PhaseCorrection correction;
    private readonly Eigenbasis basis;
    private readonly Iq[] estimate, observed, onPilots;
    private readonly float[] uncertainty;

    /// <param name="carrier">With one port.</param>
    /// <param name="assumed">Gives the first R.</param>
    /// <param name="correction">The choice of zeta.</param>
    public SequentialMmse(Carrier carrier, ChannelModel assumed, PhaseCorrection correction)
    {
        (pilots, this.correction) = (carrier.Pilots[0], correction);
        basis = new Eigenbasis(pilots.Length, (row, column) => assumed.Between(carrier, pilots[row], pilots[column]));
        (estimate, observed, onPilots, uncertainty) = (new Iq[pilots.Length], new Iq[pilots.Length], new Iq[pilots.Length], new float[pilots.Length]);
    }

    /// <summary>I1(x) / I0(x) for x of 0 or more.</summary>
    public static float BesselRatio(float x)
    {
        float place = RatioSteps * x / (x + 2);
        return float.Lerp(Ratios[(int)place], Ratios[(int)place + 1], place - (int)place);
    }

    public void Estimate(Reception reception, Grid channel)
    {
        Observe(reception);
        float precision = (float)(1 / reception.NoisePower);

        // The estimate starts at 0 and so holds no phase: the first copy sets the reference.
        var zeta = reception.Copy == 0 || correction == PhaseCorrection.None ? new Iq(1, 0) : Zeta(precision);
        for (int i = 0; i < estimate.Length; i++)
        {
            float gain = uncertainty[i] * precision, shrink = 1 / (1 + gain);
            estimate[i] = (estimate[i] + (zeta * observed[i] * gain)) * shrink;
            uncertainty[i] *= shrink;
        }

        // Equation 26 gives the phase of this copy.
        var turn = correction == PhaseCorrection.None ? new Iq(1, 0) : Direction(IqMath.Correlate(observed, estimate));
        onPilots.AsSpan().Clear();
        for (int i = 0; i < estimate.Length; i++)
        {
            IqMath.MultiplyAdd(basis.Shapes[i], estimate[i] * turn, onPilots);
        }

        for (int i = 0; i < pilots.Length; i++)
        {
            channel[0, pilots[i]] = onPilots[i];
        }
    }

    private static Iq Direction(Iq value) => value.Power > 0 ? value * (1 / MathF.Sqrt(value.Power)) : new Iq(1, 0);

    private void Observe(Reception reception)
    {
        for (int i = 0; i < pilots.Length; i++)
        {
            onPilots[i] = reception.OnPilot(0, 0, pilots[i]);
        }

        for (int i = 0; i < pilots.Length; i++)
        {
            observed[i] = IqMath.Correlate(onPilots, basis.Shapes[i]);
            if (reception.Copy == 0)
            {
                (estimate[i], uncertainty[i]) = (default, (float)basis.Powers[i]);
            }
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
