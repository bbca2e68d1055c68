using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Phy.Nprach;

/// <summary>When and on which subcarrier each symbol group of each preamble of a resource is sent (TS 36.211 V19.3.0 10.1.6). Immutable.</summary>
internal sealed class NprachLayout
{
    private const int GapTs = 40 * BasicTime.TsPerMs;
    private const int FirstUplinkSubframe = 2;

    // TS 36.211 Table 4.2-2, configurations 1 to 5: each run of uplink subframes as its first subframe and its length.
    private static readonly (int First, int Length)[][] UplinkRuns = [[(2, 2), (7, 2)], [(2, 1), (7, 1)], [(2, 3)], [(2, 2)], [(2, 1)]];

    private readonly long[] startsTs;
    private readonly int[] places;

    public NprachLayout(NprachConfig config)
    {
        Config = config;
        Format = PreambleFormat.Of(config);
        Groups = Format.GroupsPerRepetition * config.Repetitions;
        startsTs = [.. (config.Duplex == Duplex.Fdd ? FddStartsTs() : TddStartsTs()).Take(Groups)];
        places = new int[Format.HopBand * Groups];
        for (int first = 0; first < Format.HopBand; first++)
        {
            NprachHopping.Fill(Format, config.CellId, first, places.AsSpan(first * Groups, Groups));
        }
    }

    public NprachConfig Config { get; }

    public PreambleFormat Format { get; }

    public int Groups { get; }

    /// <summary>The start of each group's prefix. Time 0 is the first one's; in TDD that is the start of subframe 2.</summary>
    public ReadOnlySpan<long> GroupStartsTs => startsTs;

    public long DurationTs => startsTs[^1] + Format.GroupTs;

    /// <summary>k of the resource's first subcarrier, which lies at (k + 1/2) spacings from the carrier's centre.</summary>
    public int LowestTone => Config.SubcarrierOffset - (Format.CarrierSubcarriers / 2);

    /// <summary>The subcarrier of a group, counted from the resource's first.</summary>
    public int Subcarrier(int preamble, int group)
    {
        var (band, first) = Math.DivRem(preamble, Format.HopBand);
        return (band * Format.HopBand) + places[(first * Groups) + group];
    }

    /// <summary>Builds a preamble (10.1.6.2): every group has phase 0 at the end of its prefix.</summary>
    public void Transmit(int preamble, Burst burst)
    {
        burst.Reset(Format.SpacingHz, tones: 1, DurationTs);
        for (int group = 0; group < Groups; group++)
        {
            burst.Add(new BurstSymbol(startsTs[group], Format.PrefixTs, Format.GroupTs, LowestTone + Subcarrier(preamble, group)))[0] = new Iq(1, 0);
        }
    }

    private IEnumerable<long> FddStartsTs()
    {
        int groupsBetweenGaps = Format.GroupsPerRepetition * (Format.Format == NprachFormat.Format2 ? 16 : 64);
        return Enumerable.Range(0, Groups).Select(i => ((long)i * Format.GroupTs) + ((long)(i / groupsBetweenGaps) * GapTs));
    }

    // Each G groups start at the earliest subframe boundary from which they fit in the uplink.
    private IEnumerable<long> TddStartsTs()
    {
        int subframes = (int)Math.Ceiling((double)Format.ContiguousGroups * Format.GroupTs / BasicTime.TsPerMs);
        return from frame in Enumerable.Range(0, Groups)
               from run in UplinkRuns[Config.UlDlConfiguration - 1]
               from place in Enumerable.Range(0, run.Length / subframes)
               from i in Enumerable.Range(0, Format.ContiguousGroups)
               let subframe = (10L * frame) + run.First + (place * subframes) - FirstUplinkSubframe
               select (subframe * BasicTime.TsPerMs) + ((long)i * Format.GroupTs);
    }
}
