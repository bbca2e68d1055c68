using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>Decides whether a fit is a preamble. Every test is a ratio of energies, so none depends on the input level.</summary>
internal sealed class DecisionRule(Occasion occasion, SearchSpace space, NoiseLevels noise, InterferenceGauge gauge)
{
    private const double FalseAlarms = NoisePeaks.FalseAlarms;

    // Noise passes the gate about this often in an occasion, which puts the gate 2 to 3 dB below the threshold.
    private const double GatePeaks = 2;

    // A fit that explains this share of a preamble's groups is a good one, whatever theory asks of very few groups.
    private const double CloseFit = 0.8;

    private int Antennas => noise.LiveAntennas;

    /// <summary>The energy above which a fit stands out from the whole resource.</summary>
    public double Threshold => noise.PoolCells * space.Share(noise.PoolCells, Antennas, FalseAlarms);

    /// <summary>The energy on the grid below which a preamble is hopeless.</summary>
    public double Gate(int preamble) =>
        Math.Min(noise.PoolCells * space.Share(noise.PoolCells, Antennas, GatePeaks), CloseFit / 2 * noise.Energy(preamble));

    public bool Accepts(int preamble, Fit fit, ReadOnlySpan<bool> found) => StandsOutOfResource(preamble, fit, found) || ExplainsItsOwnCells(fit);

    // The whole resource gives the most exact noise level, and so the most sensitive test.
    private bool StandsOutOfResource(int preamble, Fit fit, ReadOnlySpan<bool> found)
    {
        int cells = noise.PoolCells + (fit.PrefixEnergy is null ? 0 : Antennas * occasion.Groups);
        double share = space.Share(cells, Antennas, FalseAlarms, fit.Peak.OffsetHz);
        double rest = Math.Max(0, noise.PoolCells + (fit.PrefixEnergy ?? 0) - fit.Peak.Energy);
        double least = rest * share / (1 - share);
        return fit.Peak.Energy > least && fit.Peak.Energy > least * gauge.Inflation(preamble, found);
    }

    // A short preamble cannot stand out of a resource that is full of users. This test needs no noise level.
    // It counts the antennas as one, since interference is the same on all of them.
    private bool ExplainsItsOwnCells(Fit fit)
    {
        int cells = occasion.Groups * (occasion.Format.Symbols + (fit.PrefixEnergy is null ? 0 : 1));
        double energy = fit.SymbolEnergy + (fit.PrefixEnergy ?? 0);
        return fit.Peak.Energy > CloseFit * fit.GroupEnergy
            && fit.Peak.Energy > energy * space.Share(cells, antennas: 1, NoisePeaks.CrowdedFalseAlarms, fit.Peak.OffsetHz);
    }
}
