using System.Numerics;
using FftFlat;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Downlink.Estimation;

/// <summary>Finds a residual frequency offset, or the Doppler shift of a direct ray, as the peak of the pilots' spectrum from slot to slot.</summary>
/// <remarks>
/// A synchronised device most likely has none. So a peak counts only if its log-likelihood beats that of 0 Hz by what a search of so many
/// frequencies would gain from noise.
/// </remarks>
internal sealed class OffsetFinder
{
    private const double SlotRateHz = 2000, FurthestHz = 500;

    // The spread of the offsets that are expected, and the log of the odds against there being any.
    private const double UsualHz = 200, LogOddsAgainst = 2;

    // A longer burst is cut into segments of this length, whose spectra are added.
    private const int SegmentMs = 256;

    // At two slots a subframe, this is four bins for each that the segment resolves.
    private const int BinsPerSubframe = 8, FewestBins = 64;

    private readonly Dictionary<int, FastFourierTransform> transforms = [];
    private ScratchBuffer<Complex> spectrum;
    private ScratchBuffer<double> likelihoods;

    public double Find(CarrierPilots pilots, float noisePower)
    {
        int segmentMs = Math.Min(pilots.Subframes, SegmentMs);
        int bins = Math.Max(FewestBins, (int)BitOperations.RoundUpToPowerOf2((uint)(BinsPerSubframe * segmentMs)));
        double binHz = SlotRateHz / bins;

        // Index `zero` is 0 Hz.
        int zero = (int)(FurthestHz / binHz);
        var likelihood = likelihoods.TakeCleared((2 * zero) + 1);
        for (int first = 0; first < pilots.Subframes; first += segmentMs)
        {
            AddSegment(pilots, first, Math.Min(segmentMs, pilots.Subframes - first), bins, noisePower, likelihood);
        }

        int peak = zero;
        for (int i = 0; i < likelihood.Length; i++)
        {
            double spreads = (i - zero) * binHz / UsualHz;
            likelihood[i] -= spreads * spreads / 2;
        }

        for (int i = 1; i < likelihood.Length - 1; i++)
        {
            peak = likelihood[i] > likelihood[peak] ? i : peak;
        }

        double searched = 1 + (2 * UsualHz * segmentMs * 1e-3);
        bool isClear = likelihood[peak] - likelihood[zero] > LogOddsAgainst + Math.Log(searched);
        return isClear ? (peak - zero + PastPeak(likelihood.Slice(peak - 1, 3))) * binHz : 0;
    }

    // The top of the parabola through three values, from the middle one.
    private static double PastPeak(ReadOnlySpan<double> values)
    {
        double curvature = values[0] - (2 * values[1]) + values[2];
        return curvature < 0 ? Math.Clamp((values[0] - values[2]) / (2 * curvature), -1, 1) : 0;
    }

    private void AddSegment(CarrierPilots pilots, int first, int subframes, int bins, float noisePower, Span<double> likelihood)
    {
        var transform = transforms.GetValueOrDefault(bins) ?? (transforms[bins] = new FastFourierTransform(bins));
        int count = Nrs.PerSubframe * Math.Max(1, pilots.Present.Slice(first, subframes).Count(true)), zero = likelihood.Length / 2;
        double weight = 1.0 / count / noisePower;
        for (int path = 0; path < pilots.Antennas * pilots.Ports; path++)
        {
            var row = pilots.Row(path / pilots.Ports, path % pilots.Ports)[(first * Nrs.PerSubframe)..];
            var values = spectrum.TakeCleared(bins);
            for (int slot = 0; slot < 2 * subframes; slot++, row = row[Nrs.PerSlot..])
            {
                values[slot] = row[0] + row[1] + row[2] + row[3];
            }

            transform.Forward(values);
            for (int i = 0; i < likelihood.Length; i++)
            {
                var value = values[(i - zero) & (bins - 1)];
                likelihood[i] += ((value.Real * value.Real) + (value.Imaginary * value.Imaginary)) * weight;
            }
        }
    }
}
