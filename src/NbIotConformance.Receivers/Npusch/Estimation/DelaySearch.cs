using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>Chooses the delay spread and the mean delay that make a burst's tones most likely.</summary>
internal sealed class DelaySearch
{
    private const int MostTones = 12;
    private const double StepUs = 0.25;
    private const int StepsEachWay = 48;
    private const int Delays = (2 * StepsEachWay) + 1;

    // Timing advance keeps most bursts within a step or two of 0.52 us; the prior's long tails let a clear signal lie further out.
    private const double UsualDelayUs = 2.5;

    private static readonly (double SpreadUs, double LogPrior)[] Spreads = [(0.25, 0), (1, 0), (2.5, -1.5)];

    private static readonly float[] LogPriors =
        [.. Enumerable.Range(0, Delays).Select(step => (float)(-2.5 * Math.Log(1 + Math.Pow(DelayUs(step) / UsualDelayUs, 2))))];

    private static readonly Iq[] Steering =
    [
        .. Enumerable.Range(0, Delays * MostTones)
            .Select(cell => Iq.FromTurns(-DelayModel.TurnsPerToneAndUs * DelayUs(cell / MostTones) * (cell % MostTones))),
    ];

    private readonly Iq[] covariance = new Iq[MostTones * MostTones];
    private readonly Iq[] lags = new Iq[MostTones];
    private readonly float[] scores = new float[Delays];

    /// <param name="tones">Observations without their frequency offset.</param>
    /// <param name="weights">Of each slot.</param>
    /// <param name="coherentSlots">How long the channel stays the same.</param>
    /// <param name="snr">In one element.</param>
    public (DelayModel Model, double DelayUs) Find(SlotSeries tones, ReadOnlySpan<float> weights, int coherentSlots, double snr)
    {
        var best = (Model: DelayModel.Of(tones.Rows, Spreads[0].SpreadUs), DelayUs: 0.0);
        if (tones.Rows == 1)
        {
            return best;
        }

        int looks = Accumulate(tones, weights, coherentSlots);
        double snrOfLook = snr * TensorPrimitives.Sum(weights) * tones.Antennas / looks;
        double highest = double.NegativeInfinity;
        foreach (var (spreadUs, logPrior) in Spreads)
        {
            var model = DelayModel.Of(tones.Rows, spreadUs);
            double cost = looks * FoldIntoLags(model, snrOfLook);
            for (int step = 0; step < Delays; step++)
            {
                scores[step] = IqMath.Correlate(lags, Steering.AsSpan(step * MostTones)).I + LogPriors[step];
            }

            // Spreads are compared over all delays, or the narrowest would win by fitting its delay to the noise.
            int peak = TensorPrimitives.IndexOfMax(scores);
            double score = logPrior - cost + scores[peak];
            TensorPrimitives.Subtract(scores, scores[peak], scores);
            TensorPrimitives.Max(scores, -30, scores);
            TensorPrimitives.Exp(scores, scores);
            score += Math.Log(TensorPrimitives.Sum(scores));
            if (score > highest)
            {
                (highest, best) = (score, (model, DelayUs(peak)));
            }
        }

        return best;
    }

    private static double DelayUs(int step) => (step - StepsEachWay) * StepUs;

    // The tones' covariance, summed over antennas and coherent runs. Returns the number of terms.
    private int Accumulate(SlotSeries tones, ReadOnlySpan<float> weights, int coherentSlots)
    {
        Array.Clear(covariance);
        Span<Iq> sums = stackalloc Iq[tones.Rows];
        int looks = 0;
        for (int antenna = 0; antenna < tones.Antennas; antenna++)
        {
            for (int start = 0; start < tones.Slots; start += coherentSlots, looks++)
            {
                for (int tone = 0; tone < sums.Length; tone++)
                {
                    sums[tone] = SlotSeries.CoherentSum(tones[antenna, tone], weights, start, coherentSlots);
                }

                for (int tone = 0; tone < sums.Length; tone++)
                {
                    IqMath.MultiplyAdd(sums, sums[tone].Conjugate(), covariance.AsSpan(tone * MostTones));
                }
            }
        }

        return looks;
    }

    // The log-likelihood is the Wiener-weighted energy in the modes less a log-determinant, which this returns.
    // That energy is a sum over the distances between tones, each turned by the delay.
    private double FoldIntoLags(DelayModel model, double snrOfLook)
    {
        Array.Clear(lags);
        double logDeterminant = 0;
        for (int mode = 0, modes = model.ModesAbove(0.02 / snrOfLook); mode < modes; mode++)
        {
            double snr = snrOfLook * model.Powers[mode];
            logDeterminant += Math.Log(1 + snr);
            float[] shape = model.Shapes[mode];
            for (int low = 0; low < shape.Length; low++)
            {
                float gain = (float)(2 * snr / (1 + snr)) * shape[low];
                for (int high = low; high < shape.Length; high++)
                {
                    lags[high - low] += covariance[(low * MostTones) + high] * (gain * shape[high]);
                }
            }
        }

        lags[0] *= 0.5f;
        return logDeterminant;
    }
}
