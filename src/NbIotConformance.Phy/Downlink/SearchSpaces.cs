namespace NbIotConformance.Phy.Downlink;

/// <summary>The search spaces of one device, and the grants that it can be given in them (TS 36.213 V19.3.0 16.4 and 16.6).</summary>
/// <param name="MostRepetitions">R_max.</param>
/// <param name="PeriodFactor">G: the period is R_max times this.</param>
/// <param name="Offset">Where in the period a search space starts, as a part of it.</param>
/// <param name="Repetitions">R, of the first candidate, in which every grant is sent.</param>
public sealed record SearchSpaces(int MostRepetitions, double PeriodFactor, double Offset, int Repetitions)
{
    // After an NPDCCH that ends in subframe n, NPDSCH may start in n + 5. A device may ignore what ends closer than that to the next search space.
    private const int DecodingMs = 4;

    // After an NPDSCH that ends in subframe m, the acknowledgement starts in m + 13. It takes 2 ms a block, and the device turns round in 3.
    private const int BeforeAckMs = 12, AckMs = 2, TurnRoundMs = 3;

    public int PeriodMs => (int)(MostRepetitions * PeriodFactor);

    // k0 by I_Delay (Table 16.4.1-1).
    private ReadOnlySpan<int> Delays => MostRepetitions < 128 ? [0, 4, 8, 12, 16, 32, 64, 128] : [0, 16, 32, 64, 128, 256, 512, 1024];

    /// <summary>The starts, within a hyperframe, of those in which the device must listen to the first candidate.</summary>
    public List<int> Monitored(DownlinkConfig carrier)
    {
        // With two HARQ processes only the late candidates may be ignored; with one, the whole search space.
        int mustEnd = carrier is NpdschConfig { TransportBlocks: 2 } ? Repetitions : MostRepetitions;
        var schedule = new CarrierSchedule(carrier);
        var starts = new List<int>();
        int firstMs = (int)(Offset * PeriodMs);
        for (int startMs = firstMs; startMs < CarrierSchedule.HyperframeMs; startMs += PeriodMs)
        {
            int nextMs = startMs + PeriodMs < CarrierSchedule.HyperframeMs ? startMs + PeriodMs : CarrierSchedule.HyperframeMs + firstMs;
            if (schedule.AfterValid(startMs, mustEnd) + DecodingMs <= nextMs)
            {
                starts.Add(startMs);
            }
        }

        return starts;
    }

    /// <summary>The first subframes of NPDSCH without end, each granted as soon as HARQ allows. Some search space must be monitored.</summary>
    /// <param name="grant">What each carries.</param>
    /// <param name="delayIndex">I_Delay.</param>
    /// <param name="kOffsetMs">What a satellite cell adds before the acknowledgement.</param>
    public IEnumerable<int> Transmissions(NpdschConfig grant, int delayIndex, int kOffsetMs)
    {
        var (schedule, monitored) = (new CarrierSchedule(grant), Monitored(grant));
        for (int index = 0, readyMs = 0; ; index++)
        {
            int spaceMs = (index / monitored.Count * CarrierSchedule.HyperframeMs) + monitored[index % monitored.Count];
            if (spaceMs >= readyMs)
            {
                int decodedMs = schedule.AfterValid(spaceMs, Repetitions) + DecodingMs;
                int startMs = schedule.NextValid(schedule.AfterValid(decodedMs, Delays[delayIndex]));
                yield return startMs;

                int endMs = schedule.AfterValid(startMs, DownlinkLayout.ValidSubframes(grant));
                readyMs = endMs + BeforeAckMs + kOffsetMs + (AckMs * grant.TransportBlocks) + TurnRoundMs;
            }
        }
    }
}
