using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>Demodulates NPUSCH slots that start at any time, on tones at a given frequency. Running sums make each symbol one difference.</summary>
internal sealed class ToneBank
{
    /// <summary>The middle symbol, to whose time the phases of a slot refer.</summary>
    public const int ReferenceSymbol = Symbols / 2;

    private const int Symbols = NpuschLayout.SymbolsPerSlot;

    private readonly Baseband band;
    private readonly Iq[][] sums;
    private readonly double[] usefulStarts = new double[Symbols], windowStarts = new double[Symbols];
    private readonly double turnsPerSample, reference;
    private readonly int window;

    /// <param name="band">At a rate that is a multiple of the spacing.</param>
    /// <param name="layout">Gives the spacing and the number of tones.</param>
    /// <param name="toneHz">The frequency of the lowest tone.</param>
    public ToneBank(Baseband band, in NpuschLayout layout, double toneHz)
    {
        (this.band, ToneHz, window) = (band, toneHz, band.RateHz / layout.Config.SpacingHz);
        turnsPerSample = (toneHz - band.CentreHz) / band.RateHz;
        double samplesPerTs = (double)band.RateHz / BasicTime.TsPerSecond;
        for (int l = 0; l < Symbols; l++)
        {
            usefulStarts[l] = layout.UsefulStartTs(l) * samplesPerTs;
            windowStarts[l] = usefulStarts[l] - (layout.PrefixTs(1) * samplesPerTs / 2);
        }

        reference = windowStarts[ReferenceSymbol] + (window / 2.0);
        var mixed = new Iq[band.Samples.Length];
        sums = new Iq[layout.Tones][];
        for (int m = 0; m < sums.Length; m++)
        {
            band.Samples.CopyTo(mixed, 0);
            new Mixer(-turnsPerSample - ((double)m / window)).Shift(mixed, 0);
            var sum = sums[m] = new Iq[mixed.Length + 1];
            for (int n = 0; n < mixed.Length; n++)
            {
                sum[n + 1] = sum[n] + mixed[n];
            }
        }
    }

    public double ToneHz { get; }

    /// <summary>The rate at which a symbol's edges survive the resampling.</summary>
    public static int RateHz(in NpuschLayout layout) => layout.Config.SpacingHz * (layout.Tones <= 3 ? 16 : 32);

    /// <summary>
    /// Writes the tones of each symbol in turn. <see cref="ToneHz"/> is taken out within the slot, but not from slot to slot:
    /// the reference symbol keeps the phase that it has in the baseband, so banks of different frequencies agree on it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Demodulate(double slotStartS, Span<Iq> values)
    {
        double start = (slotStartS - band.StartS) * band.RateHz;
        var common = Iq.FromTurns(turnsPerSample * (start + reference)) * (1f / window);
        for (int l = 0, at = 0; l < Symbols; l++)
        {
            // Sample n stands for the time from n - 1/2 to n + 1/2.
            double opens = Math.Clamp(start + windowStarts[l] + 0.5, 0, Math.Max(0, band.Samples.Length - window - 1));
            int first = (int)opens;
            float fraction = (float)(opens - first);
            var (phasor, step) = (common, sums.Length > 1 ? Iq.FromTurns((start + usefulStarts[l]) / window) : default);
            foreach (var sum in sums)
            {
                values[at++] =
                    (((sum[first + window] - sum[first]) * (1 - fraction)) + ((sum[first + window + 1] - sum[first + 1]) * fraction)) * phasor;
                phasor *= step;
            }
        }
    }
}
