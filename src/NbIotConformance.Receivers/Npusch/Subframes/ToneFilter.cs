using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Receivers.Npusch.Subframes;

/// <summary>The taps that an estimator takes the channel to have. Their powers sum to 1.</summary>
[Experimental("NBIOT001")]
public sealed record TapModel(double[] DelaysUs, double[] Powers)
{
    /// <summary>Equally strong taps, one sample apart at 1.92 MHz.</summary>
    public static TapModel Even(int taps) =>
        new([.. Enumerable.Range(0, taps).Select(tap => tap * 1e6 / SampleRates.StandardHz)], [.. Enumerable.Repeat(1.0 / taps, taps)]);

    public static TapModel Of(DelayProfile profile) => new(profile.DelaysUs, profile.Powers);
}

/// <summary>
/// The matrix F (F^H F + r / L)^-1 F^H that turns raw pilots into channel gains, where F holds each tap's gain on each tone, L the taps'
/// powers, and r is a regularisation. It is built from the singular vectors of F sqrt(L), so no near-singular matrix is ever inverted.
/// </summary>
internal sealed class ToneFilter
{
    private readonly int tones;
    private readonly double[] strengths;
    private readonly Iq[][] directions;
    private readonly Iq[] columns;

    public ToneFilter(TapModel model, int tones, int spacingHz)
    {
        var steering = Matrix<Complex>.Build.Dense(tones, model.Powers.Length, (tone, tap) =>
            Complex.FromPolarCoordinates(Math.Sqrt(model.Powers[tap]), -Math.Tau * tone * spacingHz * model.DelaysUs[tap] * 1e-6));
        var parts = steering.Svd();
        this.tones = tones;
        strengths = [.. parts.S.Select(value => value.Real * value.Real)];
        directions = [.. parts.U.EnumerateColumns().Take(strengths.Length).Select(column => column.Select(value => (Iq)value).ToArray())];
        columns = new Iq[tones * tones];
    }

    /// <summary>Sets r. At 0 the filter projects on all that the taps can make, as the pseudo-inverse does.</summary>
    public void Regularise(double regularisation)
    {
        Array.Clear(columns);
        for (int i = 0; i < strengths.Length; i++)
        {
            float weight = regularisation == 0 ? 1 : (float)(strengths[i] / (strengths[i] + regularisation));
            for (int tone = 0; tone < tones; tone++)
            {
                IqMath.MultiplyAdd(directions[i], directions[i][tone].Conjugate() * weight, columns.AsSpan(tone * tones, tones));
            }
        }
    }

    public void Apply(ReadOnlySpan<Iq> raw, Span<Iq> gains)
    {
        gains.Clear();
        for (int tone = 0; tone < tones; tone++)
        {
            IqMath.MultiplyAdd(columns.AsSpan(tone * tones, tones), raw[tone], gains);
        }
    }
}
