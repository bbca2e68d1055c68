using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Receivers.Simd;

/// <summary>Eight complex values with their parts apart, one for each of eight hypotheses.</summary>
internal readonly record struct IqVector(Vector256<float> I, Vector256<float> Q)
{
    public const int Lanes = 8;

    public Vector256<float> Power => Vector256.MultiplyAddEstimate(I, I, Q * Q);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IqVector operator +(IqVector left, IqVector right) => new(left.I + right.I, left.Q + right.Q);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IqVector operator -(IqVector left, IqVector right) => new(left.I - right.I, left.Q - right.Q);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IqVector operator *(IqVector left, IqVector right) => new(
        Vector256.MultiplyAddEstimate(left.I, right.I, -(left.Q * right.Q)), Vector256.MultiplyAddEstimate(left.I, right.Q, left.Q * right.I));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IqVector operator *(IqVector left, in Iq right) => left * new IqVector(Vector256.Create(right.I), Vector256.Create(right.Q));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IqVector operator *(IqVector left, float right) => new(left.I * right, left.Q * right);

    /// <summary>The unit phasors of <paramref name="turns"/>(0) to <paramref name="turns"/>(7).</summary>
    public static IqVector FromTurns(Func<int, double> turns)
    {
        Span<float> real = stackalloc float[Lanes], imaginary = stackalloc float[Lanes];
        for (int lane = 0; lane < Lanes; lane++)
        {
            (real[lane], imaginary[lane]) = Iq.FromTurns(turns(lane));
        }

        return new(Vector256.Create<float>(real), Vector256.Create<float>(imaginary));
    }

    /// <summary>This plus <paramref name="values"/> times <paramref name="gain"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqVector Add(in IqVector values, Iq gain)
    {
        Vector256<float> i = Vector256.Create(gain.I), q = Vector256.Create(gain.Q);
        return new(
            I + Vector256.MultiplyAddEstimate(values.I, i, -(values.Q * q)),
            Q + Vector256.MultiplyAddEstimate(values.I, q, values.Q * i));
    }

    /// <summary>This plus <paramref name="values"/> times real <paramref name="weights"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqVector Add(IqVector values, Vector256<float> weights) =>
        new(Vector256.MultiplyAddEstimate(values.I, weights, I), Vector256.MultiplyAddEstimate(values.Q, weights, Q));

    /// <summary>This plus j times <paramref name="values"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqVector PlusJ(IqVector values) => new(I - values.Q, Q + values.I);

    /// <summary>This minus j times <paramref name="values"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqVector MinusJ(IqVector values) => new(I + values.Q, Q - values.I);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddPowerTo(ref Vector256<float> energy) => energy = Vector256.MultiplyAddEstimate(I, I, Vector256.MultiplyAddEstimate(Q, Q, energy));
}
