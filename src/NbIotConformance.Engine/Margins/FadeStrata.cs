namespace NbIotConformance.Engine.Margins;

/// <summary>
/// Sorts trials into strata by the strength of their channel, weakest first, and hands out the next trials of any stratum.
/// Measuring a channel takes microseconds and no request, so the share of each stratum is known far better than any error rate.
/// </summary>
internal sealed class FadeStrata
{
    /// <summary>Below this error rate, nearly all errors come from the deepest fades.</summary>
    public const double RareRate = 0.15;

    private const double LowestRate = 1e-3;
    private const double PilotDrawsPerError = 200;
    private const int MostDrawsForShares = 8_000_000, DrawsAtOnce = 16_384;

    private readonly ISearchTrials trials;
    private readonly long first;
    private readonly float[] edges = [];
    private readonly List<byte> stratumOfDraw = [];
    private readonly int[] cursors;
    private readonly long[] draws;
    private readonly double[] allocation;

    /// <param name="trials">Measures the channels.</param>
    /// <param name="first">The number of the first trial to use.</param>
    /// <param name="allowedRate">The error rate at which the search will work.</param>
    public FadeStrata(ISearchTrials trials, long first, double allowedRate)
    {
        (this.trials, this.first) = (trials, first);
        double rate = Math.Max(LowestRate, allowedRate);
        var pilot = new float[trials.Fades ? (int)(PilotDrawsPerError / rate) : 0];
        if (trials.Fades)
        {
            trials.MeasureFading(first, pilot);
            float[] sorted = [.. pilot];
            Array.Sort(sorted);
            edges = [.. QuantilesFor(rate).Select(quantile => sorted[(int)(quantile * sorted.Length)]).Where(edge => edge > sorted[0]).Distinct()];
        }

        (cursors, draws) = (new int[edges.Length + 1], new long[edges.Length + 1]);
        Sort(pilot);
        draws[0] = Math.Max(1, draws[0]);

        // The square root favours the small, weak strata and still leaves about half of all trials to the strong channels.
        // It is fixed before any answer is seen, so that no receiver's luck can bias the weighted rate.
        double sum = draws.Sum(count => Math.Sqrt(count));
        allocation = [.. draws.Select(count => Math.Sqrt(count) / sum)];
    }

    /// <summary>How many of the channels measured so far fell into each stratum. It grows in place.</summary>
    public IReadOnlyList<long> Draws => draws;

    /// <summary>How many of so many trials at one level go to a stratum.</summary>
    public int ShareOf(long trialsAtSnr, int stratum) => Math.Max(1, (int)Math.Round(trialsAtSnr * allocation[stratum]));

    /// <summary>The number of a trial of this stratum that has not been handed out before.</summary>
    public long Next(int stratum)
    {
        if (edges.Length == 0)
        {
            return first + cursors[0]++;
        }

        int found;
        while ((found = stratumOfDraw.IndexOf((byte)stratum, cursors[stratum])) < 0)
        {
            cursors[stratum] = stratumOfDraw.Count;
            MeasureMore(Math.Min(DrawsAtOnce, stratumOfDraw.Count / 4));
        }

        cursors[stratum] = found + 1;
        return first + found;
    }

    /// <summary>Measures more channels, until the shares rest on this many.</summary>
    public void MeasureAtLeast(double wanted)
    {
        int total = (int)Math.Min(wanted, MostDrawsForShares);
        while (edges.Length > 0 && stratumOfDraw.Count < total)
        {
            MeasureMore(Math.Min(DrawsAtOnce, total - stratumOfDraw.Count));
        }
    }

    private static IEnumerable<double> QuantilesFor(double rate) => rate < RareRate
        ? new[] { 0.5, 1, 2, 4, 8, 16 }.Select(multiple => multiple * rate).Where(quantile => quantile < 0.6)
        : [0.25, 0.5, 0.75];

    private void MeasureMore(int count)
    {
        var strengths = new float[count];
        trials.MeasureFading(first + stratumOfDraw.Count, strengths);
        Sort(strengths);
    }

    private void Sort(float[] strengths)
    {
        foreach (float strength in strengths)
        {
            int stratum = edges.Length;
            while (stratum > 0 && strength < edges[stratum - 1])
            {
                stratum--;
            }

            stratumOfDraw.Add((byte)stratum);
            draws[stratum]++;
        }
    }
}
