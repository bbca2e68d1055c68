using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace NbIotConformance.Captures.Inspection;

/// <summary>Something that was on the air, whatever it was.</summary>
/// <param name="StartSample">Its first sample.</param>
/// <param name="Samples">Its length.</param>
/// <param name="FrequencyHz">Its centre, from the middle of the capture's band.</param>
/// <param name="BandwidthHz">The width within 10 dB of its strongest part.</param>
/// <param name="Power">Its mean power in that width, on one antenna.</param>
public sealed record SeenBurst(long StartSample, long Samples, double FrequencyHz, double BandwidthHz, double Power);

/// <summary>Finds what stands out of the noise in a run of spectra.</summary>
internal sealed class BurstDetector
{
    public const int MostBursts = 10_000;

    // A noise bin, the mean of four spectra, exceeds 9 times its mean once in 1e11 cells. A bin that is on stays on at half of that.
    private const float OnRatio = 9;
    private const int LongestPause = 1;

    // What is this far below the strongest thing on the air may be its skirt.
    private const float SkirtShare = 0.02f;
    private const double EdgeShare = 0.1;

    // A preamble's subcarriers may lie this far apart, with none used between them.
    private const double WidestHoleHz = 20_000;

    private readonly SpectrumAnalyzer analyzer;
    private readonly float[] floor;
    private readonly float[] threshold;
    private readonly float[] excess;
    private readonly double[] energy;
    private readonly double[] allEnergy;
    private readonly (long First, long Last)[] active;
    private readonly List<SeenBurst> bursts = [];
    private long cell;
    private long lastActive = -1;

    /// <param name="analyzer">What makes the spectra.</param>
    /// <param name="floor">The mean of each bin while no burst is on.</param>
    public BurstDetector(SpectrumAnalyzer analyzer, float[] floor)
    {
        (this.analyzer, this.floor) = (analyzer, floor);
        (threshold, excess, active) = (new float[floor.Length], new float[floor.Length], new (long, long)[floor.Length]);
        (energy, allEnergy) = (new double[floor.Length], new double[floor.Length]);
        Reset();
    }

    /// <summary>How many there were, which may be more than are kept.</summary>
    public long Count { get; private set; }

    public void Add(ReadOnlySpan<float> power)
    {
        TensorPrimitives.Subtract(power, threshold, excess);
        if (TensorPrimitives.MaxNumber<float>(excess) > 0)
        {
            Extend(power);
        }
        else if (lastActive >= 0 && cell - lastActive > LongestPause)
        {
            Close();
        }

        for (int bin = 0; bin < allEnergy.Length; bin++)
        {
            allEnergy[bin] += power[bin];
        }

        cell++;
    }

    /// <summary>The bursts, with samples counted from the first cell and good to a cell.</summary>
    public List<SeenBurst> Finish()
    {
        Close();
        AddContinuous();
        return [.. bursts.OrderBy(burst => burst.StartSample)];
    }

    private void Extend(ReadOnlySpan<float> power)
    {
        float least = SkirtShare * TensorPrimitives.MaxNumber<float>(excess);
        for (int bin = 0; bin < power.Length; bin++)
        {
            if (excess[bin] > 0 && power[bin] > least)
            {
                energy[bin] += power[bin] - floor[bin];
                active[bin] = (Math.Min(active[bin].First, cell), cell);
                threshold[bin] = floor[bin] * OnRatio / 2;
            }
        }

        lastActive = cell;
    }

    private void Close()
    {
        foreach (var (low, high) in Bands(energy, SkirtShare * TensorPrimitives.Max<double>(energy)))
        {
            var on = active[low..high].Where(span => span.Last >= 0).ToList();
            long first = on.Min(span => span.First);
            Keep(energy, low, high, first, on.Max(span => span.Last) + 1 - first);
        }

        Reset();
    }

    // What never stops is part of the floor, and shows only against the other bins.
    private void AddContinuous()
    {
        var steady = Array.ConvertAll(floor, power => (double)power * cell);
        foreach (var (low, high) in Bands(steady, Math.Max(OnRatio * steady.Quantile(0.25), SkirtShare * steady.Max())))
        {
            if (high - low < 0.8 * analyzer.Bins)
            {
                // Its peaks have stood out of that floor, and been taken for bursts of their own.
                bool IsWithin(SeenBurst burst) => burst.FrequencyHz > analyzer.FrequencyHz(low - 1) && burst.FrequencyHz < analyzer.FrequencyHz(high);
                var within = bursts.FindAll(IsWithin);
                bool isOne = within.Sum(burst => burst.Samples) > cell * analyzer.CellSamples / 2;
                Count -= isOne ? bursts.RemoveAll(IsWithin) : 0;
                Keep(isOne || within.Count == 0 ? allEnergy : steady, Math.Max(0, low - 2), Math.Min(floor.Length, high + 2), 0, cell);
            }
        }
    }

    private void Reset()
    {
        TensorPrimitives.Multiply(floor, OnRatio, threshold);
        Array.Clear(energy);
        Array.Fill(active, (long.MaxValue, -1));
        lastActive = -1;
    }

    private IEnumerable<(int Low, int High)> Bands(double[] spectrum, double least)
    {
        int hole = (int)(WidestHoleHz / analyzer.BinHz);
        for (int low = 0; (low = Array.FindIndex(spectrum, low, value => value > least)) >= 0;)
        {
            int high = low + 1;
            for (int bin = high; bin < spectrum.Length && bin <= high + hole; bin++)
            {
                high = spectrum[bin] > least ? bin + 1 : high;
            }

            yield return (low, high);
            low = high;
        }
    }

    private void Keep(double[] spectrum, int low, int high, long firstCell, long cells)
    {
        if (Count++ >= MostBursts)
        {
            return;
        }

        double edge = EdgeShare * spectrum[low..high].Max();
        int first = Array.FindIndex(spectrum, low, value => value >= edge), last = Array.FindLastIndex(spectrum, high - 1, value => value >= edge);
        double total = spectrum[low..high].Sum();
        double lower = Crossing(spectrum, first, -1, edge), upper = Crossing(spectrum, last, 1, edge), bins = upper - lower;

        // The window makes a pure tone 2.5 bins wide, and moves the steep edges of a wide signal out by half a bin each.
        // A wide signal's power is uneven over a short burst, so its edges place it better.
        var (centre, width) = bins > 5
            ? ((lower + upper) / 2, bins - 1)
            : (Enumerable.Range(low, high - low).Sum(bin => bin * spectrum[bin]) / total, Math.Sqrt(Math.Max(0.25, (bins * bins) - (2.5 * 2.5))));
        var (start, samples) = (firstCell * analyzer.CellSamples, cells * analyzer.CellSamples);
        bursts.Add(new SeenBurst(start, samples, analyzer.FrequencyHz(centre), width * analyzer.BinHz, total / cells));
    }

    private static double Crossing(double[] spectrum, int inside, int outward, double level)
    {
        double beyond = Math.Clamp(spectrum.ElementAtOrDefault(inside + outward), level * EdgeShare, level * 0.99);
        return inside + (outward * Math.Log(spectrum[inside] / level) / Math.Log(spectrum[inside] / beyond));
    }
}
