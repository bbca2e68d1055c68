using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>
/// The mean power of each antenna's cells, over the preambles not yet found. <see cref="Gain"/> scales it to 1,
/// so that no decision depends on the input level or on the balance between antennas.
/// </summary>
internal sealed class NoiseLevels(Occasion occasion, ToneGrid grid)
{
    // Single precision leaves nothing of value this far below an antenna's strongest preamble.
    private const double DeepestShare = 1e-10;

    private ScratchBuffer<double> energies;
    private ScratchBuffer<double> weights;

    /// <summary>The antennas that carry anything at all.</summary>
    public int LiveAntennas { get; private set; }

    /// <summary>The cells that were measured, on all live antennas. After scaling, this is also their energy.</summary>
    public int PoolCells { get; private set; }

    public float Gain(int antenna) => (float)Math.Sqrt(weights.Take(grid.Antennas)[antenna]);

    /// <summary>The scaled energy in a preamble's cells, over all antennas.</summary>
    public double Energy(int preamble)
    {
        var all = energies.Take(grid.Antennas * occasion.Preambles);
        double sum = 0;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            double weight = weights.Take(grid.Antennas)[antenna];
            sum += weight > 0 ? weight * all[(antenna * occasion.Preambles) + preamble] : 0;
        }

        return sum;
    }

    /// <summary>Measures afresh. At least one preamble must not be <paramref name="found"/>.</summary>
    public void Measure(ReadOnlySpan<bool> found)
    {
        int cells = found.Count(false) * grid.CellsPerPreamble;
        LiveAntennas = 0;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            var own = energies.Take(grid.Antennas * found.Length).Slice(antenna * found.Length, found.Length);
            grid.MeasureEnergies(antenna, own);
            double pool = 0, strongest = 0;
            for (int preamble = 0; preamble < own.Length; preamble++)
            {
                pool += found[preamble] ? 0 : own[preamble];
                strongest = Math.Max(strongest, own[preamble]);
            }

            bool live = strongest > 0 && double.IsFinite(strongest);
            weights.Take(grid.Antennas)[antenna] = live ? cells / Math.Max(pool, DeepestShare * strongest) : 0;
            LiveAntennas += live ? 1 : 0;
        }

        PoolCells = cells * LiveAntennas;
    }
}
