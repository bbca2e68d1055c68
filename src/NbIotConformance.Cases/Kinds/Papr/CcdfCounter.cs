using System.Numerics.Tensors;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Cases.Kinds.Papr;

/// <summary>Where one CCDF lies in a tally. Levels are in steps of <see cref="Ccdf.StepDb"/> over the mean power.</summary>
internal sealed class CcdfCounter(string name)
{
    private const int Block = 512;

    // For each level, the samples above it: summed over the units, and the sum of their squares.
    private readonly string above = $"{name}Above", squares = $"{name}AboveSquared";
    private readonly string units = $"{name}Units", samples = $"{name}Samples", draws = $"{name}Draws";

    // For each level, the blocks whose peak lies at it.
    private readonly string peaks = $"{name}Peaks";

    /// <summary>Counts one unit of evidence: a generated burst, or a symbol of a recorded one.</summary>
    /// <param name="tally">Receives the counts.</param>
    /// <param name="unit">Its samples.</param>
    /// <param name="meanPower">The power that is 0 dB.</param>
    /// <param name="freshSymbols">How many of its symbols are not copies of others.</param>
    public void Add(Tally tally, ReadOnlySpan<Iq> unit, double meanPower, int freshSymbols)
    {
        Span<int> atLevel = stackalloc int[Ccdf.Levels];
        Span<float> block = stackalloc float[Block];
        float levelsPerDecade = (float)(10 / Ccdf.StepDb), scale = (float)(1 / meanPower);
        for (int start = 0; start < unit.Length; start += Block)
        {
            var values = block[..Math.Min(Block, unit.Length - start)];
            for (int n = 0; n < values.Length; n++)
            {
                values[n] = unit[start + n].Power * scale;
            }

            TensorPrimitives.MaxNumber(values, 1, values);
            TensorPrimitives.Log10(values, values);
            foreach (float decades in values)
            {
                atLevel[Math.Min(Ccdf.Levels - 1, (int)((decades * levelsPerDecade) + 0.5f))]++;
            }
        }

        long count = 0;
        for (int level = atLevel.LastIndexOfAnyExcept(0) - 1; level >= 0; level--)
        {
            count += atLevel[level + 1];
            tally.Add(above, level, count);
            tally.Add(squares, level, count * count);
        }

        tally.Add(units);
        tally.Add(samples, amount: unit.Length);
        tally.Add(draws, amount: freshSymbols);
    }

    /// <summary>Counts a transport block by its highest sample alone.</summary>
    public void AddPeak(Tally tally, ReadOnlySpan<Iq> block, double meanPower)
    {
        float peak = 0;
        foreach (var sample in block)
        {
            peak = sample.Power > peak ? sample.Power : peak;
        }

        tally.Add(peaks, Math.Clamp((long)Math.Round(Decibels.FromPower(peak / meanPower) / Ccdf.StepDb), 0, Ccdf.Levels - 1));
    }

    /// <summary>Each block is one independent sample of the peak, so the counts are binomial.</summary>
    public Ccdf ReadPeaks(Tally tally)
    {
        long[] blocksAbove = new long[Ccdf.Levels];
        for (int level = Ccdf.Levels - 2; level >= 0; level--)
        {
            blocksAbove[level] = blocksAbove[level + 1] + tally.Count(peaks, level + 1);
        }

        long blocks = blocksAbove[0] + tally.Count(peaks, 0);
        return new(blocks, blocks, blocks, level => (blocksAbove[level], blocksAbove[level]));
    }

    public Ccdf Read(Tally tally) =>
        new(tally.Count(units), tally.Count(samples), tally.Count(draws), level => (tally.Count(above, level), tally.Count(squares, level)));
}
