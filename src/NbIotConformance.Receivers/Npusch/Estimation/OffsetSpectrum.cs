using System.Numerics;
using FftFlat;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>The power spectrum of a burst's observations, coherent over its whole length, in which the frequency offset is sought.</summary>
internal sealed class OffsetSpectrum
{
    /// <summary>Offsets are sought this far either way, which is 0.1 ppm at 3 GHz.</summary>
    public const double WidestOffsetHz = 300;

    /// <summary>The widest band that <see cref="Peak"/> can look for.</summary>
    public const double WidestDopplerHz = 90;

    // A device is locked to the downlink, so small offsets are somewhat more likely. This is the prior's standard deviation.
    private const double UsualOffsetHz = 150;

    private const double Oversampling = 2.5;
    private const int ShortestTransform = 32;

    private readonly FastFourierTransform?[] transforms = new FastFourierTransform?[32];
    private ScratchBuffer<Complex> buffer;
    private ScratchBuffer<double> sums;
    private double binHz;
    private double durationS;
    private int reach;

    /// <summary>Adds the power spectra of all antennas and modes, each mode weighted by how much of it is likely to be signal.</summary>
    public void Compute(Observations observations, SlotSeries modes, DelayModel model)
    {
        // The energy on one antenna near which a burst begins to decode.
        const double MarginalEnergy = 20;
        ref readonly var layout = ref observations.Layout;
        int length = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(ShortestTransform, Oversampling * observations.DurationTs / layout.SlotTs));
        (binHz, durationS) = (1 / (length * observations.SlotS), observations.DurationS);
        reach = (int)((WidestOffsetHz + (2 * WidestDopplerHz)) / binHz) + 4;
        var power = sums.TakeCleared((2 * reach) + 1);
        for (int mode = 0; mode < modes.Rows; mode++)
        {
            double energy = MarginalEnergy * model.Powers[mode] / layout.Tones;
            double gain = energy / (1 + energy) / observations.TotalWeight;
            for (int antenna = 0; antenna < modes.Antennas; antenna++)
            {
                var spectrum = Transform(observations, modes[antenna, mode], length);
                for (int i = 0; i < power.Length; i++)
                {
                    var value = spectrum[(i - reach) & (length - 1)];
                    power[i] += gain * ((value.Real * value.Real) + (value.Imaginary * value.Imaginary));
                }
            }
        }

        // After two running sums, three terms give the power under a triangle of any width.
        double once = 0, twice = 0;
        foreach (ref double value in power)
        {
            twice += once;
            once += value;
            value = twice;
        }
    }

    /// <summary>The most likely centre of a Doppler band, with a log-likelihood that can be compared with others for the same band.</summary>
    /// <param name="dopplerHz">Half the width of the band.</param>
    /// <param name="centreHz">The middle of the range to search.</param>
    /// <param name="rangeHz">Half the width of that range.</param>
    /// <param name="taken">Peaks to stay clear of. With any, only a true summit counts, and the score is minus infinity if there is none.</param>
    public (double OffsetHz, double Score) Peak(double dopplerHz, double centreHz, double rangeHz, ReadOnlySpan<double> taken = default)
    {
        int width = Math.Max(1, (int)(2 * dopplerHz / binHz));
        var band = new Band(sums.Take((2 * reach) + 1), reach, width, Math.Max(1, 2 * dopplerHz * durationS) / width / width, binHz);
        int first = (int)Math.Round(Math.Max(-WidestOffsetHz, centreHz - rangeHz) / binHz);
        int last = (int)Math.Round(Math.Min(WidestOffsetHz, centreHz + rangeHz) / binHz);
        double clearHz = Math.Max(1 / durationS, 2 * dopplerHz);
        var (peak, highest) = (first, double.NegativeInfinity);
        for (int bin = first, step = 1 + (width / 8); bin <= last; bin += step)
        {
            double score = band[bin];
            if (score > highest && (taken.IsEmpty || (IsClear(bin * binHz, taken, clearHz) && band.IsSummit(bin, step))))
            {
                (peak, highest) = (bin, score);
            }
        }

        double below = band[peak - 1], above = band[peak + 1], curvature = (2 * band[peak]) - below - above;
        double shift = curvature > 0 ? Math.Clamp((above - below) / (2 * curvature), -0.5, 0.5) : 0;
        return ((peak + shift) * binHz, highest);
    }

    private static bool IsClear(double offsetHz, ReadOnlySpan<double> taken, double clearHz)
    {
        foreach (double other in taken)
        {
            if (Math.Abs(offsetHz - other) < clearHz)
            {
                return false;
            }
        }

        return true;
    }

    // Pauses are whole numbers of slots, and enter as zeros.
    private Span<Complex> Transform(Observations observations, ReadOnlySpan<Iq> row, int length)
    {
        ref readonly var layout = ref observations.Layout;
        var weights = observations.Weights;
        var values = buffer.TakeCleared(length);
        for (int slot = 0; slot < row.Length;)
        {
            for (int place = layout.PlaceOf(slot) - layout.PlaceOf(0), end = layout.NextPause(slot); slot < end; slot++)
            {
                values[place++] = row[slot] * weights[slot];
            }
        }

        (transforms[BitOperations.Log2((uint)length)] ??= new FastFourierTransform(length)).Forward(values);
        return values;
    }

    // The log-likelihood of a band centred on each bin.
    private readonly ref struct Band(ReadOnlySpan<double> sums, int reach, int width, double scale, double binHz)
    {
        private readonly ReadOnlySpan<double> sums = sums;
        private readonly double priorPerSquaredBin = binHz * binHz / (2 * UsualOffsetHz * UsualOffsetHz);

        public double this[int bin] =>
            (scale * (sums[reach + bin + width] - (2 * sums[reach + bin]) + sums[reach + bin - width])) - (priorPerSquaredBin * bin * bin);

        public bool IsSummit(int bin, int step)
        {
            int room = reach - width;
            return this[bin] >= this[Math.Max(-room, bin - step)] && this[bin] >= this[Math.Min(room, bin + step)];
        }
    }
}
