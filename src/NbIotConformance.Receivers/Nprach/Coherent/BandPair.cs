using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>Eight delays in each of two neighbouring bands, the lower band first: one register with AVX-512, and two without.</summary>
internal interface IBandPair<TSelf>
    where TSelf : struct, IBandPair<TSelf>
{
    static abstract TSelf All(float value);

    /// <summary>Spreads <paramref name="lower"/> over the lower band, and the float that follows it over the upper.</summary>
    static abstract TSelf Spread(ref float lower);

    /// <summary>left x right + sum.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf sum);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);
}

internal readonly struct WideBandPair(Vector512<float> lanes) : IBandPair<WideBandPair>
{
    private readonly Vector512<float> lanes = lanes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideBandPair All(float value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideBandPair Spread(ref float lower) => new(Vector512.Shuffle(
        Vector512.CreateScalarUnsafe(Unsafe.As<float, double>(ref lower)).AsSingle(),
        Vector512.Create(0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideBandPair MultiplyAdd(WideBandPair left, WideBandPair right, WideBandPair sum) =>
        new(Vector512.MultiplyAddEstimate(left.lanes, right.lanes, sum.lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideBandPair operator +(WideBandPair left, WideBandPair right) => new(left.lanes + right.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideBandPair operator -(WideBandPair left, WideBandPair right) => new(left.lanes - right.lanes);
}

internal readonly struct SplitBandPair(Vector256<float> lower, Vector256<float> upper) : IBandPair<SplitBandPair>
{
    private readonly Vector256<float> lower = lower;
    private readonly Vector256<float> upper = upper;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SplitBandPair All(float value) => new(Vector256.Create(value), Vector256.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SplitBandPair Spread(ref float lower) => new(Vector256.Create(lower), Vector256.Create(Unsafe.Add(ref lower, 1)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SplitBandPair MultiplyAdd(SplitBandPair left, SplitBandPair right, SplitBandPair sum) =>
        new(Vector256.MultiplyAddEstimate(left.lower, right.lower, sum.lower), Vector256.MultiplyAddEstimate(left.upper, right.upper, sum.upper));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SplitBandPair operator +(SplitBandPair left, SplitBandPair right) => new(left.lower + right.lower, left.upper + right.upper);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static SplitBandPair operator -(SplitBandPair left, SplitBandPair right) => new(left.lower - right.lower, left.upper - right.upper);
}
