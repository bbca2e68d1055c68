using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>How often noise alone lifts a fit above a level, anywhere in a search over delay and frequency on every preamble.</summary>
/// <param name="preambles">The number of searches.</param>
/// <param name="delaySide">The range of delays, in radians of r.m.s. phase change across the cells that are summed.</param>
/// <param name="frequencySide">The range of frequencies in the same measure, or 0.</param>
internal sealed class NoisePeaks(int preambles, double delaySide, double frequencySide)
{
    /// <summary>What the built-in detectors aim at in one occasion: a tenth of the limit of TS 36.104 V19.2.0 8.5.3.1.</summary>
    public const double FalseAlarms = 1e-4;

    /// <summary>What they spend on a second test, which needs no noise level and so works on a resource full of users.</summary>
    public const double CrowdedFalseAlarms = FalseAlarms / 10;

    // Beyond this many cells the noise level is as good as known.
    private const int MostCells = 20_000;

    private readonly Dictionary<(int, int, double), double> shares = [];

    /// <summary>
    /// The share of the energy in <paramref name="cells"/> cells of noise that a fit with <paramref name="gains"/> free complex gains
    /// exceeds <paramref name="peaks"/> times in an occasion.
    /// </summary>
    public double Share(int cells, int gains, double peaks)
    {
        int counted = Math.Min(cells, MostCells);
        if (!shares.TryGetValue((counted, gains, peaks), out double share))
        {
            shares[(counted, gains, peaks)] = share = Solve(counted, gains, peaks);
        }

        return share * counted / cells;
    }

    /// <summary>The same level where the noise is known, in units of the noise in one cell.</summary>
    public double Level(int gains, double peaks) => MostCells * Share(MostCells, gains, peaks);

    private double Solve(int cells, int gains, double peaks)
    {
        // The formula counts peaks only at levels above the mean.
        double lowest = Math.Min(1, (gains + 1.0) / cells);
        return Excess(lowest) <= 0 ? lowest : Bisection.TryFindRoot(Excess, lowest, 1, 1e-9, 100, out double root) ? root : 1;

        double Excess(double share) => ExpectedPeaks(share, cells, gains) - peaks;
    }

    // The expected Euler characteristic of a chi-squared field over a rectangle. Each gamma tail is replaced
    // by the beta tail of the same order, since the field is divided by the energy of the cells that it is made from.
    private double ExpectedPeaks(double share, int cells, int gains)
    {
        double edge = Math.Exp(SpecialFunctions.GammaLn(gains + 0.5) - SpecialFunctions.GammaLn(gains)) * Density(gains + 0.5) / Math.Sqrt(Math.PI);
        double area = ((2 * gains * Density(gains + 1)) - (((2 * gains) - 1) * Density(gains))) / Math.Tau;
        return preambles * (Tail(gains) + ((delaySide + frequencySide) * edge) + (delaySide * frequencySide * area));

        double Tail(double order) => order <= 0 ? 0 : order >= cells ? 1 : SpecialFunctions.BetaRegularized(cells - order, order, 1 - share);
        double Density(double order) => Tail(order) - Tail(order - 1);
    }
}
