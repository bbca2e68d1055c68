using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>A delay and a frequency offset, with the energy that they explain in units of the noise in one cell.</summary>
internal readonly record struct Peak(double DelayS, double OffsetHz, double Energy);

/// <summary>The energy at each point of a grid of delays and frequencies, and its peaks.</summary>
/// <remarks>Each band has a row for its eight steps down and then a row for its eight steps up. Both count away from the band's centre.</remarks>
internal sealed class EnergyMap(SearchGrid grid, DelayTransform transform)
{
    /// <summary>A peak's energy, as interpolated from the grid, can lie this far below its true energy.</summary>
    public const double GridLoss = 0.7;

    // The highest point of the grid can lie this far below that interpolation.
    private const double PointLoss = 0.7;

    private const int Lanes = IqVector.Lanes;

    private readonly AlignedArray<Vector256<float>> energies = new(2 * grid.Bands * transform.Delays);

    // For each row, the highest energy over the delays.
    private readonly Vector256<float>[] ridge = new Vector256<float>[2 * grid.Bands];

    public void Clear() => energies.Span.Clear();

    /// <summary>A vector of eight frequencies for each delay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector256<float>> Row(int row) => energies.Span.Slice(row * transform.Delays, transform.Delays);

    /// <summary>Writes the highest peak, and then those that reach <paramref name="gate"/> and might yet prove higher.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PickPeaks(double gate, Span<Peak> peaks)
    {
        peaks.Clear();
        float highest = TraceRidge(), lowest = (float)Math.Min(highest, PointLoss * Math.Max(gate, GridLoss * highest));
        for (int row = 0; row < ridge.Length; row++)
        {
            if (Vector256.GreaterThanOrEqualAny(ridge[row], Vector256.Create(lowest)))
            {
                PickInRow(row, lowest, peaks);
            }
        }

        double least = Math.Max(gate, GridLoss * peaks[0].Energy);
        foreach (ref var peak in peaks[1..])
        {
            peak = peak.Energy >= least ? peak : default;
        }
    }

    // The top of the parabola through three points. A lobe that spans so few points rises about twice as far as the parabola does.
    // The top stays just short of half a step away, and so within the range of the search.
    private static (double Steps, double Rise) Top(float before, float height, float after)
    {
        double bend = (2.0 * height) - before - after, slope = after - before;
        return bend > 0 ? (0.499 * slope / bend, slope * slope / (4 * bend)) : default;
    }

    // The lowest peak drops out.
    private static void InsertByEnergy(Span<Peak> peaks, Peak peak)
    {
        int rank = peaks.Length - 1;
        for (; rank > 0 && peaks[rank - 1].Energy < peak.Energy; rank--)
        {
            peaks[rank] = peaks[rank - 1];
        }

        peaks[rank] = peak;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float TraceRidge()
    {
        Vector256<float> best = default;
        for (int row = 0; row < ridge.Length; row++)
        {
            Vector256<float> inRow = default;
            foreach (var energy in Row(row))
            {
                inRow = Vector256.MaxNative(inRow, energy);
            }

            ridge[row] = inRow;
            best = Vector256.MaxNative(best, inRow);
        }

        var half = Vector128.MaxNative(best.GetLower(), best.GetUpper());
        half = Vector128.MaxNative(half, Vector128.Shuffle(half, Vector128.Create(2, 3, 0, 1)));
        return Vector128.MaxNative(half, Vector128.Shuffle(half, Vector128.Create(1, 0, 3, 2))).ToScalar();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PickInRow(int row, float lowest, Span<Peak> peaks)
    {
        var heights = Row(row);
        for (int delay = 0; delay < heights.Length; delay++)
        {
            if (!Vector256.GreaterThanOrEqualAny(heights[delay], Vector256.Create(lowest)))
            {
                continue;
            }

            for (int frequency = row * Lanes; frequency < (row + 1) * Lanes; frequency++)
            {
                float height = At(delay, frequency);
                if (height >= lowest && PeakAt(delay, frequency, height) is { } peak && peak.Energy > peaks[^1].Energy)
                {
                    InsertByEnergy(peaks, peak);
                }
            }
        }
    }

    // Null unless the point is as high as its four neighbours.
    private Peak? PeakAt(int delay, int frequency, float height)
    {
        float earlier = At(Math.Max(delay - 1, 0), frequency), later = At(Math.Min(delay + 1, transform.Delays - 1), frequency);
        float lower = At(delay, Math.Max(frequency - 1, 0)), higher = At(delay, Math.Min(frequency + 1, grid.Frequencies - 1));
        if (height < earlier || height < later || height < lower || height < higher)
        {
            return null;
        }

        var (inDelay, inFrequency) = (Top(earlier, height, later), Top(lower, height, higher));
        return new Peak(
            transform.DelayS(delay + inDelay.Steps), grid.FrequencyHz(frequency + inFrequency.Steps), height + inDelay.Rise + inFrequency.Rise);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float At(int delay, int frequency)
    {
        var (row, step) = Math.DivRem(frequency, Lanes);
        return Row(row)[delay][row % 2 == 0 ? Lanes - 1 - step : step];
    }
}
