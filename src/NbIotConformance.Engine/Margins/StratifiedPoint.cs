using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>The trials at one level. Its error rate weighs each stratum by its share of all channels, however many trials it got.</summary>
/// <param name="axisDb">Its place on the axis of the search.</param>
/// <param name="draws">How many measured channels fell into each stratum.</param>
internal sealed class StratifiedPoint(double axisDb, IReadOnlyList<long> draws)
{
    // A search looks at a point many times, so each look takes only this part of the risk.
    private const double RiskPerLook = 0.2;

    public double AxisDb => axisDb;

    public IReadOnlyList<StratumSample> Strata { get; } = [.. draws.Select(_ => new StratumSample())];

    /// <summary>Unweighted. It keeps the spot checks and the count of clipped trials.</summary>
    public Tally Tally { get; } = new();

    public long Trials => Strata.Sum(stratum => (long)stratum.Trials);

    public double MeanUnits => WeightedSum(stratum => stratum.Units / stratum.Trials);

    public double Rate => Math.Min(1, WeightedSum(stratum => stratum.Errors / stratum.Trials) / MeanUnits);

    /// <summary>The point is worth at least this many plain trials, whichever channels a receiver errs in.</summary>
    public double PlainTrials => Strata.Select((stratum, index) => stratum.Trials / ShareOf(index)).Min();

    public double ShareOf(int stratum) => (double)draws[stratum] / draws.Sum();

    public double WeightedSum(Func<StratumSample, double> value) => Strata.Select((stratum, index) => ShareOf(index) * value(stratum)).Sum();

    public bool IsAbove(double rate, double risk) => Rate > rate && Excludes(rate, risk);

    public bool IsBelow(double rate, double risk) => Rate < rate && Excludes(rate, risk);

    // Chernoff's bound: a mean of n bounded trials lies this far from the true rate with a chance of at most exp(-n x divergence).
    private bool Excludes(double rate, double risk)
    {
        static double Term(double seen, double expected) => seen > 0 ? seen * Math.Log(seen / expected) : 0;
        return PlainTrials * (Term(Rate, rate) + Term(1 - Rate, 1 - rate)) >= -Math.Log(risk * RiskPerLook);
    }
}
