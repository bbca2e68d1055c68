using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>
/// The mean power of each antenna's cells, over the preambles not yet found. <see cref="Gain"/> scales it to 1,
/// so that no decision depends on the input level or on the balance between antennas.
/// </summary>
internal sealed class NoiseLevels(Occasion occasion, ToneGrid grid)
{
    // Without noise, what is left beside a preamble is its own leakage, which says nothing of how to weigh the antennas.
    private const double DeepestShare = 1e-4;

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

    /// <summary>Writes a preamble's scaled cells, antenna by antenna.</summary>
    public void Gather(int preamble, Span<Iq> own)
    {
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            var cells = own.Slice(antenna * grid.CellsPerPreamble, grid.CellsPerPreamble);
            if (Gain(antenna) is > 0 and var gain)
            {
                grid.Gather(preamble, antenna, gain, cells);
            }
            else
            {
                cells.Clear();
            }
        }
    }

    /// <summary>Measures afresh. At least one preamble must not be <paramref name="found"/>.</summary>
    public void Measure(ReadOnlySpan<bool> found)
    {
        var all = energies.Take(grid.Antennas * found.Length);
        double strongest = 0;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            var own = all.Slice(antenna * found.Length, found.Length);
            grid.MeasureEnergies(antenna, own);
            strongest = TensorPrimitives.Max<double>(own) is var most && double.IsFinite(most) ? Math.Max(strongest, most) : strongest;
        }

        int cells = found.Count(false) * grid.CellsPerPreamble;
        LiveAntennas = 0;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            double pool = 0, total = 0;
            for (int preamble = 0; preamble < found.Length; preamble++)
            {
                total += all[(antenna * found.Length) + preamble];
                pool += found[preamble] ? 0 : all[(antenna * found.Length) + preamble];
            }

            bool live = total > 0 && double.IsFinite(total);
            weights.Take(grid.Antennas)[antenna] = live ? cells / Math.Max(pool, DeepestShare * strongest) : 0;
            LiveAntennas += live ? 1 : 0;
        }

        PoolCells = cells * LiveAntennas;
    }
}
