using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Phy.Dsp;

/// <summary>
/// Elementary functions on eight floats, good to a few parts in a million. They skip the special cases and the
/// double-precision steps of the framework's versions, which are several times slower in the noise and fading loops.
/// </summary>
internal static class VectorMath
{
    /// <summary>The natural logarithm of positive, normal numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Log(Vector256<float> value)
    {
        // With value = m 2^e and m within sqrt(2) of 1, log m = 2 atanh((m - 1) / (m + 1)).
        const int BitsOfSqrtHalf = 0x3F3504F3;
        var exponent = (value.AsInt32() - Vector256.Create(BitsOfSqrtHalf)) >> 23;
        var mantissa = (value.AsInt32() - (exponent << 23)).AsSingle();
        var z = (mantissa - Vector256<float>.One) / (mantissa + Vector256<float>.One);
        var z2 = z * z;
        var series = Horner(Horner(Horner(Vector256.Create(2f / 7), z2, 2f / 5), z2, 2f / 3), z2, 2f);
        return Vector256.MultiplyAddEstimate(Vector256.ConvertToSingle(exponent), Vector256.Create(0.69314718f), series * z);
    }

    /// <summary>Sine and cosine of x pi/2, for x from -1 to 1, by their Taylor series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<float> Sin, Vector256<float> Cos) SinCosOfQuarterTurns(Vector256<float> x)
    {
        var x2 = x * x;
        var sin =
            Horner(Horner(Horner(Horner(Vector256.Create(1.6044118e-4f), x2, -4.6817541e-3f), x2, 0.07969263f), x2, -0.6459641f), x2, 1.5707963f);
        var cos =
            Horner(Horner(Horner(Horner(Vector256.Create(-2.5202042e-5f), x2, 9.1926027e-4f), x2, -0.02086348f), x2, 0.2536695f), x2, -1.2337006f);
        return (sin * x, Horner(cos, x2, 1f));
    }

    /// <summary>Sine and cosine of any number of turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector256<float> Sin, Vector256<float> Cos) SinCosOfTurns(Vector256<float> turns)
    {
        var halfTurns = Vector256.Round(turns + turns);
        var (sin, cos) = SinCosOfQuarterTurns((turns * 4f) - (halfTurns + halfTurns));
        var sign = (Vector256.ConvertToInt32Native(halfTurns) << 31).AsSingle();
        return (sin ^ sign, cos ^ sign);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Horner(Vector256<float> sum, Vector256<float> x, float coefficient) =>
        Vector256.MultiplyAddEstimate(sum, x, Vector256.Create(coefficient));
}
