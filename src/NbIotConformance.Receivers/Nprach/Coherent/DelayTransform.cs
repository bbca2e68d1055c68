using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The delays that <see cref="CoarseSearch"/> tries, and the transform from a hop band's subcarriers to them.</summary>
/// <remarks>
/// With x(p) the sum of the groups sent at place p of the band, a delay has the energy | sum over p of x(p) exp(j 2 pi p spacing delay) |^2.
/// </remarks>
/// <param name="delays">How many there are.</param>
/// <param name="rangeS">What they cover, from <see cref="Occasion.EarliestS"/>.</param>
internal abstract class DelayTransform(int delays, double rangeS)
{
    public int Delays { get; } = delays;

    /// <summary>The delay that the caller must have undone in the sums.</summary>
    public abstract double OriginS { get; }

    /// <summary>The fastest transform for this hop band.</summary>
    public static DelayTransform For(Occasion occasion, double rangeS) =>
        occasion.Format.HopBand == DelayFft.Places && occasion.DelaysWrap ? new DelayFft(occasion) : new DelayMatrix(occasion, rangeS);

    public double DelayS(double index) => Occasion.EarliestS + ((index + 0.5) * rangeS / Delays);

    /// <summary>Adds to the energy of each delay, from the sum at each place. Each lane is another frequency offset.</summary>
    public abstract void AddEnergies(ReadOnlySpan<IqVector> sums, Span<Vector256<float>> energies);
}
