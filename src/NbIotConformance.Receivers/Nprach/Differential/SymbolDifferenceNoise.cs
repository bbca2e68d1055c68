using MathNet.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <summary>Each antenna's noise on the resource's own subcarriers, measured where no user sends: in the differences within a symbol group.</summary>
/// <remarks>
/// Every user repeats one symbol S times, so the (S - 1)th difference, d = sum of (-1)^s C(S - 1, s) y[s], cancels all users. An offset that
/// turns each symbol by t leaves (2 sin(t / 2))^(S - 1) of the amplitude. The weights sum to zero, so d is independent of the group's sum.
/// </remarks>
internal sealed class SymbolDifferenceNoise
{
    /// <summary>A first difference leaves too much of a user with a frequency offset.</summary>
    public const int FewestSymbols = 3;

    // Of the grid's mean power. It keeps the gain finite on noiseless input.
    private const double DeepestShare = 1e-4;

    private readonly Occasion occasion;
    private readonly ToneGrid grid;
    private readonly float[] weights;
    private readonly Iq[][] tones;
    private readonly Iq[] difference;
    private ScratchBuffer<float> gains;

    public SymbolDifferenceNoise(Occasion occasion, ToneGrid grid)
    {
        (this.occasion, this.grid) = (occasion, grid);

        // Every subcarrier changes sign from one symbol to the next, which supplies the (-1)^s. The scale gives d the noise of a group's sum.
        int order = occasion.Format.Symbols - 1;
        double scale = Math.Sqrt(occasion.Format.Symbols / SpecialFunctions.Binomial(2 * order, order));
        weights = [.. Enumerable.Range(0, order + 1).Select(symbol => (float)(scale * SpecialFunctions.Binomial(order, symbol)))];
        difference = new Iq[occasion.SymbolSamples];
        tones = [.. Enumerable.Range(0, occasion.Preambles).Select(SymbolOf)];

        Iq[] SymbolOf(int tone) =>
            [.. Enumerable.Range(0, occasion.SymbolSamples).Select(n => Iq.FromTurns(occasion.ToneHz(tone) * n / occasion.SampleRateHz))];
    }

    /// <summary>The antennas that carry anything at all.</summary>
    public int LiveAntennas { get; private set; }

    /// <summary>The differences that were measured, on all live antennas.</summary>
    public int PoolCells => LiveAntennas * Cells;

    private int Cells => occasion.Groups * occasion.Preambles;

    /// <summary>Measures the samples that the grid has just analysed.</summary>
    public void Measure(CleanSamples samples)
    {
        LiveAntennas = 0;
        for (int antenna = 0; antenna < samples.Antennas; antenna++)
        {
            double energy = Math.Max(Energy(samples.Antenna(antenna)), DeepestShare * IqMath.Energy(grid.Cells(antenna)));
            bool live = energy > 0 && double.IsFinite(energy);
            gains.Take(samples.Antennas)[antenna] = live ? (float)Math.Sqrt(Cells / energy) : 0;
            LiveAntennas += live ? 1 : 0;
        }
    }

    /// <summary>Writes a preamble's cells, antenna by antenna, scaled to a noise power of 1.</summary>
    public void Gather(int preamble, Span<Iq> own)
    {
        own.Clear();
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            if (gains.Take(grid.Antennas)[antenna] is > 0 and var gain)
            {
                grid.Gather(preamble, antenna, gain, own.Slice(antenna * occasion.Groups, occasion.Groups));
            }
        }
    }

    private double Energy(ReadOnlySpan<Iq> samples)
    {
        double energy = 0;
        foreach (int first in occasion.FirstSamples)
        {
            Array.Clear(difference);
            for (int symbol = 0; symbol < weights.Length; symbol++)
            {
                IqMath.MultiplyAdd(samples.Slice(first + (symbol * difference.Length), difference.Length), new Iq(weights[symbol], 0), difference);
            }

            foreach (var tone in tones)
            {
                energy += IqMath.Correlate(difference, tone).Power;
            }
        }

        return energy;
    }
}
