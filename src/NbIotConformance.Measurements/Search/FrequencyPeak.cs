using System.Numerics;
using System.Runtime.CompilerServices;
using FftFlat;
using MathNet.Numerics;

namespace NbIotConformance.Measurements.Search;

/// <summary>Finds the strongest frequency of a short series. It keeps its storage, so it is for one thread.</summary>
internal sealed class FrequencyPeak
{
    private const int Oversampling = 3;

    private Complex[] bins = [];
    private FastFourierTransform? transform;

    /// <summary>Its turns for each step, from -1/2 to 1/2, and the squared magnitude of the series' sum at that frequency.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Turns, double Power) Of(ReadOnlySpan<Iq> series)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(8, Oversampling * series.Length));
        if (bins.Length != size)
        {
            (bins, transform) = (new Complex[size], new FastFourierTransform(size));
        }

        for (int n = 0; n < size; n++)
        {
            bins[n] = n < series.Length ? series[n] : default(Complex);
        }

        transform!.Forward(bins);
        (int Bin, double Power) top = default;
        for (int bin = 0; bin < size; bin++)
        {
            double power = bins[bin].MagnitudeSquared();
            top = power > top.Power ? (bin, power) : top;
        }

        double before = bins[(top.Bin + size - 1) % size].MagnitudeSquared(), after = bins[(top.Bin + 1) % size].MagnitudeSquared();
        double offset = Peak.Offset(before, top.Power, after);
        return (Math.IEEERemainder((top.Bin + offset) / size, 1), top.Power + ((after - before) * offset / 4));
    }
}
