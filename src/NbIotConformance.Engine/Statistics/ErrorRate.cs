namespace NbIotConformance.Engine.Statistics;

/// <summary>
/// A ratio of errors to units over independent trials, with bounds that hold however often they are looked at.
/// A unit is a trial, a transmission or a bit; nothing is assumed about how errors cluster within a trial.
/// </summary>
/// <remarks>
/// The bounds are a confidence sequence by betting. If the true rate is r, then errors - r x units has mean 0 in each trial, so a
/// gambler who stakes a fixed part of their wealth on it has a fair game, and by Ville's inequality ever multiplies that wealth by
/// 1/risk with probability at most risk. A mixture of stakes keeps this. With one unit a trial, it is a mixture of binomial likelihood ratios.
/// </remarks>
public sealed class ErrorRate(IReadOnlyList<(long Errors, long Units, long Trials)> outcomes, int mostUnits)
{
    // Large stakes prove a good receiver quickly; small ones win when it is close to the limit.
    private static readonly (double Stake, double Weight)[] StakesBelow =
        [(1, 0.25), (0.9, 0.25), (0.7, 0.2), (0.5, 0.12), (0.35, 0.08), (0.22, 0.05), (0.12, 0.03), (0.06, 0.015), (0.02, 0.005)];

    // The best stake on a higher rate is about the excess itself, which may have any order of magnitude.
    private static readonly (double Stake, double Weight)[] StakesAbove = [.. Enumerable.Range(0, 24).Select(k => (0.9 * Math.Pow(2, -k), 1.0 / 24))];

    public long Errors { get; } = outcomes.Sum(outcome => outcome.Errors * outcome.Trials);

    public long Units { get; } = outcomes.Sum(outcome => outcome.Units * outcome.Trials);

    public long Trials { get; } = outcomes.Sum(outcome => outcome.Trials);

    public long FailedTrials => outcomes.Where(outcome => outcome.Errors > 0).Sum(outcome => outcome.Trials);

    public double Value => Units == 0 ? 0 : (double)Errors / Units;

    /// <summary>The variance of <see cref="Errors"/> - <see cref="Value"/> x <see cref="Units"/>, estimated from the trials.</summary>
    public double ResidualVariance => outcomes.Sum(outcome => outcome.Trials * Math.Pow(outcome.Errors - (Value * outcome.Units), 2));

    /// <summary>Whether the true rate is shown to be under <paramref name="rate"/>.</summary>
    public bool IsBelow(double rate, double risk) => Value < rate && LogWealth(StakesBelow, rate, -1 / (1 - rate)) >= -Math.Log(risk);

    /// <summary>Whether the true rate is shown to be over <paramref name="rate"/>.</summary>
    public bool IsAbove(double rate, double risk) => Value > rate && LogWealth(StakesAbove, rate, 1 / rate) >= -Math.Log(risk);

    public double UpperBound(double risk) => Boundary(1 - 1e-12, rate => IsBelow(rate, risk)) ?? 1;

    public double LowerBound(double risk) => Boundary(1e-12, rate => IsAbove(rate, risk)) ?? 0;

    private double? Boundary(double end, Func<double, bool> excluded)
    {
        if (!excluded(end))
        {
            return null;
        }

        // Keeping the excluded end makes the bound agree with the verdict to the last digit.
        double included = Value;
        for (int step = 0; step < 50; step++)
        {
            double middle = (included + end) / 2;
            (included, end) = excluded(middle) ? (included, middle) : (middle, end);
        }

        return end;
    }

    // The scale makes the worst possible trial cost exactly the stake, so wealth never goes negative.
    private double LogWealth((double Stake, double Weight)[] stakes, double rate, double scale)
    {
        Span<double> logs = stackalloc double[stakes.Length];
        double largest = double.NegativeInfinity;
        for (int i = 0; i < stakes.Length; i++)
        {
            logs[i] = Math.Log(stakes[i].Weight);
            foreach (var (errors, units, trials) in outcomes)
            {
                logs[i] += trials * Math.Log(Math.Max(0, 1 + (stakes[i].Stake * scale * (errors - (rate * units)) / mostUnits)));
            }

            largest = Math.Max(largest, logs[i]);
        }

        double sum = 0;
        foreach (double log in logs)
        {
            sum += Math.Exp(log - largest);
        }

        return largest + Math.Log(sum);
    }
}
