using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Papers.Downlink.Grids;

/// <summary>
/// Values on a subframe, with a plane for each port, antenna or path. Path (antenna, port) is plane antenna x ports + port.
/// A steady grid holds one symbol, which stands for all of them.
/// </summary>
internal sealed class Grid(int planes, int subcarriers, bool steady = false)
{
    private readonly Iq[] values = new Iq[planes * subcarriers * (steady ? 1 : Carrier.Symbols)];
    private readonly int planeStep = subcarriers * (steady ? 1 : Carrier.Symbols), symbolStep = steady ? 0 : subcarriers;

    public int Planes => planes;

    public Span<Iq> All => values;

    public ref Iq this[int plane, Element element] => ref values[(plane * planeStep) + (element.Symbol * symbolStep) + element.Subcarrier];

    public Span<Iq> Row(int plane, int symbol = 0) => values.AsSpan((plane * planeStep) + (symbol * symbolStep), subcarriers);

    public void CopyTo(Grid other) => All.CopyTo(other.All);

    /// <summary>The mean squared distance from a grid of the same shape.</summary>
    public double MeanSquaredDistance(Grid other) =>
        Math.Pow(TensorPrimitives.Distance<float>(IqMath.Floats(All), IqMath.Floats(other.All)), 2) / values.Length;
}
