namespace NbIotConformance.Phy.Nprach;

/// <summary>When a cell's NPRACH resource takes up the uplink (TS 36.211 V19.3.0 10.1.6.1). The pattern repeats with the frame numbers.</summary>
public static class ResourceTimes
{
    /// <summary>The 1024 frames.</summary>
    public const int CycleMs = 10_240;

    // A TDD resource begins in subframe 2, the first uplink subframe after its start time.
    private const int TddWaitMs = 2;

    /// <summary>What a device sends on the resource.</summary>
    public static NprachConfig PreambleOf(NprachResource resource) => new()
    {
        Duplex = resource.Duplex,
        Format = resource.Format,
        Repetitions = resource.Repetitions,
        SubcarrierOffset = resource.SubcarrierOffset,
        Subcarriers = resource.Subcarriers,
        UlDlConfiguration = resource.UlDlConfiguration,
    };

    /// <summary>Of one occasion, with its pauses.</summary>
    public static double LengthMs(NprachResource resource) => (double)NprachLayout.DurationTsOf(PreambleOf(resource)) / BasicTime.TsPerMs;

    /// <summary>The start of the first occasion in a cycle.</summary>
    public static int FirstMs(Duplex duplex, int startMs) => startMs + (duplex == Duplex.Tdd ? TddWaitMs : 0);

    /// <summary>Whether its band has any part in common with another, given from the carrier's lower edge. To touch is not to overlap.</summary>
    public static bool Overlaps(NprachResource resource, int startHz, int widthHz)
    {
        int spacingHz = PreambleFormat.Find(resource.Duplex, resource.Format)!.SpacingHz;
        int ownStartHz = resource.SubcarrierOffset * spacingHz, ownEndHz = ownStartHz + (resource.Subcarriers * spacingHz);
        return ownStartHz < startHz + widthHz && startHz < ownEndHz;
    }

    /// <summary>For each subframe of a cycle, whether an FDD resource takes any part of it. The 40 ms pauses of a long preamble are free.</summary>
    public static bool[] BusySubframes(IEnumerable<NprachResource> resources)
    {
        bool[] busy = new bool[CycleMs];
        foreach (var resource in resources)
        {
            var preamble = PreambleOf(resource);
            long repetitionTs = NprachLayout.RepetitionStartTs(preamble, 1);
            for (int repetition = 0; repetition < resource.Repetitions; repetition++)
            {
                long startTs = NprachLayout.RepetitionStartTs(preamble, repetition);
                int firstMs = (int)(startTs / BasicTime.TsPerMs), lastMs = (int)((startTs + repetitionTs - 1) / BasicTime.TsPerMs);

                // 240 ms does not divide the cycle, so its last period is cut short.
                for (int periodStartMs = 0; periodStartMs < CycleMs; periodStartMs += resource.PeriodMs)
                {
                    for (int ms = firstMs; ms <= lastMs; ms++)
                    {
                        busy[(periodStartMs + resource.StartMs + ms) % CycleMs] = true;
                    }
                }
            }
        }

        return busy;
    }
}
