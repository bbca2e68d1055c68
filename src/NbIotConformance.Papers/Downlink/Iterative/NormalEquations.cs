using System.Runtime.CompilerServices;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Papers.Downlink.Iterative;

/// <summary>S^H S and S^H r of equation 12. Under block fading they fall apart into one system of two ports for each subcarrier.</summary>
internal sealed class NormalEquations(Carrier carrier)
{
    private readonly Grid gram = new(3, carrier.Subcarriers, steady: true);
    private readonly Grid matched = new(CodedSubframe.Antennas * carrier.Ports, carrier.Subcarriers, steady: true);

    /// <summary>The sum of conj(s of a port) x (s of a port that is not higher), on each subcarrier.</summary>
    public ReadOnlySpan<Iq> Gram(int port, int other) => gram.Row(port + other);

    /// <summary>The sum of conj(s of a path's port) x (r of its antenna), on each subcarrier.</summary>
    public ReadOnlySpan<Iq> Matched(int path) => matched.Row(path);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(Reception reception)
    {
        gram.All.Clear();
        matched.All.Clear();
        Span<Iq> conjugate = stackalloc Iq[carrier.Subcarriers], product = stackalloc Iq[carrier.Subcarriers];
        for (int symbol = 0; symbol < Carrier.Symbols; symbol++)
        {
            for (int port = 0; port < carrier.Ports && (reception.HasFeedback || carrier.PilotSymbols.Contains(symbol)); port++)
            {
                var known = reception.Known.Row(port, symbol);
                for (int k = 0; k < known.Length; k++)
                {
                    conjugate[k] = known[k].Conjugate();
                }

                for (int other = 0; other <= port; other++)
                {
                    IqMath.Multiply(conjugate, reception.Known.Row(other, symbol), product);
                    IqMath.MultiplyAdd(product, new Iq(1, 0), gram.Row(port + other));
                }

                for (int antenna = 0; antenna < CodedSubframe.Antennas; antenna++)
                {
                    IqMath.Multiply(conjugate, reception.Received.Row(antenna, symbol), product);
                    IqMath.MultiplyAdd(product, new Iq(1, 0), matched.Row((antenna * carrier.Ports) + port));
                }
            }
        }
    }
}
