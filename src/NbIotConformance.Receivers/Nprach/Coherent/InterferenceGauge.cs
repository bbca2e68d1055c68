using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>Measures how far the rest of the resource is from white noise, as a factor by which the threshold must rise.</summary>
/// <remarks>
/// Another signal raises alarms more often than noise of the same power, in two ways. It is the same on all antennas, so their
/// peaks coincide. And it is uneven in time and frequency, so some preambles and segments get more than their share of it.
/// </remarks>
internal sealed class InterferenceGauge(Occasion occasion, ToneGrid grid, NoiseLevels noise)
{
    // Each measure counts only beyond this many of its standard deviations in white noise, where the factor must stay at 1.
    private const double Deviations = 2;

    private ScratchBuffer<Iq> cellStorage;
    private ScratchBuffer<Iq> productStorage;
    private ScratchBuffer<double> squareStorage;

    /// <summary>From the cells of all preambles but <paramref name="candidate"/> and those <paramref name="found"/>.</summary>
    public double Inflation(int candidate, ReadOnlySpan<bool> found)
    {
        var products = productStorage.TakeCleared(grid.Antennas * grid.Antennas);
        var squares = squareStorage.TakeCleared(grid.Antennas);
        int others = 0;
        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            if (preamble != candidate && !found[preamble])
            {
                Add(preamble, products, squares);
                others++;
            }
        }

        return others == 0 ? 1 : (1 + Correlation(products, others * grid.CellsPerPreamble)) * (1 + Unevenness(products, squares, others));
    }

    // Adds to the antennas' covariance, and to each antenna's sum of the squared energies of groups.
    private void Add(int preamble, Span<Iq> products, Span<double> squares)
    {
        int length = grid.CellsPerPreamble;
        var cells = cellStorage.Take(grid.Antennas * length);
        noise.Gather(preamble, cells);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            var own = cells.Slice(antenna * length, length);
            for (int other = 0; other < grid.Antennas; other++)
            {
                products[(antenna * grid.Antennas) + other] += IqMath.Correlate(own, cells.Slice(other * length, length));
            }

            for (int start = 0; start < length; start += grid.Symbols)
            {
                float energy = 0;
                foreach (var cell in own.Slice(start, grid.Symbols))
                {
                    energy += cell.Power;
                }

                squares[antenna] += energy * energy;
            }
        }
    }

    // A bound on how far the largest eigenvalue of the antennas' correlation exceeds 1 (Gershgorin).
    private double Correlation(ReadOnlySpan<Iq> products, int cells)
    {
        int antennas = grid.Antennas;
        double largest = 0;
        for (int a = 0; a < antennas; a++)
        {
            double row = 0;
            for (int b = 0; b < antennas; b++)
            {
                double powers = (double)products[a * (antennas + 1)].I * products[b * (antennas + 1)].I;
                double correlation = a != b && powers > 0 ? Math.Sqrt(products[(a * antennas) + b].Power / powers) : 0;
                row += Math.Max(0, correlation - (Deviations / Math.Sqrt(cells)));
            }

            largest = Math.Max(largest, row);
        }

        return largest;
    }

    // The relative spread of the groups' mean powers. In white noise their energies are gamma variables of one scale.
    private double Unevenness(ReadOnlySpan<Iq> products, ReadOnlySpan<double> squares, int preambles)
    {
        double groups = preambles * occasion.Groups, symbols = grid.Symbols, excess = 0;
        for (int antenna = 0; antenna < squares.Length; antenna++)
        {
            double energy = products[antenna * (squares.Length + 1)].I;
            excess += energy > 0 ? (squares[antenna] * groups / (energy * energy) / (1 + (1 / symbols))) - 1 : 0;
        }

        double deviation = Math.Sqrt(2 / (symbols * (symbols + 1) * groups * noise.LiveAntennas));
        return Math.Sqrt(Math.Max(0, (excess / noise.LiveAntennas) - (Deviations * deviation)));
    }
}
