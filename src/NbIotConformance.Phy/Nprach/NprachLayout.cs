using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Phy.Nprach;

/// <summary>When and on which subcarrier each symbol group of each preamble of a resource is sent (TS 36.211 V19.3.0 10.1.6). Immutable.</summary>
public sealed class NprachLayout
{
    private const int GapTs = 40 * BasicTime.TsPerMs;

    // TS 36.211 Table 4.2-2, configurations 1 to 5: the runs of uplink subframes in a frame, and their length. They start at subframes 2 and 7.
    private static readonly (int Runs, int Subframes)[] UplinkRuns = [(2, 2), (2, 1), (1, 3), (1, 2), (1, 1)];

    private readonly long[] startsTs;
    private readonly int[] places;

    public NprachLayout(NprachConfig config)
    {
        Config = config;
        Format = PreambleFormat.Of(config);
        Groups = Format.GroupsPerRepetition * config.Repetitions;
        startsTs = [.. Enumerable.Range(0, Groups).Select(group => StartTs(config, Format, group))];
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

    /// <summary>The same as <see cref="DurationTs"/>, without the cost of the hopping.</summary>
    public static long DurationTsOf(NprachConfig config)
    {
        var format = PreambleFormat.Of(config);
        return StartTs(config, format, (format.GroupsPerRepetition * config.Repetitions) - 1) + format.GroupTs;
    }

    /// <summary>The start of a repetition, counted from 0.</summary>
    public static long RepetitionStartTs(NprachConfig config, int repetition)
    {
        var format = PreambleFormat.Of(config);
        return StartTs(config, format, format.GroupsPerRepetition * repetition);
    }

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

    private static long StartTs(NprachConfig config, PreambleFormat format, int group)
    {
        if (config.Duplex == Duplex.Fdd)
        {
            int groupsBetweenGaps = format.GroupsPerRepetition * (format.Format == NprachFormat.Format2 ? 16 : 64);
            return ((long)group * format.GroupTs) + ((long)(group / groupsBetweenGaps) * GapTs);
        }

        // Each G groups start at the earliest subframe boundary from which they fit.
        var (runs, runSubframes) = UplinkRuns[config.UlDlConfiguration - 1];
        int subframes = (int)Math.Ceiling((double)format.ContiguousGroups * format.GroupTs / BasicTime.TsPerMs);
        var (burst, inBurst) = Math.DivRem(group, format.ContiguousGroups);
        var (run, inRun) = Math.DivRem(burst, runSubframes / subframes);
        long subframe = (10L / runs * run) + (inRun * subframes);
        return (subframe * BasicTime.TsPerMs) + ((long)inBurst * format.GroupTs);
    }
}
