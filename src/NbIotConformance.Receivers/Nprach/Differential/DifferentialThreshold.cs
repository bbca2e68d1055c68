using MathNet.Numerics.RootFinding;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <summary>The levels that noise exceeds once in 10,000 occasions, over all preambles. The paper finds its own by simulation.</summary>
/// <remarks>
/// A sum of products of noise has a far heavier tail than a Gaussian. But along any one direction it is a quadratic form,
/// whose eigenvalues are those of a chain of groups. So the level is where that form's Chernoff exponent equals a Gaussian field's.
/// </remarks>
internal sealed class DifferentialThreshold(Occasion occasion, PairSet pairs)
{
    private readonly Dictionary<(int, int), double> amplitudes = [];

    private readonly NoisePeaks peaks =
        new(occasion.Preambles, Math.Tau * pairs.HopSpread() * (occasion.LatestS - Occasion.EarliestS) / occasion.SymbolS, frequencySide: 0);

    /// <summary>For the root of X_max, where the mean power of <paramref name="poolCells"/> group sums has been scaled to 1.</summary>
    public double Amplitude(int poolCells, int antennas)
    {
        if (!amplitudes.TryGetValue((poolCells, antennas), out double amplitude))
        {
            amplitudes[(poolCells, antennas)] = amplitude = Solve(poolCells, antennas);
        }

        return amplitude;
    }

    /// <summary>For X_max over its greatest possible value given the products' magnitudes. In noise their phases are uniform.</summary>
    public double Coherence(int antennas) => peaks.Share(pairs.Count * antennas, antennas, NoisePeaks.CrowdedFalseAlarms);

    private double Solve(int poolCells, int antennas)
    {
        // A random direction in the antennas' space has the fourth moment of an even spread over this many of them.
        double spread = (antennas + 1) / 2.0;
        double runs = spread * occasion.Groups / pairs.RunGroups;

        // The extended pairs are taken to add variance and to leave the shape of the tail alone.
        double scale = Math.Sqrt(pairs.Count / (runs * (pairs.RunGroups - 1)));
        double[] eigenvalues = [.. Enumerable.Range(1, pairs.RunGroups).Select(k => scale * Math.Cos(Math.PI * k / (pairs.RunGroups + 1)))];
        double wanted = peaks.Level(antennas, NoisePeaks.FalseAlarms);
        return poolCells * (Bisection.TryFindRoot(x => Exponent(x) - wanted, 0, 0.999 * eigenvalues[0], 1e-6, 60, out double root) ? root : scale);

        // Of the chance that the form exceeds this share of the pool's energy.
        double Exponent(double share)
        {
            // The cumulant is convex in the tilt, so its least value is where its slope is zero.
            double others = poolCells - (runs * eigenvalues.Length);
            double tilt = Bisection.TryFindRoot(Slope, 0, 0.999999 / (eigenvalues[0] - share), 1e-6, 60, out double flat) ? flat : 0;
            return (runs * eigenvalues.Sum(value => Math.Log(1 - (tilt * (value - share))))) + (others * Math.Log(1 + (tilt * share)));

            double Slope(double t) =>
                (runs * eigenvalues.Sum(value => (value - share) / (1 - (t * (value - share))))) - (others * share / (1 + (t * share)));
        }
    }
}
