using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Randomness;

/// <summary>White circular Gaussian noise: Box-Muller on eight xoshiro128++ generators side by side.</summary>
/// <remarks>
/// The lane count is part of the stream's definition, so processors differ only by rounding.
/// A 31-bit uniform caps the tail at 6.7 standard deviations.
/// </remarks>
public static class GaussianNoise
{
    private const int Lanes = 8;
    private const int FloatsPerStep = 2 * Lanes;
    private const int StepsPerBlock = 64;

    private static bool HasWideVectors => Vector512.IsHardwareAccelerated;

    /// <summary>Overwrites <paramref name="samples"/> with just what <see cref="Add"/> would make of zeros.</summary>
    public static void Fill(Span<Iq> samples, double power, RandomStream random) => Generate(samples, power, random, add: false, HasWideVectors);

    /// <summary>Adds noise of this mean power per complex sample.</summary>
    public static void Add(Span<Iq> samples, double power, RandomStream random) => Generate(samples, power, random, add: true, HasWideVectors);

    /// <summary>With <paramref name="isWide"/> it takes two steps at once, which gives the same bits.</summary>
    internal static void Generate(Span<Iq> samples, double power, RandomStream random, bool add, bool isWide)
    {
        var values = MemoryMarshal.Cast<Iq, float>(samples);
        var steps = MemoryMarshal.Cast<float, VectorPair>(values);
        Generate(steps, (float)power, random, add, isWide);

        var rest = values[(steps.Length * FloatsPerStep)..];
        if (!rest.IsEmpty)
        {
            Span<float> last = stackalloc float[FloatsPerStep];
            rest.CopyTo(last);
            Generate(MemoryMarshal.Cast<float, VectorPair>(last), (float)power, random, add, isWide: false);
            last[..rest.Length].CopyTo(rest);
        }
    }

    // A processor overlaps the steps of short loops far better than those of one long one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Generate(Span<VectorPair> output, float power, RandomStream random, bool add, bool isWide)
    {
        var state = (Seed(random), Seed(random), Seed(random), Seed(random));
        Span<VectorPair> buffer = stackalloc VectorPair[Math.Min(StepsPerBlock, output.Length)];
        for (int start = 0; start < output.Length; start += StepsPerBlock)
        {
            var block = buffer[..Math.Min(StepsPerBlock, output.Length - start)];
            if (isWide && block.Length % 2 == 0)
            {
                DrawPowersAndAngles(ref state, MemoryMarshal.Cast<VectorPair, WidePair>(block), power);
                WriteSamples(MemoryMarshal.Cast<VectorPair, WidePair>(block), MemoryMarshal.Cast<VectorPair, WidePair>(output[start..]), add);
            }
            else
            {
                DrawPowersAndAngles(ref state, block, power);
                WriteSamples(block, output.Slice(start, block.Length), add);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DrawPowersAndAngles(
        ref (Vector256<uint>, Vector256<uint>, Vector256<uint>, Vector256<uint>) state, Span<VectorPair> block, float power)
    {
        var (s0, s1, s2, s3) = state;
        foreach (ref var step in block)
        {
            var bits = Next(ref s0, ref s1, ref s2, ref s3);
            step.First = (Vector256.ConvertToSingle((bits >>> 1).AsInt32()) + Vector256.Create(0.5f)) * (1f / (1L << 31));
            step.Second = Next(ref s0, ref s1, ref s2, ref s3).AsSingle();
        }

        state = (s0, s1, s2, s3);
        var scale = Vector256.Create(power);
        foreach (ref var step in block)
        {
            step.First = Vector256.Abs(VectorMath.Log(step.First) * scale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void WriteSamples(ReadOnlySpan<VectorPair> block, Span<VectorPair> output, bool add)
    {
        for (int i = 0; i < block.Length; i++)
        {
            // The angle covers a half circle, and one more bit mirrors it.
            var radius = Vector256.Sqrt(block[i].First);
            var bits = block[i].Second.AsInt32();
            var (sin, cos) = VectorMath.SinCosOfQuarterTurns(Vector256.ConvertToSingle(bits) * (1f / (1L << 31)));
            ref var samples = ref output[i];
            Vector256<float> first = default, second = default;
            if (add)
            {
                (first, second) = (samples.First, samples.Second);
            }

            samples.First = first + ((radius * cos) ^ (bits << 31).AsSingle());
            samples.Second = second + (radius * sin);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DrawPowersAndAngles(
        ref (Vector256<uint>, Vector256<uint>, Vector256<uint>, Vector256<uint>) state, Span<WidePair> block, float power)
    {
        var (s0, s1, s2, s3) = state;
        var scale = Vector512.Create(power);
        foreach (ref var steps in block)
        {
            Vector256<uint> firstBits = Next(ref s0, ref s1, ref s2, ref s3), firstAngle = Next(ref s0, ref s1, ref s2, ref s3);
            var bits = Vector512.Create(firstBits, Next(ref s0, ref s1, ref s2, ref s3));
            var uniform = (Vector512.ConvertToSingle((bits >>> 1).AsInt32()) + Vector512.Create(0.5f)) * (1f / (1L << 31));
            steps.First = Vector512.Abs(WideVectorMath.Log(uniform) * scale);
            steps.Second = Vector512.Create(firstAngle, Next(ref s0, ref s1, ref s2, ref s3)).AsSingle();
        }

        state = (s0, s1, s2, s3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void WriteSamples(ReadOnlySpan<WidePair> block, Span<WidePair> output, bool add)
    {
        for (int i = 0; i < block.Length; i++)
        {
            var radius = Vector512.Sqrt(block[i].First);
            var bits = block[i].Second.AsInt32();
            var (sin, cos) = WideVectorMath.SinCosOfQuarterTurns(Vector512.ConvertToSingle(bits) * (1f / (1L << 31)));
            Vector512<float> cosines = (radius * cos) ^ (bits << 31).AsSingle(), sines = radius * sin, first = default, second = default;
            ref var samples = ref output[i];
            if (add)
            {
                (first, second) = (samples.First, samples.Second);
            }

            samples.First = first + cosines.WithUpper(sines.GetLower());
            samples.Second = second + sines.WithLower(cosines.GetUpper());
        }
    }

    private static Vector256<uint> Seed(RandomStream random) =>
        Vector256.Create(random.NextBits(), random.NextBits(), random.NextBits(), random.NextBits()).AsUInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<uint> Next(ref Vector256<uint> s0, ref Vector256<uint> s1, ref Vector256<uint> s2, ref Vector256<uint> s3)
    {
        var sum = s0 + s3;
        var result = RotateLeft(sum, 7) + s0;
        var shifted = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = RotateLeft(s3, 11);
        return result;
    }

    // Each step of a generator waits for this, so one instruction in place of two in a row matters.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<uint> RotateLeft(Vector256<uint> values, [ConstantExpected] byte bits) =>
        Avx512F.VL.IsSupported ? Avx512F.VL.RotateLeft(values, bits) : (values << bits) | (values >>> (32 - bits));

    private struct VectorPair
    {
        public Vector256<float> First;
        public Vector256<float> Second;
    }

    private struct WidePair
    {
        public Vector512<float> First;
        public Vector512<float> Second;
    }
}
