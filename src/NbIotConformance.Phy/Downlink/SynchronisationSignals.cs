using System.Numerics;

namespace NbIotConformance.Phy.Downlink;

/// <summary>NPSS and NSSS (TS 36.211 V19.3.0 10.2.7), each as a whole subframe.</summary>
internal static class SynchronisationSignals
{
    private const int FirstSymbol = 3, First = FirstSymbol * SubframeGrid.Tones;
    private const int NpssLength = 11, NpssRoot = 5, NsssLength = 131, NsssRoots = 126, NsssShifts = 4;

    private static readonly Iq[] Primary = [.. Enumerable.Range(0, SubframeGrid.Elements).Select(NpssAt)];
    private static readonly Iq[]?[] Secondary = new Iq[504 * NsssShifts][];

    public static ReadOnlySpan<Iq> Npss => Primary;

    // Table 10.2.7.1.1-1.
    private static ReadOnlySpan<sbyte> Cover => [1, 1, 1, 1, -1, -1, 1, 1, 1, -1, 1];

    // The rows of a Hadamard matrix that Table 10.2.7.2.1-1 writes out.
    private static ReadOnlySpan<byte> HadamardRows => [0, 31, 63, 127];

    public static ReadOnlySpan<Iq> Nsss(int cellId, int frame)
    {
        int shift = frame / 2 % NsssShifts;
        return Secondary[(cellId * NsssShifts) + shift] ??= MakeNsss(cellId, shift);
    }

    private static Iq NpssAt(int element)
    {
        var (symbol, k) = Math.DivRem(element, SubframeGrid.Tones);
        return symbol < FirstSymbol || k == NpssLength ? default : ZadoffChu(NpssRoot, k, NpssLength) * Cover[symbol - FirstSymbol];
    }

    private static Iq[] MakeNsss(int cellId, int shift)
    {
        var grid = new Iq[SubframeGrid.Elements];
        for (int n = 0; n < grid.Length - First; n++)
        {
            int sign = 1 - (2 * (BitOperations.PopCount((uint)(n & HadamardRows[cellId / NsssRoots])) & 1));
            grid[First + n] = ZadoffChu((cellId % NsssRoots) + 3, n % NsssLength, NsssLength) * Iq.FromTurns(-shift * n / 4.0) * sign;
        }

        return grid;
    }

    private static Iq ZadoffChu(int root, int n, int length) => Iq.FromTurns(-0.5 * root * n * (n + 1) / length);
}
