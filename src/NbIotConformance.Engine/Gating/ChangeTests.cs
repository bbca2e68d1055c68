using MathNet.Numerics.Distributions;

namespace NbIotConformance.Engine.Gating;

/// <summary>One-sided exact tests of whether one set of trials holds more errors than another.</summary>
internal static class ChangeTests
{
    // Bit errors are counted in steps so coarse that the table stays small.
    private const int MostSteps = 50_000;

    /// <summary>
    /// For the same trials before and after: the p-value of their sum of differences, if each difference were as likely to have either sign.
    /// With one unit in a trial this is McNemar's test. It holds whether or not a receiver is deterministic.
    /// </summary>
    public static double Paired(IEnumerable<int> addedErrors)
    {
        var changed = addedErrors.Where(added => added != 0).ToList();
        double step = Math.Max(1, changed.Sum(added => (double)Math.Abs(added)) / MostSteps);
        var steps = changed.ConvertAll(added => (int)Math.Round(added / step));

        // The chance of each sum of the differences that come out positive.
        double[] chances = new double[steps.Sum(Math.Abs) + 1];
        chances[0] = 1;
        int highest = 0;
        foreach (int size in steps.Select(Math.Abs))
        {
            highest += size;
            for (int sum = highest; sum >= 0; sum--)
            {
                chances[sum] = (chances[sum] + (sum >= size ? chances[sum - size] : 0)) / 2;
            }
        }

        return chances.Skip(steps.Where(added => added > 0).Sum()).Sum();
    }

    /// <summary>
    /// For any two sets, each as counts of trials by their errors: Fisher's test on the trials over a number of errors,
    /// at the number that shows most, with Bonferroni's correction for that choice.
    /// </summary>
    public static double Unpaired(IReadOnlyList<(long Errors, long Trials)> more, IReadOnlyList<(long Errors, long Trials)> fewer)
    {
        static int Over(IEnumerable<(long Errors, long Trials)> set, long errors) =>
            (int)Math.Min(int.MaxValue / 2, set.Where(bin => bin.Errors > errors).Sum(bin => bin.Trials));
        int trials = Over(more, -1), others = Over(fewer, -1);
        var cuts = more.Concat(fewer).Select(bin => bin.Errors).Distinct().Order().SkipLast(1).ToList();
        var pValues = cuts.Select(cut => Hypergeometric.CDF(trials + others, Over(more, cut) + Over(fewer, cut), others, Over(fewer, cut)));
        return Math.Min(1, pValues.DefaultIfEmpty(1).Min() * Math.Max(1, cuts.Count));
    }
}
