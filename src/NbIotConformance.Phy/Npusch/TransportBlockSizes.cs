namespace NbIotConformance.Phy.Npusch;

/// <summary>The block sizes that a grant can signal (TS 36.213 V19.3.0 16.5.1.2).</summary>
public static class TransportBlockSizes
{
    // Table 16.5.1.2-2: a row for each I_TBS and a column for each I_RU. The last cells of the 16QAM rows are not allowed.
    private static readonly int[][] Table =
    [
        [16, 32, 56, 88, 120, 152, 208, 256],
        [24, 56, 88, 144, 176, 208, 256, 344],
        [32, 72, 144, 176, 208, 256, 328, 424],
        [40, 104, 176, 208, 256, 328, 440, 568],
        [56, 120, 208, 256, 328, 408, 552, 680],
        [72, 144, 224, 328, 424, 504, 680, 872],
        [88, 176, 256, 392, 504, 600, 808, 1000],
        [104, 224, 328, 472, 584, 712, 1000, 1224],
        [120, 256, 392, 536, 680, 808, 1096, 1384],
        [136, 296, 456, 616, 776, 936, 1256, 1544],
        [144, 328, 504, 680, 872, 1000, 1384, 1736],
        [176, 376, 584, 776, 1000, 1192, 1608, 2024],
        [208, 440, 680, 1000, 1128, 1352, 1800, 2280],
        [224, 488, 744, 1032, 1256, 1544, 2024, 2536],
        [256, 552, 840, 1128, 1416, 1736, 2280],
        [280, 600, 904, 1224, 1544, 1800, 2472],
        [328, 632, 968, 1288, 1608, 1928, 2536],
        [336, 696, 1064, 1416, 1800, 2152],
        [376, 776, 1160, 1544, 1992, 2344],
        [408, 840, 1288, 1736, 2152, 2536],
        [440, 904, 1384, 1864, 2344],
        [488, 1000, 1480, 1992, 2536],
    ];

    // One tone follows Table 16.5.1.2-1.
    private static readonly int[] BpskRows = [0, 2], SingleToneQpskRows = [1, .. Enumerable.Range(3, 8)];
    private static readonly int[] QpskRows = [.. Enumerable.Range(0, 14)], Qam16Rows = [.. Enumerable.Range(14, 8)];

    /// <summary>Table 16.5.1.1-2, by I_RU.</summary>
    public static int[] ResourceUnits { get; } = [1, 2, 3, 4, 5, 6, 8, 10];

    /// <summary>The sizes in bits, in rising order. There are none for 16QAM over 10 resource units.</summary>
    public static int[] Allowed(int tones, Modulation modulation, int resourceUnits)
    {
        int column = Array.IndexOf(ResourceUnits, resourceUnits);
        return [.. Rows(tones, modulation).Select(row => Table[row].ElementAtOrDefault(column)).Where(size => size > 0).Distinct().Order()];
    }

    /// <summary>The I_TBS and I_RU of a grant, or null if none gives its size.</summary>
    public static (int Row, int Column)? Locate(Npusch1Config grant)
    {
        int column = Array.IndexOf(ResourceUnits, grant.ResourceUnits);
        foreach (int row in Rows(grant.Tones, grant.Modulation))
        {
            if (column >= 0 && column < Table[row].Length && Table[row][column] == grant.TbsBits)
            {
                return (row, column);
            }
        }

        return null;
    }

    private static int[] Rows(int tones, Modulation modulation) => modulation switch
    {
        Modulation.Bpsk => BpskRows,
        Modulation.Qam16 => Qam16Rows,
        _ => tones == 1 ? SingleToneQpskRows : QpskRows,
    };
}
