using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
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

    /// <summary>Overwrites <paramref name="samples"/> with noise of this mean power per complex sample.</summary>
    public static void Fill(Span<Iq> samples, double power, RandomStream random) => Generate(samples, power, random, add: false);

    /// <summary>Adds noise of this mean power per complex sample.</summary>
    public static void Add(Span<Iq> samples, double power, RandomStream random) => Generate(samples, power, random, add: true);

    private static void Generate(Span<Iq> samples, double power, RandomStream random, bool add)
    {
        var values = MemoryMarshal.Cast<Iq, float>(samples);
        var vectors = MemoryMarshal.Cast<float, Vector256<float>>(values[..(values.Length / FloatsPerStep * FloatsPerStep)]);
        Generate(vectors, (float)power, random, add);

        var rest = values[(vectors.Length * Lanes)..];
        if (!rest.IsEmpty)
        {
            Span<float> last = stackalloc float[FloatsPerStep];
            rest.CopyTo(last);
            Generate(MemoryMarshal.Cast<float, Vector256<float>>(last), (float)power, random, add);
            last[..rest.Length].CopyTo(rest);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Generate(Span<Vector256<float>> output, float power, RandomStream random, bool add)
    {
        Vector256<uint> s0 = Seed(random), s1 = Seed(random), s2 = Seed(random), s3 = Seed(random);
        for (int i = 0; i < output.Length - 1; i += 2)
        {
            var uniform = (Vector256.ConvertToSingle((Next(ref s0, ref s1, ref s2, ref s3) >>> 1).AsInt32()) + Vector256.Create(0.5f))
                * (1f / (1L << 31));
            var radius = Vector256.Sqrt(Vector256.Abs(VectorMath.Log(uniform) * power));

            // The angle covers a half circle, and one more bit mirrors it.
            var bits = Next(ref s0, ref s1, ref s2, ref s3);
            var (sin, cos) = VectorMath.SinCosOfQuarterTurns(Vector256.ConvertToSingle(bits.AsInt32()) * (1f / (1L << 31)));
            var first = (radius * cos) ^ (bits << 31).AsSingle();
            var second = radius * sin;
            output[i] = add ? output[i] + first : first;
            output[i + 1] = add ? output[i + 1] + second : second;
        }
    }

    private static Vector256<uint> Seed(RandomStream random) =>
        Vector256.Create(random.NextBits(), random.NextBits(), random.NextBits(), random.NextBits()).AsUInt32();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<uint> Next(ref Vector256<uint> s0, ref Vector256<uint> s1, ref Vector256<uint> s2, ref Vector256<uint> s3)
    {
        var sum = s0 + s3;
        var result = ((sum << 7) | (sum >>> 25)) + s0;
        var shifted = s1 << 9;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = (s3 << 11) | (s3 >>> 21);
        return result;
    }
}
