using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <summary>X[k]: the squared 256-point Fourier transform of the vector v, summed over antennas, with its interpolated peak.</summary>
/// <remarks>Most of v is zero and only the bins of possible delays matter, so the transform is pruned to just those terms.</remarks>
internal sealed class DelaySpectrum
{
    private const int Points = 256;

    private readonly Occasion occasion;
    private readonly int firstBin;
    private readonly int bins;
    private readonly IqVector[] kernel;
    private readonly IqVector[] transform;
    private readonly Vector256<float>[] powers;

    public DelaySpectrum(Occasion occasion, int longestHop)
    {
        this.occasion = occasion;
        firstBin = (int)Math.Round(Occasion.EarliestS / occasion.SymbolS * Points);
        bins = Math.Min(Points, (int)Math.Round(occasion.LatestS / occasion.SymbolS * Points) - firstBin + 1);

        // One more bin on each side serves the interpolation.
        int vectors = (bins + 2 + IqVector.Lanes - 1) / IqVector.Lanes;
        kernel = [.. from hop in Enumerable.Range(-longestHop, (2 * longestHop) + 1)
                     from vector in Enumerable.Range(0, vectors)
                     select IqVector.FromTurns(lane => -hop * (firstBin - 1.0 + (vector * IqVector.Lanes) + lane) / Points)];
        transform = new IqVector[vectors];
        powers = new Vector256<float>[vectors];
    }

    public void Clear() => Array.Clear(powers);

    /// <summary>Adds one antenna.</summary>
    public void Add(ReadOnlySpan<Iq> byHop)
    {
        var sums = transform.AsSpan();
        sums.Clear();
        for (int hop = 0; hop < byHop.Length; hop++)
        {
            var value = byHop[hop];
            var row = kernel.AsSpan(hop * sums.Length, value.Power > 0 ? sums.Length : 0);
            for (int i = 0; i < row.Length; i++)
            {
                sums[i] = sums[i].Add(row[i], value);
            }
        }

        for (int i = 0; i < sums.Length; i++)
        {
            powers[i] += sums[i].Power;
        }
    }

    /// <summary>X_max, and the delay at the top of a parabola through it and its neighbours.</summary>
    public (double Power, double DelayS) Peak()
    {
        var spectrum = MemoryMarshal.Cast<Vector256<float>, float>(powers.AsSpan());
        int bin = 1 + TensorPrimitives.IndexOfMax<float>(spectrum.Slice(1, bins));
        double before = spectrum[bin - 1], top = spectrum[bin], after = spectrum[bin + 1];
        double curvature = (2 * top) - before - after;
        double shift = curvature > 0 ? Math.Clamp((after - before) / (2 * curvature), -1, 1) : 0;
        return (top, occasion.Unwrap((firstBin - 1 + bin + shift) * occasion.SymbolS / Points));
    }
}
