using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NbIotConformance;

/// <summary>A complex baseband sample: two 32-bit floats, laid out as in a cf32 file.</summary>
/// <param name="I">The in-phase (real) part.</param>
/// <param name="Q">The quadrature (imaginary) part.</param>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct Iq(float I, float Q)
{
    /// <summary>The squared magnitude.</summary>
    public float Power => (I * I) + (Q * Q);

    /// <summary>The complex conjugate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Iq Conjugate() => new(I, -Q);

    /// <summary>The unit phasor exp(j 2 pi <paramref name="turns"/>). Whole turns cost no precision.</summary>
    public static Iq FromTurns(double turns)
    {
        var (sin, cos) = MathF.SinCos((float)(Math.Tau * (turns - Math.Round(turns))));
        return new(cos, sin);
    }

    /// <summary>Adds two samples.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Iq operator +(Iq left, Iq right) => new(left.I + right.I, left.Q + right.Q);

    /// <summary>Subtracts one sample from another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Iq operator -(Iq left, Iq right) => new(left.I - right.I, left.Q - right.Q);

    /// <summary>Negates a sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Iq operator -(Iq value) => new(-value.I, -value.Q);

    /// <summary>Multiplies two samples as complex numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Iq operator *(Iq left, Iq right) =>
        new((left.I * right.I) - (left.Q * right.Q), (left.I * right.Q) + (left.Q * right.I));

    /// <summary>Scales a sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Iq operator *(Iq value, float scale) => new(value.I * scale, value.Q * scale);

    /// <summary>Widens to double precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator Complex(Iq value) => new(value.I, value.Q);

    /// <summary>Rounds to single precision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static explicit operator Iq(Complex value) => new((float)value.Real, (float)value.Imaginary);

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"({I}, {Q})");
}
