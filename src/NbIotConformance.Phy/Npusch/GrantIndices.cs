using System.Numerics;

namespace NbIotConformance.Phy.Npusch;

/// <summary>Maps a grant back to the indices that signal it (TS 36.213 V19.3.0 16.5.1.1 and 16.5.1.2).</summary>
public static class GrantIndices
{
    private const int Qam16Mcs = 15, FirstQam16Row = 14;

    /// <summary>Null for the other channels, and for a block size that no index gives.</summary>
    public static SchedulerIndices? Of(SignalConfig config)
    {
        if (config is not Npusch1Config grant || TransportBlockSizes.Locate(grant) is not var (row, column))
        {
            return null;
        }

        // Table 16.5.1.1-1.
        int subcarrier = grant.Tones switch { 1 => grant.FirstTone, 3 => 12 + (grant.FirstTone / 3), 6 => 16 + (grant.FirstTone / 6), _ => 18 };

        // Table 16.5.1.2-1 swaps rows 1 and 2 on one tone.
        bool isQam16 = grant.Modulation == Modulation.Qam16;
        int mcs = isQam16 ? Qam16Mcs : grant.Tones == 1 && row is 1 or 2 ? 3 - row : row;
        return new SchedulerIndices(subcarrier, mcs, column, BitOperations.Log2((uint)grant.Repetitions), isQam16 ? row - FirstQam16Row : null);
    }
}
