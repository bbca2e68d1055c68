using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Downlink.Estimation;

/// <summary>Eight models of a fading gain, one in each lane, with a Kalman filter and smoother along the subframes. The noise has power 1.</summary>
/// <remarks>
/// Fading is a damped oscillator driven by noise, whose spectrum is close to the classical one. Its state is the gain and its rate of change,
/// and moves as x' = A x + w. Without observations its covariance is power x I, so that of w is power x (I - A A^T).
/// The backward pass is the state smoother of Durbin and Koopman, which inverts no matrix.
/// </remarks>
internal sealed class FadingModels
{
    private const double Damping = 0.3;

    // The oscillator's frequency over the greatest Doppler shift, which makes their r.m.s. bandwidths about equal.
    private const double ResonancePerDoppler = 0.75;

    // A product of this many innovation variances fits a float, which spares most of the logarithms.
    private const int StepsPerLogarithm = 4;

    private readonly Vector256<float> a00, a01, a11, q00, q01, q11, radiansPerMs;
    private ScratchBuffer<Step> steps;

    /// <param name="dopplersHz">The greatest Doppler shift in each lane.</param>
    public FadingModels(IReadOnlyList<double> dopplersHz)
    {
        double[] angles = [.. dopplersHz.Select(hz => Math.Tau * ResonancePerDoppler * hz * 1e-3)];
        var transitions = Array.ConvertAll(angles, TransitionOver);
        Vector256<float> Each(Func<(double A00, double A01, double A11), double> value) =>
            Vector256.Create(Array.ConvertAll(transitions, a => (float)value(a)));

        // A10 is -A01.
        (a00, a01, a11) = (Each(a => a.A00), Each(a => a.A01), Each(a => a.A11));
        q00 = Each(a => 1 - (a.A00 * a.A00) - (a.A01 * a.A01));
        q01 = Each(a => a.A01 * (a.A00 - a.A11));
        q11 = Each(a => 1 - (a.A01 * a.A01) - (a.A11 * a.A11));
        radiansPerMs = Vector256.Create(Array.ConvertAll(angles, angle => (float)angle));
    }

    /// <summary>How well each model, at its own power, explains one lane of the observations. It is a log-likelihood, up to a constant.</summary>
    public Vector256<float> LogLikelihood(ReadOnlySpan<IqVector> observed, ReadOnlySpan<bool> present, int lane, Vector256<float> powers) =>
        Filter(observed, present, Vector256.Create(lane), powers, history: []);

    /// <summary>Replaces each lane of each subframe by its expected gain, given all of that lane, and writes its change in a millisecond.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Smooth(Span<IqVector> observed, ReadOnlySpan<bool> present, Vector256<float> powers, Span<IqVector> slopes)
    {
        var history = steps.Take(observed.Length);
        Filter(observed, present, Vector256<int>.Indices, powers, history);
        IqVector r0 = default, r1 = default;
        for (int i = history.Length - 1; i >= 0; i--)
        {
            ref readonly var step = ref history[i];
            (r0, r1) = (Scaled(r0, a00).Add(r1, -a01), Scaled(r0, a01).Add(r1, a11));
            r0 = r0.Add(step.Error.Add(r0, -step.P00).Add(r1, -step.P01), step.Precision);
            observed[i] = step.Gain.Add(r0, step.P00).Add(r1, step.P01);
            slopes[i] = Scaled(step.Rate.Add(r0, step.P01).Add(r1, step.P11), radiansPerMs);
        }
    }

    private static (double A00, double A01, double A11) TransitionOver(double angle)
    {
        double ring = Math.Sqrt(1 - (Damping * Damping)), decay = Math.Exp(-Damping * angle);
        double sin = decay * Math.Sin(ring * angle) / ring, cos = decay * Math.Cos(ring * angle);
        return (cos + (Damping * sin), sin, cos - (Damping * sin));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static IqVector Scaled(IqVector values, Vector256<float> weights) => new(values.I * weights, values.Q * weights);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<float> Filter(
        ReadOnlySpan<IqVector> observed, ReadOnlySpan<bool> present, Vector256<int> lanes, Vector256<float> powers, Span<Step> history)
    {
        IqVector gain = default, rate = default;
        Vector256<float> p00 = powers, p01 = default, p11 = powers, lost = default, variances = Vector256<float>.One;
        for (int i = 0, updates = 0; i < observed.Length; i++)
        {
            var error = new IqVector(Vector256.ShuffleNative(observed[i].I, lanes), Vector256.ShuffleNative(observed[i].Q, lanes)) - gain;
            var variance = Vector256<float>.One + p00;
            var precision = present[i] ? Vector256<float>.One / variance : default;
            if (!history.IsEmpty)
            {
                history[i] = new(gain, rate, error, p00, p01, p11, precision);
            }

            if (present[i])
            {
                lost += error.Power * precision;
                variances *= variance;
                if (++updates % StepsPerLogarithm == 0)
                {
                    (lost, variances) = (lost + Vector256.Log(variances), Vector256<float>.One);
                }

                (p00, p01, p11) = (p00 * precision, p01 * precision, p11 - (p01 * p01 * precision));
                (gain, rate) = (gain.Add(error, p00), rate.Add(error, p01));
            }

            (gain, rate) = (Scaled(gain, a00).Add(rate, a01), Scaled(rate, a11).Add(gain, -a01));
            Vector256<float> t00 = (a00 * p00) + (a01 * p01), t01 = (a00 * p01) + (a01 * p11);
            Vector256<float> t10 = (a11 * p01) - (a01 * p00), t11 = (a11 * p11) - (a01 * p01);
            p00 = (t00 * a00) + (t01 * a01) + (powers * q00);
            p01 = (t01 * a11) - (t00 * a01) + (powers * q01);
            p11 = (t11 * a11) - (t10 * a01) + (powers * q11);
        }

        return -(lost + Vector256.Log(variances));
    }

    // The prediction for one subframe with its covariance, its error, and 1 over that error's variance.
    private readonly record struct Step(
        IqVector Gain, IqVector Rate, IqVector Error, Vector256<float> P00, Vector256<float> P01, Vector256<float> P11, Vector256<float> Precision);
}
