using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Phy.Dsp;

/// <summary>Vector arithmetic on runs of complex samples. The first argument sets the length.</summary>
public static class IqMath
{
    private const int PerVector = 4;

    /// <summary>The samples as I, Q, I, Q, ..., for <see cref="TensorPrimitives"/>.</summary>
    public static Span<float> Floats(Span<Iq> samples) => MemoryMarshal.Cast<Iq, float>(samples);

    public static ReadOnlySpan<float> Floats(ReadOnlySpan<Iq> samples) => MemoryMarshal.Cast<Iq, float>(samples);

    /// <summary>The sum of the squared magnitudes.</summary>
    public static double Energy(ReadOnlySpan<Iq> samples)
    {
        // Short runs keep the single-precision sum from losing small terms.
        const int Run = 4096;
        double energy = 0;
        for (int start = 0; start < samples.Length; start += Run)
        {
            energy += TensorPrimitives.SumOfSquares(Floats(samples.Slice(start, Math.Min(Run, samples.Length - start))));
        }

        return energy;
    }

    public static void Scale(Span<Iq> samples, float gain) => TensorPrimitives.Multiply(Floats(samples), gain, Floats(samples));

    /// <summary>sum += gain x samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void MultiplyAdd(ReadOnlySpan<Iq> samples, Iq gain, Span<Iq> sum)
    {
        var input = Vectors(samples);
        var output = MemoryMarshal.Cast<Iq, Vector256<float>>(sum)[..input.Length];
        var real = Vector256.Create(gain.I);
        var imaginary = Vector256.Create(gain.Q) * Vector256.Create(-1f, 1, -1, 1, -1, 1, -1, 1);
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = Vector256.MultiplyAddEstimate(Swap(input[i]), imaginary, Vector256.MultiplyAddEstimate(input[i], real, output[i]));
        }

        for (int n = input.Length * PerVector; n < samples.Length; n++)
        {
            sum[n] += samples[n] * gain;
        }
    }

    /// <summary>product = left x right, sample by sample. The product may replace either.</summary>
    public static void Multiply(ReadOnlySpan<Iq> left, ReadOnlySpan<Iq> right, Span<Iq> product)
    {
        var a = Vectors(left);
        var b = Vectors(right)[..a.Length];
        var output = MemoryMarshal.Cast<Iq, Vector256<float>>(product)[..a.Length];
        for (int i = 0; i < a.Length; i++)
        {
            var real = Vector256.Shuffle(b[i], Vector256.Create(0, 0, 2, 2, 4, 4, 6, 6));
            var imaginary = Vector256.Shuffle(b[i], Vector256.Create(1, 1, 3, 3, 5, 5, 7, 7)) * Vector256.Create(-1f, 1, -1, 1, -1, 1, -1, 1);
            output[i] = Vector256.MultiplyAddEstimate(Swap(a[i]), imaginary, a[i] * real);
        }

        for (int n = a.Length * PerVector; n < left.Length; n++)
        {
            product[n] = left[n] * right[n];
        }
    }

    /// <summary>The sum of samples x conj(reference).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Iq Correlate(ReadOnlySpan<Iq> samples, ReadOnlySpan<Iq> reference)
    {
        var a = Vectors(samples);
        var b = Vectors(reference)[..a.Length];
        Vector256<float> straight = default, crossed = default;
        for (int i = 0; i < a.Length; i++)
        {
            straight = Vector256.MultiplyAddEstimate(a[i], b[i], straight);
            crossed = Vector256.MultiplyAddEstimate(Swap(a[i]), b[i], crossed);
        }

        var sum = new Iq(Vector256.Sum(straight), Vector256.Sum(crossed * Vector256.Create(1f, -1, 1, -1, 1, -1, 1, -1)));
        for (int n = a.Length * PerVector; n < samples.Length; n++)
        {
            sum += samples[n] * reference[n].Conjugate();
        }

        return sum;
    }

    /// <summary>Writes exp(j 2 pi (startTurns + n turnsPerSample)).</summary>
    public static void FillTone(Span<Iq> tone, double turnsPerSample, double startTurns = 0)
    {
        var phasor = Complex.FromPolarCoordinates(1, Math.Tau * (startTurns % 1));
        var step = Complex.FromPolarCoordinates(1, Math.Tau * (turnsPerSample % 1));
        foreach (ref var sample in tone)
        {
            sample = (Iq)phasor;
            phasor *= step;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector256<float>> Vectors(ReadOnlySpan<Iq> samples) => MemoryMarshal.Cast<Iq, Vector256<float>>(samples);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Swap(Vector256<float> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
}
