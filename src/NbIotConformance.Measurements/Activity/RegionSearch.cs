using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using NbIotConformance.Captures.Inspection;

namespace NbIotConformance.Measurements.Activity;

/// <summary>
/// Finds the regions in a second or so of spectra. Boxes of many lengths and widths are tested against the noise. The best is grown to
/// its region, which is then masked with its skirts, and so on until no box stands out.
/// </summary>
internal sealed class RegionSearch
{
    // The log-likelihood ratio that a box needs: noise reaches it once in 1e11 boxes. The floor itself is only known to several percent.
    private const double BoxEvidence = 26, LeastRatio = 1.2;

    // Growth ends when the evidence has fallen this far from its best. A region ends under a third of its power, however strong it is.
    private const double EndEvidence = 12, HighestRatio = 8;

    // A preamble hops this far, so a strong narrow region is followed in that band.
    private const double HopHz = 45_000, LeastHopRatio = 1.5;

    // A transmitter's skirts, as a share of its strongest bin: within a carrier's width, and beyond.
    private const float NearSkirt = 0.03f, FarSkirt = 0.003f;

    private const int MostPasses = 4, LongestLevel = 9;

    private readonly CellReader reader;
    private readonly float[] floor;
    private readonly List<float[]> ratios;
    private readonly List<float[]> masked;
    private readonly long firstCell;
    private readonly int[] widths;

    /// <param name="reader">Made the spectra.</param>
    /// <param name="floor">The noise in each bin.</param>
    /// <param name="ratios">For each cell, each bin over its noise.</param>
    /// <param name="firstCell">The number of the first of them.</param>
    public RegionSearch(CellReader reader, float[] floor, List<float[]> ratios, long firstCell)
    {
        (this.reader, this.floor, this.ratios, this.firstCell, masked) = (reader, floor, ratios, firstCell, [.. ratios]);
        widths = [.. ((double[])[0, 15e3, 45e3, 90e3, 180e3]).Select(reader.BinsIn).Distinct()];
    }

    public IEnumerable<Region> Find()
    {
        for (int pass = 0; pass < MostPasses && Seeds() is [_, ..] seeds; pass++)
        {
            foreach (var seed in seeds.OrderByDescending(seed => seed.Merit).Select(seed => seed.Box))
            {
                // Most seeds lie in a region that was masked since.
                if (masked[seed.First + (seed.Cells / 2)].AsSpan(seed.Low, seed.Bins).ContainsAnyExcept(1) && StandsOut(Mean(masked, seed), seed))
                {
                    var box = Grow(seed);
                    var region = ToRegion(box);
                    Mask(box);
                    yield return region;
                }
            }
        }
    }

    // A cell is the mean of four frames, and the window makes neighbouring bins share about half of their noise.
    private static double Values(int cells, int bins) => SpectrumAnalyzer.FramesPerCell * cells * (1 + ((bins - 1) / 2.0));

    private static bool StandsOut(double ratio, Box box) =>
        ratio >= LeastRatio && Values(box.Cells, box.Bins) * (ratio - 1 - Math.Log(ratio)) >= BoxEvidence;

    private static double Mean(List<float[]> rows, Box box) =>
        Enumerable.Range(box.First, box.Cells).Average(cell => Mean(rows[cell], box));

    private static double Mean(float[] row, Box box) => TensorPrimitives.Sum(row.AsSpan(box.Low, box.Bins)) / box.Bins;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Low, double Sum) StrongestBand(ReadOnlySpan<float> row, int bins)
    {
        double sum = 0;
        (int Low, double Sum) best = (0, double.MinValue);
        for (int bin = 0; bin < row.Length; bin++)
        {
            sum += row[bin] - (bin >= bins ? (double)row[bin - bins] : 0);
            best = bin >= bins - 1 && sum > best.Sum ? (bin - bins + 1, sum) : best;
        }

        return best;
    }

    // The best band of each run of 1, 2, 4, ... cells.
    private List<(Box Box, double Merit)> Seeds()
    {
        var seeds = new List<(Box, double)>();
        var sums = Enumerable.Range(0, LongestLevel + 2).Select(_ => new float[floor.Length]).ToArray();
        for (int cell = 0; cell < masked.Count; cell++)
        {
            masked[cell].CopyTo(sums[0], 0);
            for (int level = 0; level <= LongestLevel && (cell + 1) % (1 << level) == 0; level++)
            {
                (Box Box, double Merit) best = default;
                foreach (int bins in widths)
                {
                    var (low, sum) = StrongestBand(sums[level], bins);
                    var box = new Box(cell + 1 - (1 << level), 1 << level, low, bins);
                    double ratio = sum / (box.Cells * bins), merit = (ratio - 1) * (ratio - 1) * Values(box.Cells, bins);
                    best = merit > best.Merit && StandsOut(ratio, box) ? (box, merit) : best;
                }

                seeds.AddRange(best.Merit > 0 ? [best] : []);
                TensorPrimitives.Add(sums[level + 1], sums[level], sums[level + 1]);
                Array.Clear(sums[level]);
            }
        }

        return seeds;
    }

    private Box Grow(Box seed)
    {
        // A long seed may span two bursts and the silence between them.
        int span = Math.Max(1, seed.Cells / 8);
        int anchor = Enumerable.Range(0, seed.Cells / span).Select(part => seed.First + (part * span))
            .MaxBy(first => Mean(masked, seed with { First = first, Cells = span }));
        anchor = Enumerable.Range(anchor, span).MaxBy(cell => Mean(masked[cell], seed));
        var box = seed;
        for (int round = 0; round < 3; round++)
        {
            box = InFrequency(InTime(box, anchor));
        }

        return box;
    }

    private Box InTime(Box box, int anchor)
    {
        int hop = reader.BinsIn(HopHz), low = Math.Max(0, box.Low + box.Bins - hop - 1);
        var wide = box with { Low = low, Bins = Math.Min(floor.Length, box.Low + hop + 1) - low };
        var band = box.Bins < hop && Mean(masked, wide) >= LeastHopRatio ? wide : box;
        double excess = Math.Max(LeastRatio, Mean(masked, band)) - 1, noise = Math.Max(1, excess / (HighestRatio - 1));
        int Edge(int step)
        {
            (double evidence, double best, int edge) = (0, 0, anchor);
            for (int cell = anchor + step; cell >= 0 && cell < ratios.Count && evidence > best - EndEvidence; cell += step)
            {
                double power = Math.Min(Mean(masked[cell], band), 3 * (noise + excess));
                double ofCell = Values(1, band.Bins) * ((power / noise) - (power / (noise + excess)) - Math.Log(1 + (excess / noise)));

                // Under the skirts of a stronger region there is no evidence either way.
                bool isHidden = Mean(ratios[cell], band) - Mean(masked[cell], band) > excess / 2;
                evidence += isHidden && (ofCell < 0 || Mean(ratios[cell], band) > 10 * (noise + excess)) ? 0 : ofCell;
                (best, edge) = evidence > best ? (evidence, cell) : (best, edge);
            }

            return edge;
        }

        int first = Edge(-1);
        return box with { First = first, Cells = Edge(1) + 1 - first };
    }

    // The band, of any width up to a little more than a carrier, that holds the most power for its noise.
    private Box InFrequency(Box box)
    {
        int widest = reader.BinsIn(1.2 * NbIotCarrier.WidthHz), middle = box.Low + (box.Bins / 2);
        int from = Math.Max(0, middle - widest), to = Math.Min(floor.Length, middle + widest + 1);
        var excess = new float[to - from];
        for (int cell = box.First; cell < box.First + box.Cells; cell++)
        {
            TensorPrimitives.Add(excess, masked[cell].AsSpan(from..to), excess);
        }

        TensorPrimitives.Subtract(excess, box.Cells, excess);
        (Box Box, double Merit) best = (box, 0);
        for (int low = from; low < box.Low + box.Bins; low++)
        {
            double sum = 0;
            for (int bins = 1; bins <= widest && low + bins <= to; bins++)
            {
                sum += excess[low + bins - 1 - from];
                double merit = sum * Math.Abs(sum) / (bins + 1);
                best = merit > best.Merit && low + bins > box.Low ? (box with { Low = low, Bins = bins }, merit) : best;
            }
        }

        return best.Box;
    }

    private void Mask(Box box)
    {
        int near = reader.BinsIn(NbIotCarrier.WidthHz / 2.0), edge = box.Bins == 1 ? 1 : 2;
        float level = (float)((Mean(masked, box) - 1) * Mean(floor, box));
        for (int cell = Math.Max(0, box.First - 1); cell < Math.Min(masked.Count, box.First + box.Cells + 1); cell++)
        {
            var row = masked[cell] = [.. masked[cell]];
            for (int bin = 0; bin < row.Length; bin++)
            {
                int distance = Math.Max(box.Low - bin, bin - (box.Low + box.Bins - 1));
                float skirt = level * (distance <= near ? NearSkirt : FarSkirt) / floor[bin];
                row[bin] = distance <= edge ? 1 : Math.Max(Math.Min(1, row[bin]), row[bin] - skirt);
            }
        }
    }

    private Region ToRegion(Box box)
    {
        var (analyzer, noise) = (reader.Analyzer, Mean(floor, box));
        double power = Enumerable.Range(box.First, box.Cells).Average(cell => PowerIn(cell, box));
        return new(
            reader.TimeS(firstCell + box.First), reader.TimeS(firstCell + box.First + box.Cells), analyzer.FrequencyHz(box.Low - 0.5),
            analyzer.FrequencyHz(box.Low + box.Bins - 0.5), Math.Max(power, 1e-3 * noise), noise / analyzer.BinHz)
        {
            IsUneven = IsUneven(box),
        };
    }

    private double PowerIn(int cell, Box box) =>
        TensorPrimitives.Dot(masked[cell].AsSpan(box.Low, box.Bins), floor.AsSpan(box.Low, box.Bins)) - (Mean(floor, box) * box.Bins);

    // One burst keeps its power within a carrier's width. Its first and last cells are only partly filled.
    private bool IsUneven(Box box)
    {
        const int Parts = 4;
        const double Step = 1.5, LeastSnr = 2;
        int reach = reader.BinsIn(HopHz), low = Math.Max(0, box.Low - reach);
        var wide = box with { Low = low, Bins = Math.Min(floor.Length, box.Low + box.Bins + reach) - low };
        var inner = Enumerable.Range(box.First + 1, Math.Max(0, box.Cells - 2)).Select(cell => PowerIn(cell, wide)).ToList();
        var parts = inner.Chunk(Math.Max(3, inner.Count / Parts)).Where(part => part.Length >= 3).Select(part => part.Average()).ToList();
        return parts.Count > 1 && parts.Max() > Step * parts.Min() && parts.Max() > LeastSnr * Mean(floor, wide) * wide.Bins;
    }

    private readonly record struct Box(int First, int Cells, int Low, int Bins);
}
