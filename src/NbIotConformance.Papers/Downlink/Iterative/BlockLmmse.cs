using System.Numerics;
using System.Runtime.CompilerServices;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Papers.Downlink.Iterative;

/// <summary>
/// The LMMSE estimate of each subcarrier from its L closest (Kadrija, Simko and Rupp, equations 15 to 18).
/// With all subcarriers it is the full LMMSE estimator of equation 14.
/// </summary>
/// <remarks>
/// With R = B B^H, the filter R (R + noise (S^H S)^-1)^-1 on the least-squares estimate is B (B^H S^H S B + noise)^-1 B^H S^H r.
/// That form has a few unknowns, and holds where R or S^H S is singular, as the latter is with pilots alone.
/// </remarks>
internal sealed class BlockLmmse : IGridEstimator
{
    /// <summary>The shortest window that always holds a pilot. A shorter one is widened to it until there is feedback.</summary>
    public const int PilotWindow = 3;

    private const int Ports = 2;

    // A component whose SNR would be below this with every symbol known is left out; so is one lost in rounding.
    private const double NegligibleSnr = 0.01, NegligiblePower = 1e-9;

    private readonly int window, subcarriers;
    private readonly NormalEquations sums;
    private readonly double[] powers;
    private readonly Iq[][] shapes;
    private readonly Iq[][][] products;
    private readonly HermitianSolver solver;
    private readonly Complex[] unknowns;
    private readonly BlockLmmse? widened;

    public BlockLmmse(Carrier carrier, ChannelModel assumed, int window)
    {
        (this.window, subcarriers, sums) = (window, carrier.Subcarriers, new NormalEquations(carrier));
        var basis = new Eigenbasis(window, WindowCorrelation(carrier, assumed, window));
        powers = [.. basis.Powers.Where(power => power > NegligiblePower * window)];
        shapes = basis.Shapes;
        products = [.. powers.Select((_, i) => powers.Select((_, j) => shapes[i].Zip(shapes[j], (a, b) => a * b.Conjugate()).ToArray()).ToArray())];
        (solver, unknowns) = (new HermitianSolver(Ports * powers.Length), new Complex[Ports * powers.Length]);
        widened = window < PilotWindow ? new BlockLmmse(carrier, assumed, PilotWindow) : null;
    }

    /// <summary>
    /// The correlation within a window, averaged over the window's places. They differ only where it spans the empty DC subcarrier.
    /// </summary>
    public static Func<int, int, Complex> WindowCorrelation(Carrier carrier, ChannelModel model, int window)
    {
        var full = model.InFrequency(carrier);
        int places = carrier.Subcarriers - window + 1;
        return (row, column) => Enumerable.Range(0, places).Aggregate(Complex.Zero, (sum, start) => sum + full(start + row, start + column)) / places;
    }

    /// <summary>The first subcarrier of the window that serves a subcarrier (equation 15).</summary>
    public static int WindowStart(int subcarrier, int window, int subcarriers) =>
        Math.Clamp(subcarrier - ((window - 1) / 2), 0, subcarriers - window);

    public void Estimate(Reception reception, Grid channel)
    {
        if (widened is not null && !reception.HasFeedback)
        {
            widened.Estimate(reception, channel);
            return;
        }

        sums.Sum(reception);
        int rank = RankAt(reception.NoisePower);
        for (int first = 0, end = 0; first < subcarriers; first = end)
        {
            int start = WindowStart(first, window, subcarriers);
            while (end < subcarriers && WindowStart(end, window, subcarriers) == start)
            {
                end++;
            }

            Factor(start, rank, reception.NoisePower);
            for (int antenna = 0; antenna < CodedSubframe.Antennas; antenna++)
            {
                Solve(start, rank, antenna);
                for (int port = 0; port < Ports; port++)
                {
                    Expand(unknowns.AsSpan(port * rank, rank), first - start, channel.Row((antenna * Ports) + port)[first..end]);
                }
            }
        }
    }

    private int RankAt(double noisePower)
    {
        int rank = 1;
        while (rank < powers.Length && powers[rank] * Carrier.Symbols / Ports > NegligibleSnr * noisePower)
        {
            rank++;
        }

        return rank;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Factor(int start, int rank, double noisePower)
    {
        for (int port = 0; port < Ports; port++)
        {
            for (int other = 0; other <= port; other++)
            {
                var gram = sums.Gram(port, other).Slice(start, window);
                for (int i = 0; i < rank; i++)
                {
                    for (int j = 0; j < (other == port ? i + 1 : rank); j++)
                    {
                        solver[(port * rank) + i, (other * rank) + j] = IqMath.Correlate(gram, products[i][j]);
                    }
                }
            }

            for (int i = 0; i < rank; i++)
            {
                solver[(port * rank) + i, (port * rank) + i] += noisePower / powers[i];
            }
        }

        solver.Factor(Ports * rank);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int start, int rank, int antenna)
    {
        for (int port = 0; port < Ports; port++)
        {
            var matched = sums.Matched((antenna * Ports) + port).Slice(start, window);
            for (int i = 0; i < rank; i++)
            {
                unknowns[(port * rank) + i] = IqMath.Correlate(matched, shapes[i]);
            }
        }

        solver.Solve(unknowns.AsSpan(0, Ports * rank));
    }

    private void Expand(ReadOnlySpan<Complex> components, int offset, Span<Iq> estimate)
    {
        estimate.Clear();
        for (int i = 0; i < components.Length; i++)
        {
            IqMath.MultiplyAdd(shapes[i].AsSpan(offset, estimate.Length), (Iq)components[i], estimate);
        }
    }
}
