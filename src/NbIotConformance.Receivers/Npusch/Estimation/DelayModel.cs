using System.Collections.Concurrent;
using MathNet.Numerics.LinearAlgebra;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>
/// How a channel varies across 15 kHz tones, if its power falls exponentially on both sides of a mean delay. Its modes, the eigenvectors
/// of the tones' covariance, fade independently, and all but the first few are weak. A mean delay only turns the tones' phases.
/// </summary>
internal sealed class DelayModel
{
    public const double TurnsPerToneAndUs = 15_000 * 1e-6;

    private static readonly ConcurrentDictionary<(int Tones, double SpreadUs), DelayModel> Models = new();

    private DelayModel(int tones, double spreadUs)
    {
        var covariance = Matrix<double>.Build.Dense(
            tones, tones, (m, n) => 1 / (1 + (Math.Pow(Math.Tau * TurnsPerToneAndUs * spreadUs * (m - n), 2) / 2)));
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        int[] order = [.. Enumerable.Range(0, tones).OrderByDescending(mode => eigen.EigenValues[mode].Real)];
        Powers = [.. order.Select(mode => Math.Max(0, eigen.EigenValues[mode].Real))];
        Shapes = [.. order.Select(mode => eigen.EigenVectors.Column(mode).Select(value => (float)value).ToArray())];
    }

    /// <summary>Of each mode, strongest first. They add up to the number of tones.</summary>
    public double[] Powers { get; }

    /// <summary>Each mode's value on each tone. They are orthonormal.</summary>
    public float[][] Shapes { get; }

    /// <summary>The model with this r.m.s. delay spread.</summary>
    public static DelayModel Of(int tones, double spreadUs) => Models.GetOrAdd((tones, spreadUs), key => new(key.Tones, key.SpreadUs));

    /// <summary>How many modes have at least this power. The first always counts.</summary>
    public int ModesAbove(double power)
    {
        int count = 1;
        while (count < Powers.Length && Powers[count] >= power)
        {
            count++;
        }

        return count;
    }

    public void ToModes(SlotSeries tones, double delayUs, int count, SlotSeries modes)
    {
        modes.Reset(tones.Antennas, count, tones.Slots);
        for (int tone = 0; tone < tones.Rows; tone++)
        {
            var turn = Iq.FromTurns(TurnsPerToneAndUs * delayUs * tone);
            for (int antenna = 0; antenna < tones.Antennas; antenna++)
            {
                for (int mode = 0; mode < count; mode++)
                {
                    IqMath.MultiplyAdd(tones[antenna, tone], turn * Shapes[mode][tone], modes[antenna, mode]);
                }
            }
        }
    }

    public void ToTones(SlotSeries modes, double delayUs, SlotSeries tones)
    {
        tones.Reset(modes.Antennas, Powers.Length, modes.Slots);
        for (int tone = 0; tone < tones.Rows; tone++)
        {
            var turn = Iq.FromTurns(-TurnsPerToneAndUs * delayUs * tone);
            for (int antenna = 0; antenna < tones.Antennas; antenna++)
            {
                for (int mode = 0; mode < modes.Rows; mode++)
                {
                    IqMath.MultiplyAdd(modes[antenna, mode], turn * Shapes[mode][tone], tones[antenna, tone]);
                }
            }
        }
    }
}
