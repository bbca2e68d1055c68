using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch.Decoding;

/// <summary>Combines the antennas and the copies of a run, equalises each symbol by MMSE, and writes soft bits: log P(0) / P(1).</summary>
internal sealed class Equaliser
{
    private ScratchBuffer<Iq> combined;
    private ScratchBuffer<float> snrs;
    private ScratchBuffer<Iq> symbols;

    /// <summary>Writes the soft bits of a run's scrambled code word, and returns the sum of the SINRs of its modulation symbols.</summary>
    public double Equalise(ReceivedGrid grid, ChannelEstimate estimate, int run, Span<float> soft)
    {
        ref readonly var layout = ref grid.Layout;
        var sums = combined.TakeCleared(layout.CodeWordSymbols);
        var snr = snrs.TakeCleared(layout.CodeWordSymbols);
        int perSlot = layout.DataPerSlot * layout.Tones;
        int beforePilots = layout.FirstPilot * layout.Tones;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            Span<Iq> received = grid.Antenna(antenna), gains = estimate.Gains(antenna);
            float weight = 1 / estimate.NoisePowers[antenna];
            for (int slot = 0; slot < layout.RunSlots; slot++)
            {
                int from = grid.Place((run * layout.RunSlots) + slot, 0), to = layout.CodeWordSlot(slot) * perSlot;
                Combine(received.Slice(from, beforePilots), gains[from..], weight, sums[to..], snr[to..]);
                (from, to) = (from + beforePilots + (layout.PilotsPerSlot * layout.Tones), to + beforePilots);
                Combine(received.Slice(from, perSlot - beforePilots), gains[from..], weight, sums[to..], snr[to..]);
            }
        }

        double total = layout.Tones == 1 ? TensorPrimitives.Sum(snr) : Weigh(layout.Tones, sums, snr);
        var equalised = symbols.Take(layout.CodeWordSymbols);
        TransformPrecoder.Despread(layout.Tones, sums, equalised);
        Demap(layout.Modulation, equalised, snr, soft);
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine(ReadOnlySpan<Iq> received, ReadOnlySpan<Iq> gains, float weight, Span<Iq> sums, Span<float> snr)
    {
        for (int i = 0; i < received.Length; i++)
        {
            var gain = gains[i];
            sums[i] += received[i] * gain.Conjugate() * weight;
            snr[i] += gain.Power * weight;
        }
    }

    // Leaves tones that despread to SINR x (symbol + error), and that SINR in place of each tone's SNR. One tone is in that form already.
    private static double Weigh(int tones, Span<Iq> sums, Span<float> snr)
    {
        double total = 0;
        for (int start = 0; start < sums.Length; start += tones)
        {
            var weights = snr.Slice(start, tones);
            float error = 0, gain = 0;
            foreach (ref float value in weights)
            {
                float weight = 1 / (1 + value);
                (error, gain, value) = (error + weight, gain + (value * weight), weight);
            }

            float scale = tones / error;
            for (int m = 0; m < weights.Length; m++)
            {
                sums[start + m] *= weights[m] * scale;
            }

            weights.Fill(gain / error);
            total += gain * scale;
        }

        return total;
    }

    private static void Demap(Modulation modulation, ReadOnlySpan<Iq> equalised, ReadOnlySpan<float> sinr, Span<float> soft)
    {
        const float PskGain = 4 * Constellation.PskLevel;
        for (int i = 0; i < equalised.Length; i++)
        {
            var (real, imaginary) = equalised[i];
            switch (modulation)
            {
                case Modulation.Bpsk:
                    soft[i] = PskGain * (real + imaginary);
                    break;
                case Modulation.Qpsk:
                    (soft[2 * i], soft[(2 * i) + 1]) = (PskGain * real, PskGain * imaginary);
                    break;
                default:
                    (soft[4 * i], soft[(4 * i) + 2]) = DemapFourLevels(real, sinr[i]);
                    (soft[(4 * i) + 1], soft[(4 * i) + 3]) = DemapFourLevels(imaginary, sinr[i]);
                    break;
            }
        }
    }

    // Max-log values of the two bits on one axis of 16QAM.
    private static (float Sign, float Size) DemapFourLevels(float value, float sinr)
    {
        float inner = 4 * Constellation.QamLevel * Math.Abs(value);
        float size = (8 * Constellation.QamLevel * Constellation.QamLevel * sinr) - inner;
        return (MathF.CopySign(inner + Math.Max(0, -size), value), size);
    }
}
