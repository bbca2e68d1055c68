namespace NbIotConformance.Phy.Downlink;

/// <summary>The transport block sizes of NPDSCH (TS 36.213 V19.3.0 16.4.1.5.1), which are not those of the uplink.</summary>
public static class NpdschSizes
{
    /// <summary>The largest block that a device of category NB1 takes (TS 36.306 4.1C).</summary>
    public const int LargestNb1Bits = 680;

    // Table 16.4.1.5.1-1, by I_TBS and then I_SF.
    private static readonly int[][] Table =
    [
        [16, 32, 56, 88, 120, 152, 208, 256],
        [24, 56, 88, 144, 176, 208, 256, 344],
        [32, 72, 144, 176, 208, 256, 328, 424],
        [40, 104, 176, 208, 256, 328, 440, 568],
        [56, 120, 208, 256, 328, 408, 552, 680],
        [72, 144, 224, 328, 424, 504, 680, 872],
        [88, 176, 256, 392, 504, 600, 808, 1032],
        [104, 224, 328, 472, 584, 680, 968, 1224],
        [120, 256, 392, 536, 680, 808, 1096, 1352],
        [136, 296, 456, 616, 776, 936, 1256, 1544],
        [144, 328, 504, 680, 872, 1032, 1384, 1736],
        [176, 376, 584, 776, 1000, 1192, 1608, 2024],
        [208, 440, 680, 904, 1128, 1352, 1800, 2280],
        [224, 488, 744, 1032, 1256, 1544, 2024, 2536],
        [256, 552, 840, 1128, 1416, 1736, 2280, 2856],
        [280, 600, 904, 1224, 1544, 1800, 2472, 3112],
        [296, 632, 968, 1288, 1608, 1928, 2600, 3240],
        [336, 696, 1064, 1416, 1800, 2152, 2856, 3624],
        [376, 776, 1160, 1544, 1992, 2344, 3112, 4008],
        [408, 840, 1288, 1736, 2152, 2600, 3496, 4264],
        [440, 904, 1384, 1864, 2344, 2792, 3752, 4584],
        [488, 1000, 1480, 1992, 2472, 2984, 4008, 4968],
    ];

    /// <summary>N_SF by I_SF (Table 16.4.1.3-1).</summary>
    public static IReadOnlyList<int> Subframes { get; } = [1, 2, 3, 4, 5, 6, 8, 10];

    /// <summary>N_Rep by I_Rep (Table 16.4.1.3-2).</summary>
    public static IReadOnlyList<int> Repetitions { get; } = [1, 2, 4, 8, 16, 32, 64, 128, 192, 256, 384, 512, 768, 1024, 1536, 2048];

    public static int Bits(int tbsIndex, int subframeIndex) => Table[tbsIndex][subframeIndex];

    /// <summary>The values of I_TBS that a grant can name.</summary>
    public static (int Lowest, int Highest) TbsIndices(Modulation modulation, OperationMode operation) => (modulation, operation) switch
    {
        (Modulation.Qam16, OperationMode.InBand) => (11, 17),
        (Modulation.Qam16, _) => (14, 21),
        (_, OperationMode.InBand) => (0, 10),
        _ => (0, 13),
    };

    /// <summary>The sizes that a grant with this modulation and these subframes can have, in rising order.</summary>
    internal static int[] Allowed(NpdschConfig grant)
    {
        var (lowest, highest) = TbsIndices(grant.Modulation, grant.Operation);
        int column = Subframes.Index().First(pair => pair.Item == grant.Subframes).Index;
        return [.. Table[lowest..(highest + 1)].Select(row => row[column]).Distinct()];
    }
}
