using System.Numerics.Tensors;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>Least squares on the pilots, interpolated linearly along each pilot symbol and then between them. It needs no statistics.</summary>
internal sealed class PilotInterpolation(Carrier carrier) : IGridEstimator
{
    private readonly Between[] inTime = Between.Knots(carrier.PilotSymbols, Carrier.Symbols);

    // For each port and pilot symbol.
    private readonly (Element[] Pilots, Between[] InFrequency)[][] combs =
    [
        .. carrier.Pilots.Select(pilots => pilots.GroupBy(pilot => pilot.Symbol)
            .Select(comb => (comb.ToArray(), Between.Knots([.. comb.Select(pilot => pilot.Subcarrier)], carrier.Subcarriers))).ToArray()),
    ];

    /// <summary>The pilots of which an element's estimate is the weighted sum.</summary>
    public IEnumerable<(Element Pilot, double Weight)> WeightsOf(int port, Element element) =>
        from row in inTime[element.Symbol].Weights()
        from knot in combs[port][row.Knot].InFrequency[element.Subcarrier].Weights()
        select (combs[port][row.Knot].Pilots[knot.Knot], row.Weight * knot.Weight);

    public void Estimate(Reception reception, Grid channel)
    {
        Span<Iq> observed = stackalloc Iq[combs[0][0].Pilots.Length];
        for (int path = 0; path < channel.Planes; path++)
        {
            var (antenna, port) = Math.DivRem(path, carrier.Ports);
            foreach (var (pilots, inFrequency) in combs[port])
            {
                for (int i = 0; i < pilots.Length; i++)
                {
                    observed[i] = reception.OnPilot(antenna, port, pilots[i]);
                }

                var row = channel.Row(path, pilots[0].Symbol);
                for (int k = 0; k < row.Length; k++)
                {
                    row[k] = inFrequency[k].Of(observed);
                }
            }

            FillBetweenPilotSymbols(channel, path);
        }
    }

    private void FillBetweenPilotSymbols(Grid channel, int path)
    {
        Span<float> Row(int symbol) => IqMath.Floats(channel.Row(path, symbol));
        for (int symbol = 0; symbol < Carrier.Symbols; symbol++)
        {
            var (before, after, part) = inTime[symbol];
            TensorPrimitives.Lerp(Row(carrier.PilotSymbols[before]), Row(carrier.PilotSymbols[after]), part, Row(symbol));
        }
    }
}
