using MathNet.Numerics.RootFinding;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <summary>The levels that noise exceeds at the false-alarm aim, over all preambles. The paper finds its own by simulation.</summary>
/// <remarks>
/// A sum of products of noise has a far heavier tail than a Gaussian. But along any one direction it is a quadratic form,
/// whose eigenvalues are those of a chain of groups. So the level is where that form's Chernoff exponent equals a Gaussian field's.
/// </remarks>
internal sealed class DifferentialThreshold(Occasion occasion, PairSet pairs, DifferentialSettings settings)
{
    // Doubling a phase breaks the quadratic form. The tail then lies between those without (0) and with (1) pairs that are two apart.
    // This value is set by simulation of noise alone.
    private const double ExtendedSkew = 0.1;

    // The part of the aim that the test of coherence may spend.
    private const double CoherenceShare = NoisePeaks.CrowdedFalseAlarms / NoisePeaks.FalseAlarms;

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
    /// <remarks>Only the phases of neighbours are independent. One antenna may outweigh the others, so the antennas count as one.</remarks>
    public double Coherence =>
        peaks.Share(occasion.Groups / pairs.RunGroups * (pairs.RunGroups - 1), gains: 1, CoherenceShare * settings.FalseAlarms);

    // Those of a chain of neighbours are cosines. They sum to zero, and their squares to half the number of pairs.
    private double[] Eigenvalues(double runs)
    {
        double[] values = [.. from k in Enumerable.Range(1, pairs.RunGroups)
                              let angle = Math.PI * k / (pairs.RunGroups + 1)
                              select Math.Cos(angle) + (pairs.Reach > 1 ? ExtendedSkew * Math.Cos(2 * angle) : 0)];
        double mean = values.Average(), scale = Math.Sqrt(pairs.Count / (2 * runs * values.Sum(value => (value - mean) * (value - mean))));
        return [.. values.Select(value => (value - mean) * scale)];
    }

    private double Solve(int poolCells, int antennas)
    {
        // A random direction in the antennas' space has the fourth moment of an even spread over this many of them.
        double spread = (antennas + 1) / 2.0;
        double runs = spread * occasion.Groups / pairs.RunGroups;
        double[] eigenvalues = Eigenvalues(runs);
        double wanted = peaks.Level(antennas, settings.FalseAlarms);

        // The adaptive rule's pool holds the preamble's own cells, which caps the form's share of it. The fixed rule's pool lies apart.
        bool holdsOwn = !settings.FixedThreshold;
        double most = (holdsOwn ? 0.999 : 100) * eigenvalues[0];
        return poolCells * (Bisection.TryFindRoot(x => Exponent(x) - wanted, 0, most, 1e-6, 60, out double root) ? root : most);

        // Of the chance that the form exceeds this share of the pool's energy.
        double Exponent(double share)
        {
            // The cumulant is convex in the tilt, so its least value is where its slope is zero.
            double others = poolCells - (holdsOwn ? runs * eigenvalues.Length : 0), own = holdsOwn ? share : 0;
            double tilt = Bisection.TryFindRoot(Slope, 0, 0.999999 / (eigenvalues[0] - own), 1e-6, 60, out double flat) ? flat : 0;
            return (runs * eigenvalues.Sum(value => Math.Log(1 - (tilt * (value - own))))) + (others * Math.Log(1 + (tilt * share)));

            double Slope(double t) =>
                (runs * eigenvalues.Sum(value => (value - own) / (1 - (t * (value - own))))) - (others * share / (1 + (t * share)));
        }
    }
}
