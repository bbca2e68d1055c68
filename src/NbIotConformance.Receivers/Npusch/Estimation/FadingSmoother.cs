using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>
/// A Kalman smoother along the slots of a burst. Fading is modelled as a damped oscillator driven by noise, whose spectrum is close to
/// the classical one. Unlike a fixed filter it is right at the burst's ends, across pauses and for uneven weights, at any length.
/// </summary>
/// <remarks>The backward pass is the state smoother of Durbin and Koopman, which inverts no matrix.</remarks>
internal sealed class FadingSmoother
{
    private const double Damping = 0.3;

    // The oscillator's frequency over the greatest Doppler shift, which makes their r.m.s. bandwidths about equal.
    private const double ResonancePerDoppler = 0.75;

    private ScratchBuffer<Step> steps;
    private ScratchBuffer<(Vector128<double> Predicted, Vector128<double> Surprise)> history;
    private ScratchBuffer<Transition> transitions;
    private int slots;

    /// <summary>Sets the model, and returns the part of the log-likelihood that each row loses whatever it holds.</summary>
    /// <param name="observations">Gives the slots' times and weights.</param>
    /// <param name="dopplerHz">The greatest Doppler shift.</param>
    /// <param name="power">The mean power of the fading, over that of the noise at weight 1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Prepare(Observations observations, double dopplerHz, double power)
    {
        ref readonly var layout = ref observations.Layout;
        slots = layout.Slots;
        var ways = transitions.Take(slots);
        ways[0] = Transition.Over(observations.SlotS, dopplerHz);
        int pauses = 0, nextPause = layout.NextPause(0);

        // The state is the gain and its rate of change. Without observations its covariance is power x I; k is what they take off that.
        var weights = observations.Weights;
        var plan = steps.Take(slots);
        double k00 = 0, k01 = 0, k11 = 0, logDeterminant = 0, product = 1;
        for (int slot = 0; slot < plan.Length; slot++)
        {
            double p00 = power - k00, p01 = -k01, growth = 1 + (p00 * weights[slot]), precision = weights[slot] / growth;
            int way = 0;
            if (slot + 1 == nextPause && nextPause < slots)
            {
                double acrossS = (double)(layout.SlotStartTs(nextPause) - layout.SlotStartTs(slot)) / BasicTime.TsPerSecond;
                way = ++pauses;
                ways[way] = Transition.Over(acrossS, dopplerHz);
                nextPause = layout.NextPause(nextPause);
            }

            plan[slot] = new(p00, p01, precision, way);
            (k00, k01, k11) = (k00 + (p00 * p00 * precision), k01 + (p00 * p01 * precision), k11 + (p01 * p01 * precision));
            ref readonly var a = ref ways[way];
            double t00 = (a.A00 * k00) + (a.A01 * k01), t01 = (a.A00 * k01) + (a.A01 * k11);
            double t10 = (a.A10 * k00) + (a.A11 * k01), t11 = (a.A10 * k01) + (a.A11 * k11);
            (k00, k01, k11) = ((t00 * a.A00) + (t01 * a.A01), (t00 * a.A10) + (t01 * a.A11), (t10 * a.A10) + (t11 * a.A11));
            product *= growth;
            if (product > 1e100)
            {
                (logDeterminant, product) = (logDeterminant + Math.Log(product), 1);
            }
        }

        return logDeterminant + Math.Log(product);
    }

    /// <summary>Filters a row, and returns the energy that the model leaves unexplained: the rest of the log-likelihood that it loses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Filter(ReadOnlySpan<Iq> row)
    {
        var plan = steps.Take(slots);
        var past = history.Take(slots);
        var ways = transitions.Take(slots);
        Vector128<double> gain = default, rate = default, unexplained = default;
        for (int slot = 0; slot < plan.Length; slot++)
        {
            var (p00, p01, precision, way) = plan[slot];
            var error = Vector128.Create(row[slot].I, (double)row[slot].Q) - gain;
            past[slot] = (gain, error * precision);
            unexplained += error * error * precision;
            (gain, rate) = (gain + (error * (p00 * precision)), rate + (error * (p01 * precision)));
            ref readonly var a = ref ways[way];
            (gain, rate) = ((gain * a.A00) + (rate * a.A01), (gain * a.A10) + (rate * a.A11));
        }

        return Vector128.Sum(unexplained);
    }

    /// <summary>Replaces each slot of a row by its expected gain, given the whole row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Smooth(Span<Iq> row)
    {
        Filter(row);
        var plan = steps.Take(slots);
        var past = history.Take(slots);
        var ways = transitions.Take(slots);
        Vector128<double> r0 = default, r1 = default;
        for (int slot = plan.Length - 1; slot >= 0; slot--)
        {
            var (p00, p01, precision, way) = plan[slot];
            ref readonly var a = ref ways[way];
            (r0, r1) = ((r0 * a.A00) + (r1 * a.A10), (r0 * a.A01) + (r1 * a.A11));
            r0 += past[slot].Surprise - (r0 * (p00 * precision)) - (r1 * (p01 * precision));
            var gain = past[slot].Predicted + (r0 * p00) + (r1 * p01);
            row[slot] = new((float)gain[0], (float)gain[1]);
        }
    }

    // The first row of the predicted covariance, and 1 over the variance of the prediction's error.
    // Way is the transition to the next slot: 0 without a pause, and otherwise the number of the pause.
    private readonly record struct Step(double P00, double P01, double Precision, int Way);

    private readonly record struct Transition(double A00, double A01, double A10, double A11)
    {
        public static Transition Over(double seconds, double dopplerHz)
        {
            double angle = Math.Tau * ResonancePerDoppler * dopplerHz * seconds, ring = Math.Sqrt(1 - (Damping * Damping));
            double decay = Math.Exp(-Damping * angle);
            double sin = decay * Math.Sin(ring * angle) / ring, cos = decay * Math.Cos(ring * angle);
            return new(cos + (Damping * sin), sin, -sin, cos - (Damping * sin));
        }
    }
}
