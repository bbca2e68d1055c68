using System.Numerics;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>The least-squares channel of one symbol, as sample-spaced taps from each port, given all that was sent (equation 21).</summary>
/// <remarks>The normal equations hold correlations at each lag, which a transform of the products of two spectra gives at once.</remarks>
internal sealed class TapFit(Carrier carrier, int taps)
{
    private readonly Ofdm ofdm = new(carrier);
    private readonly HermitianSolver solver = new(carrier.Ports * taps);
    private readonly Complex[] lags = new Complex[carrier.FftSize], unknowns = new Complex[carrier.Ports * taps];

    public void Fit(Grid received, Grid sent, int symbol, Grid channel)
    {
        Factor(sent, symbol);
        for (int antenna = 0; antenna < received.Planes; antenna++)
        {
            for (int port = 0; port < carrier.Ports; port++)
            {
                ofdm.ModulateProduct(sent.Row(port, symbol), received.Row(antenna, symbol), lags);
                lags.AsSpan(0, taps).CopyTo(unknowns.AsSpan(port * taps));
            }

            solver.Solve(unknowns);
            for (int port = 0; port < carrier.Ports; port++)
            {
                Array.Clear(lags);
                unknowns.AsSpan(port * taps, taps).CopyTo(lags);
                ofdm.Demodulate(lags, channel.Row((antenna * carrier.Ports) + port, symbol));
            }
        }
    }

    private void Factor(Grid sent, int symbol)
    {
        for (int port = 0; port < carrier.Ports; port++)
        {
            for (int other = 0; other <= port; other++)
            {
                ofdm.ModulateProduct(sent.Row(port, symbol), sent.Row(other, symbol), lags);
                for (int i = 0; i < taps; i++)
                {
                    for (int j = 0; j < taps; j++)
                    {
                        solver[(port * taps) + i, (other * taps) + j] = lags[(i - j) & (lags.Length - 1)];
                    }
                }
            }
        }

        solver.Factor(unknowns.Length);
    }
}
