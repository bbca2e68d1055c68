using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Phy.Dsp;

/// <summary><see cref="VectorMath"/> on sixteen floats, bit for bit. The framework has no public type that stands for either width.</summary>
internal static class WideVectorMath
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<float> Log(Vector512<float> value)
    {
        const int BitsOfSqrtHalf = 0x3F3504F3;
        var exponent = (value.AsInt32() - Vector512.Create(BitsOfSqrtHalf)) >> 23;
        var mantissa = (value.AsInt32() - (exponent << 23)).AsSingle();
        var z = (mantissa - Vector512<float>.One) / (mantissa + Vector512<float>.One);
        var z2 = z * z;
        var series = Horner(Horner(Horner(Vector512.Create(2f / 7), z2, 2f / 5), z2, 2f / 3), z2, 2f);
        return Vector512.MultiplyAddEstimate(Vector512.ConvertToSingle(exponent), Vector512.Create(0.69314718f), series * z);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector512<float> Sin, Vector512<float> Cos) SinCosOfQuarterTurns(Vector512<float> x)
    {
        var x2 = x * x;
        var sin =
            Horner(Horner(Horner(Horner(Vector512.Create(1.6044118e-4f), x2, -4.6817541e-3f), x2, 0.07969263f), x2, -0.6459641f), x2, 1.5707963f);
        var cos =
            Horner(Horner(Horner(Horner(Vector512.Create(-2.5202042e-5f), x2, 9.1926027e-4f), x2, -0.02086348f), x2, 0.2536695f), x2, -1.2337006f);
        return (sin * x, Horner(cos, x2, 1f));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Horner(Vector512<float> sum, Vector512<float> x, float coefficient) =>
        Vector512.MultiplyAddEstimate(sum, x, Vector512.Create(coefficient));
}
