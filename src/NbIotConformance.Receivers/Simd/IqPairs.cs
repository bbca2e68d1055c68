using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Receivers.Simd;

/// <summary>Arithmetic on four complex values in a vector, laid out as in a span of <see cref="Iq"/>.</summary>
internal static class IqPairs
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector256<float>> Of(Span<Iq> values) => MemoryMarshal.Cast<Iq, Vector256<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> TimesJ(Vector256<float> values) =>
        Vector256.Shuffle(values, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6)) ^ Vector256.Create(-0f, 0, -0f, 0, -0f, 0, -0f, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Multiply(Vector256<float> left, Vector256<float> right) =>
        Vector256.MultiplyAddEstimate(left, Real(right), TimesJ(left) * Imaginary(right));

    /// <summary>left x conj(right).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> MultiplyByConjugate(Vector256<float> left, Vector256<float> right) =>
        Vector256.MultiplyAddEstimate(left, Real(right), -(TimesJ(left) * Imaginary(right)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Real(Vector256<float> values) => Vector256.Shuffle(values, Vector256.Create(0, 0, 2, 2, 4, 4, 6, 6));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Imaginary(Vector256<float> values) => Vector256.Shuffle(values, Vector256.Create(1, 1, 3, 3, 5, 5, 7, 7));
}
