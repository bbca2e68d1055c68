using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>A preamble's best fit, beside the energy that there was to explain. Energies are in units of the noise in one cell.</summary>
/// <param name="Peak">The fit.</param>
/// <param name="GroupEnergy">In the preamble's group sums.</param>
/// <param name="SymbolEnergy">In its symbols.</param>
/// <param name="PrefixEnergy">In its prefixes, or null if they were left out.</param>
internal readonly record struct Fit(Peak Peak, double GroupEnergy, double SymbolEnergy, double? PrefixEnergy);

/// <summary>Decides whether a fit is a preamble. Every test is a ratio of energies, so none depends on the input level.</summary>
/// <remarks>
/// The whole resource gives the most exact noise level, and so the most sensitive test. Interference makes that level too low
/// for some preambles and other users make it too high, and in both cases the fit must explain enough of the preamble's own cells.
/// </remarks>
internal sealed class DecisionRule(Occasion occasion, SearchSpace space, NoiseLevels noise)
{
    private const double FalseAlarms = NoisePeaks.FalseAlarms;

    // Noise passes the gate about this often in an occasion, which puts the gate some 3 dB below the threshold.
    private const double GatePeaks = 3;

    // With very few groups, theory asks for a closer fit than multipath allows.
    private const double ClosestFit = 0.8;

    // Standard deviations by which a preamble's residue may exceed the resource's noise before it counts as interference.
    private const double QuietDeviations = 3;

    private int Antennas => noise.LiveAntennas;

    /// <summary>The energy above which a fit stands out from the whole resource.</summary>
    public double Threshold => noise.PoolCells * space.Share(noise.PoolCells, Antennas, FalseAlarms);

    /// <summary>The energy on the grid below which a preamble is hopeless.</summary>
    public double Gate(int preamble) =>
        Math.Min(noise.PoolCells * space.Share(noise.PoolCells, Antennas, GatePeaks), ClosestFit / 2 * noise.Energy(preamble));

    public bool Accepts(Fit fit)
    {
        int groups = Antennas * occasion.Groups, gains = Antennas * space.Segments;
        int prefixes = fit.PrefixEnergy is null ? 0 : groups;
        int ownCells = (groups * occasion.Format.Symbols) + prefixes, poolCells = noise.PoolCells + prefixes;
        double energy = fit.Peak.Energy;
        double own = fit.SymbolEnergy + (fit.PrefixEnergy ?? 0), pool = noise.PoolCells + (fit.PrefixEnergy ?? 0);
        double level = (pool - energy) / (poolCells - gains);

        bool aboveResource = energy > pool * space.Share(poolCells, Antennas, FalseAlarms);
        bool aboveItself = energy > own * space.Share(ownCells, Antennas, NoisePeaks.CrowdedFalseAlarms);
        return (aboveResource || aboveItself) && IsClean(fit.GroupEnergy, groups) && IsClean(own, ownCells);

        bool IsClean(double total, int cells) =>
            (aboveResource && (total - energy) / (cells - gains) <= level * (1 + (QuietDeviations / Math.Sqrt(cells - gains))))
            || energy > total * Math.Min(space.Share(cells, Antennas, FalseAlarms), ClosestFit);
    }
}
