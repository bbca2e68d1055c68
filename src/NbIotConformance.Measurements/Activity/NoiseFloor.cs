using MathNet.Numerics.Statistics;

namespace NbIotConformance.Measurements.Activity;

/// <summary>The power of each bin while no burst is on, even in a capture that is nearly all burst. What never stops is part of it.</summary>
internal sealed class NoiseFloor
{
    // Cells are looked at in runs, spread over the capture.
    private const int MostRuns = 400, RunCells = 3;

    // A fifth of the cells of noise lie under this share of its mean.
    private const double QuietShare = 0.2, QuietOverMean = 0.574;

    // The quietest run of noise, over five bins, lies at most this far under its mean.
    private const float MeanOverQuietest = 2.4f;

    // In a short capture one weak burst can raise its own bins. They take the level of their neighbours, unless they are far above it.
    private const double ShortCaptureS = 5, NeighboursHz = 300_000;
    private const float SameLevel = 2;

    // Rounding and the window's leakage lie further below the strongest bin than this.
    private const float DynamicRange = 1e-7f;

    // A steady signal stands this far above the quietest bins, and its band ends this far under its peak.
    private const float SteadyRatio = 4, SteadyEdge = 0.1f;
    private const double WidestSteadyHz = 240_000;

    private readonly CellReader reader;
    private readonly float[] mean;
    private readonly float lowest;

    public NoiseFloor(CellReader reader)
    {
        this.reader = reader;
        var (runs, hasPadding) = ReadRuns();
        var cells = runs.SelectMany(run => run).DefaultIfEmpty(new float[reader.Analyzer.Bins]).ToList();
        mean = Each(bin => cells.Average(cell => cell[bin]));
        var quiet = Each(bin => (float)(cells.Select(cell => cell[bin]).Quantile(QuietShare) / QuietOverMean));
        var runMeans = runs.ConvertAll(run => Each(bin => (run[0][bin] + run[run.Length / 2][bin] + run[^1][bin]) / 3));
        var own = Each(bin => runMeans.Select(run => MeanOverQuietest * Around(run, bin, 2).Average()).Append(quiet[bin]).Min());

        // A narrow spur is far above the mean of five bins, but it is there in the quietest run too.
        own = Each(bin => Math.Max(own[bin], runMeans.Select(run => run[bin]).DefaultIfEmpty().Min() > own[bin] / 2 ? quiet[bin] : 0));
        int reach = reader.Cells * reader.CellS < ShortCaptureS ? reader.BinsIn(NeighboursHz) : 2;
        var smooth = Each(bin => Around(own, bin, reach).Median() is var usual && own[bin] < SameLevel * usual ? usual : own[bin]);
        float least = Math.Max(1e-36f, DynamicRange * cells.Max(cell => cell.Max()));
        lowest = Math.Max(least, smooth.Quantile(0.1));

        // Between paddings there may be nothing but bursts.
        Powers = Each(bin => Math.Max(least, hasPadding ? Math.Min(lowest, smooth[bin]) : smooth[bin]));
    }

    public float[] Powers { get; }

    /// <summary>The signals that are on throughout and at most as wide as a carrier, strongest first.</summary>
    public IEnumerable<Region> SteadySignals()
    {
        var left = Each(bin => Powers[bin] > SteadyRatio * lowest ? mean[bin] : 0);
        for (int found = 0; found < 4 && left.Max() is > 0 and var peak; found++)
        {
            int low = Array.IndexOf(left, peak), high = low + 1;
            bool IsOn(int bin) => mean.ElementAtOrDefault(bin) > Math.Max(SteadyEdge * peak, SteadyRatio / 2 * lowest);
            while (IsOn(low - 1) || IsOn(low - 2))
            {
                low--;
            }

            while (IsOn(high) || IsOn(high + 1))
            {
                high++;
            }

            var (lowHz, highHz) = (reader.Analyzer.FrequencyHz(low - 0.5), reader.Analyzer.FrequencyHz(high - 0.5));
            double power = mean[low..high].Sum(bin => (double)bin - lowest);
            if (highHz - lowHz < WidestSteadyHz)
            {
                yield return new(reader.TimeS(0), reader.TimeS(reader.Cells), lowHz, highHz, power, lowest / reader.Analyzer.BinHz)
                {
                    IsSteady = true,
                };
            }

            // Its skirts are no further signals.
            int skirt = reader.BinsIn(NbIotCarrier.WidthHz);
            left = Each(bin => (bin >= low - skirt && bin < high + skirt) || left[bin] < peak / 100 ? 0 : left[bin]);
        }
    }

    private static float[] Around(float[] values, int bin, int reach) => values[Math.Max(0, bin - reach)..Math.Min(values.Length, bin + reach + 1)];

    private float[] Each(Func<int, float> ofBin) => [.. Enumerable.Range(0, reader.Analyzer.Bins).Select(ofBin)];

    private (List<float[][]> Runs, bool HasPadding) ReadRuns()
    {
        int length = (int)Math.Min(RunCells, reader.Cells), count = (int)Math.Clamp(reader.Cells / length, 1, MostRuns);
        var runs = new List<float[][]>();
        bool hasPadding = false;
        for (int i = 0; i < count; i++)
        {
            long first = i * (reader.Cells - length) / Math.Max(1, count - 1);
            var run = new List<float[]>();
            for (int cell = 0; cell < length; cell++)
            {
                var powers = new float[reader.Analyzer.Bins];
                bool isLive = reader.Read(first + cell, powers);
                run.AddRange(isLive ? [powers] : []);
                hasPadding |= !isLive;
            }

            runs.AddRange(run.Count > 0 ? [[.. run]] : []);
        }

        return (runs, hasPadding);
    }
}
