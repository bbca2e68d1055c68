using MathNet.Numerics.Distributions;

namespace NbIotConformance.Cases.Kinds.Papr;

/// <summary>The share of samples whose power lies above each level, and the percentiles that follow from it.</summary>
/// <remarks>
/// Neighbouring samples peak together, so their number overstates the evidence. The spread of the counts between independent units gives
/// an effective number of samples, and the bounds are Clopper and Pearson's for that number (the method of Korn and Graubard).
/// A percentile's bounds are the levels at which the share is shown to be over and under the wanted one. They hold for one look.
/// </remarks>
/// <param name="units">Independent, and of about one length.</param>
/// <param name="samples">In all units together.</param>
/// <param name="draws">Their independent symbols: the evidence for a level that no sample has passed.</param>
/// <param name="above">By level: the sum over units of the samples above it, and of the square of that count.</param>
internal sealed class Ccdf(long units, long samples, long draws, Func<int, (long Count, long Squares)> above)
{
    public const double StepDb = 0.02;
    public const int Levels = 2000;

    /// <summary>The spread of fewer units says too little to give an interval.</summary>
    public const int FewestUnits = 20;

    public bool IsEmpty => samples == 0;

    public double PeakDb => PercentileDb(share: 0);

    public static double ToDb(int level) => Math.Round(level * StepDb, 2);

    public double Share(int level) => (double)above(level).Count / samples;

    /// <summary>The lowest level above which at most this share of the samples lies.</summary>
    public double PercentileDb(double share) => ToDb(LevelOf(share));

    /// <summary>Null if the evidence gives no bound.</summary>
    public double? UpperBoundDb(double share, double risk)
    {
        for (int level = LevelOf(share); units >= FewestUnits && level < Levels; level++)
        {
            var (count, trials) = Effective(level, risk);
            if (Beta.CDF(count + 1, trials - count, share) >= 1 - risk)
            {
                return ToDb(level);
            }

            if (count == 0)
            {
                break;
            }
        }

        return null;
    }

    /// <summary>Null if the evidence gives no bound.</summary>
    public double? LowerBoundDb(double share, double risk)
    {
        for (int level = LevelOf(share) - 1; units >= FewestUnits && level >= 0; level--)
        {
            var (count, trials) = Effective(level, risk);
            if (Beta.CDF(count, trials - count + 1, share) <= risk)
            {
                return ToDb(level + 1);
            }
        }

        return units >= FewestUnits ? 0 : null;
    }

    /// <summary>The interval of the share above a level, with this risk at each end.</summary>
    public (double? Low, double? High) ShareInterval(int level, double risk) =>
        units >= FewestUnits && Effective(level, risk) is ( > 0 and var count, var trials) && count < trials
            ? (Beta.InvCDF(count, trials - count + 1, risk), Beta.InvCDF(count + 1, trials - count, 1 - risk))
            : (null, null);

    private int LevelOf(double share) => Enumerable.Range(0, Levels).First(level => above(level).Count <= share * samples);

    private (double Count, double Trials) Effective(int level, double risk)
    {
        var (count, squares) = above(level);
        if (count == 0)
        {
            return (0, draws);
        }

        if (count == samples)
        {
            return (draws, draws);
        }

        double share = Share(level);
        double variance = Math.Max(0, squares - ((double)count * count / units)) * units / (units - 1) / Math.Pow(samples, 2);
        double forFewUnits = Math.Pow(Normal.InvCDF(0, 1, risk) / StudentT.InvCDF(0, 1, Math.Min(units - 1, 1000), risk), 2);
        double trials = Math.Min(samples, share * (1 - share) / variance * forFewUnits);
        return (share * trials, trials);
    }
}
