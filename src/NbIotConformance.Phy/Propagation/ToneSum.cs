using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Propagation;

/// <summary>The inner loops of <see cref="Synthesizer"/>: a weighted sum of tones over a short run of samples.</summary>
/// <remarks>
/// The sum rounds exactly as one call of <see cref="IqMath.MultiplyAdd"/> for each tone would: fused for whole vectors, and unfused for the
/// last few samples. That rounding is part of a trial's samples, so it must not change.
/// </remarks>
internal static class ToneSum
{
    /// <summary>How many samples are read, and not used, past the end of the last tone.</summary>
    public const int Overrun = PerVector - 1;

    private const int PerVector = 4, PerWideVector = 8, WideRun = 4 * PerWideVector;

    /// <summary>gains = amplitudes x (withArrived - withGone), tone by tone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Weigh(ReadOnlySpan<Iq> amplitudes, ReadOnlySpan<Iq> withArrived, ReadOnlySpan<Iq> withGone, Span<Iq> gains)
    {
        int m = 0;
        for (; m + PerVector <= gains.Length; m += PerVector)
        {
            var channel = Load(withArrived[m..]) - Load(withGone[m..]);
            var real = Vector256.Shuffle(channel, Vector256.Create(0, 0, 2, 2, 4, 4, 6, 6));
            var imaginary = Signed(Vector256.Shuffle(channel, Vector256.Create(1, 1, 3, 3, 5, 5, 7, 7)));
            var amplitude = Load(amplitudes[m..]);
            ((amplitude * real) + (Swap(amplitude) * imaginary)).StoreUnsafe(ref Unsafe.As<Iq, float>(ref gains[m]));
        }

        for (; m < gains.Length; m++)
        {
            gains[m] = amplitudes[m] * (withArrived[m] - withGone[m]);
        }
    }

    /// <summary>run[n] += the sum over m of gains[m] x tones[m x stride + n].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<Iq> tones, int stride, ReadOnlySpan<Iq> gains, Span<Iq> run)
    {
        ref var table = ref MemoryMarshal.GetReference(tones[..(((gains.Length - 1) * stride) + run.Length + Overrun)]);
        var sums = MemoryMarshal.Cast<Iq, Vector256<float>>(run);
        int i = Vector512.IsHardwareAccelerated && run.Length >= WideRun ? AddWide(ref table, stride, gains, run) / PerVector : 0;
        for (; i + 4 <= sums.Length; i += 4)
        {
            Vector256<float> a = sums[i], b = sums[i + 1], c = sums[i + 2], d = sums[i + 3];
            nint at = i * PerVector;
            foreach (ref readonly var gain in gains)
            {
                Vector256<float> real = Vector256.Create(gain.I), imaginary = Signed(Vector256.Create(gain.Q));
                a = Fused(Load(ref table, at), real, imaginary, a);
                b = Fused(Load(ref table, at + PerVector), real, imaginary, b);
                c = Fused(Load(ref table, at + (2 * PerVector)), real, imaginary, c);
                d = Fused(Load(ref table, at + (3 * PerVector)), real, imaginary, d);
                at += stride;
            }

            (sums[i], sums[i + 1], sums[i + 2], sums[i + 3]) = (a, b, c, d);
        }

        for (; i < sums.Length; i++)
        {
            var sum = sums[i];
            nint at = i * PerVector;
            foreach (ref readonly var gain in gains)
            {
                sum = Fused(Load(ref table, at), Vector256.Create(gain.I), Signed(Vector256.Create(gain.Q)), sum);
                at += stride;
            }

            sums[i] = sum;
        }

        var rest = run[(i * PerVector)..];
        if (!rest.IsEmpty)
        {
            AddRest(ref Unsafe.Add(ref table, i * PerVector), stride, gains, rest);
        }
    }

    // The same on vectors of twice the width, which the long runs of a high rate fill. It returns the samples that are done.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int AddWide(ref Iq table, int stride, ReadOnlySpan<Iq> gains, Span<Iq> run)
    {
        var sums = MemoryMarshal.Cast<Iq, Vector512<float>>(run);
        var signs = Vector512.Create(Signed(Vector256<float>.Zero));
        int i = 0;
        for (; i + 4 <= sums.Length; i += 4)
        {
            Vector512<float> a = sums[i], b = sums[i + 1], c = sums[i + 2], d = sums[i + 3];
            nint at = i * PerWideVector;
            foreach (ref readonly var gain in gains)
            {
                Vector512<float> real = Vector512.Create(gain.I), imaginary = Vector512.Create(gain.Q) ^ signs;
                a = Fused(ref table, at, real, imaginary, a);
                b = Fused(ref table, at + PerWideVector, real, imaginary, b);
                c = Fused(ref table, at + (2 * PerWideVector), real, imaginary, c);
                d = Fused(ref table, at + (3 * PerWideVector), real, imaginary, d);
                at += stride;
            }

            (sums[i], sums[i + 1], sums[i + 2], sums[i + 3]) = (a, b, c, d);
        }

        return i * PerWideVector;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Fused(ref Iq table, nint index, Vector512<float> real, Vector512<float> imaginary, Vector512<float> sum)
    {
        var tone = Vector512.LoadUnsafe(ref Unsafe.As<Iq, float>(ref Unsafe.Add(ref table, index)));
        var swapped = Vector512.Shuffle(tone, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14));
        return Vector512.MultiplyAddEstimate(swapped, imaginary, Vector512.MultiplyAddEstimate(tone, real, sum));
    }

    // One to three samples, each moved as a whole.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRest(ref Iq table, int stride, ReadOnlySpan<Iq> gains, Span<Iq> rest)
    {
        var samples = MemoryMarshal.Cast<Iq, double>(rest);
        var sum = Vector256.Create(samples[0], samples[samples.Length / 2], samples[^1], 0).AsSingle();
        nint at = 0;
        foreach (ref readonly var gain in gains)
        {
            var tone = Load(ref table, at);
            sum += (tone * gain.I) + (Swap(tone) * Signed(Vector256.Create(gain.Q)));
            at += stride;
        }

        samples[0] = sum.AsDouble()[0];
        if (samples.Length > 1)
        {
            samples[1] = sum.AsDouble()[1];
        }

        if (samples.Length > 2)
        {
            samples[2] = sum.AsDouble()[2];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Fused(Vector256<float> tone, Vector256<float> real, Vector256<float> imaginary, Vector256<float> sum) =>
        Vector256.MultiplyAddEstimate(Swap(tone), imaginary, Vector256.MultiplyAddEstimate(tone, real, sum));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Load(ReadOnlySpan<Iq> samples) => Load(ref MemoryMarshal.GetReference(samples[..PerVector]), 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Load(ref Iq first, nint index) =>
        Vector256.LoadUnsafe(ref Unsafe.As<Iq, float>(ref Unsafe.Add(ref first, index)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Signed(Vector256<float> pairs) => pairs ^ Vector256.Create(-0f, 0, -0f, 0, -0f, 0, -0f, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Swap(Vector256<float> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
}
