using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Phy.Downlink;

/// <summary>The rotation of each resource element against interference between cells (TS 36.211 V19.3.0 10.2.3.4, 10.2.4.4, 10.2.5.5).</summary>
public static class ElementRotation
{
    /// <summary>Multiplies the listed elements of one subframe by 1, -1, j or -j, or with <paramref name="undo"/> divides them.</summary>
    public static void Apply(int seed, ReadOnlySpan<byte> elements, Span<Iq> grid, bool undo = false)
    {
        // By c(2i) + 2 c(2i + 1).
        ReadOnlySpan<Iq> factors = [new(1, 0), new(0, undo ? -1 : 1), new(-1, 0), new(0, undo ? 1 : -1)];
        var sequence = new GoldSequence(seed);
        foreach (byte element in elements)
        {
            grid[element] *= factors[sequence.Next(2)];
        }
    }
}
