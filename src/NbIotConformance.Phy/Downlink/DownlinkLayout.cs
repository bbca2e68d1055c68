using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace NbIotConformance.Phy.Downlink;

/// <summary>One subframe of a downlink channel.</summary>
/// <param name="OffsetMs">From sample 0.</param>
/// <param name="Block">The transport block that it carries, or the TTI of a MIB, from 0.</param>
/// <param name="Part">Which part of that block's code word.</param>
/// <param name="ScramblingSeed">c_init of the sequence that scrambles the whole code word.</param>
/// <param name="RotationSeed">c_init of the sequence that rotates its elements, or null.</param>
public readonly record struct ChannelSubframe(int OffsetMs, int Block, int Part, int ScramblingSeed, int? RotationSeed);

/// <summary>
/// Lists the subframes of NPDSCH, NPDCCH or NPBCH (TS 36.211 V19.3.0 10.2.3 to 10.2.5). It keeps its storage, so it is for one thread.
/// </summary>
public sealed class DownlinkLayout
{
    /// <summary>TS 36.321 Table 7.1-1.</summary>
    public const int SystemInformationRnti = 0xFFFF;

    // A subframe is sent this often before the next part or a new scrambling sequence.
    private const int MostCopies = 4;
    private const int TtiMs = Mib.Frames * CarrierSchedule.FrameMs;

    // The cell's identity picks one of at most this many starts of SIB1-NB.
    private const int Sib1Starts = 4;

    private static readonly ConcurrentDictionary<(bool Anchor, int Sib1Repetitions, int GapPeriodMs, int GapMs, int Subframes), int> Longest = new();

    [ThreadStatic]
    private static DownlinkLayout? measured;

    private readonly List<ChannelSubframe> subframes = [];

    public DownlinkConfig Config { get; private set; } = null!;

    public CarrierSchedule Schedule { get; private set; }

    public CodeWordFormat Format { get; private set; }

    public int Blocks { get; private set; }

    /// <summary>From sample 0 to the end of its last subframe, or of the last TTI of NPBCH.</summary>
    public int DurationMs { get; private set; }

    /// <summary>In time order.</summary>
    public ReadOnlySpan<ChannelSubframe> Subframes => CollectionsMarshal.AsSpan(subframes);

    public static int DurationMsOf(DownlinkConfig config) => (measured ??= new()).Reset(config).DurationMs;

    /// <summary>The longest duration of this channel at any start and in any cell, since it waits for other subframes in each.</summary>
    public static int LongestDurationMs(ScheduledConfig config) => config is NpdschConfig { Sib1: true }
        ? config.Repetitions * CarrierSchedule.CycleMs / config.Sib1Repetitions
        : Longest.GetOrAdd(
            (config.Anchor, config.Sib1Repetitions, config.GapPeriodMs, config.GapMs, ValidSubframes(config)),
            static (_, config) => Enumerable.Range(0, Sib1Starts).Max(cellId => LongestInCell(config with { CellId = cellId })),
            config);

    /// <summary>Becomes the layout of a configuration that <see cref="DownlinkRules"/> accepts.</summary>
    public DownlinkLayout Reset(DownlinkConfig config)
    {
        if (ReferenceEquals(config, Config))
        {
            return this;
        }

        (Config, Schedule, Format) = (config, new CarrierSchedule(config), CodeWordFormat.Of(config));
        Blocks = config switch { NpdschConfig grant => grant.TransportBlocks, NpbchConfig broadcast => broadcast.Ttis, _ => 1 };
        subframes.Clear();
        int endMs = config switch
        {
            NpdschConfig { Sib1: true } sib1 => AddSib1(sib1),
            NpdschConfig grant => AddData(grant),
            NpdcchConfig control => AddControl(control),
            _ => AddBroadcast(),
        };
        DurationMs = Math.Min(endMs - Schedule.StartMs, config.DurationMs ?? int.MaxValue);
        while (subframes.Count > 0 && subframes[^1].OffsetMs >= DurationMs)
        {
            subframes.RemoveAt(subframes.Count - 1);
        }

        return this;
    }

    /// <summary>The valid subframes that NPDSCH or NPDCCH takes.</summary>
    internal static int ValidSubframes(DownlinkConfig config) =>
        config.Repetitions * (config is NpdschConfig grant ? grant.Subframes * grant.TransportBlocks : 1);

    /// <summary>What NPBCH sends in subframe 0 of a frame, as block 0 at offset 0.</summary>
    internal static ChannelSubframe BroadcastIn(DownlinkConfig carrier, int frame)
    {
        int copy = (frame % 8) + 1, cellId = carrier.CellId;
        int? rotationSeed = carrier.EarlyRelease13 ? null : ((cellId + 1) * copy * copy * copy * 512) + cellId;
        return new(OffsetMs: 0, Block: 0, frame % Mib.Frames / 8, cellId, rotationSeed);
    }

    // A start just after a valid subframe waits longest, so the end moves on by one valid subframe with each such start.
    private static int LongestInCell(DownlinkConfig config)
    {
        var schedule = new CarrierSchedule(config);
        int longestMs = 0, endMs = schedule.AfterValid(0, ValidSubframes(config));
        for (int startMs = 0; startMs <= CarrierSchedule.CycleMs; startMs = schedule.AfterValid(startMs, 1))
        {
            longestMs = Math.Max(longestMs, endMs - startMs);
            endMs = schedule.AfterValid(endMs, 1);
        }

        return longestMs;
    }

    private static int DataSeed(NpdschConfig grant, int runStartMs)
    {
        int frame = CarrierSchedule.FrameOf(runStartMs);
        return grant is { Rnti: SystemInformationRnti, EarlyRelease13: false }
            ? (grant.Rnti << 15) + ((grant.CellId + 1) * ((frame % 61) + 1))
            : (grant.Rnti << 14) + (frame % 2 << 13) + (CarrierSchedule.SubframeOf(runStartMs) << 9) + grant.CellId;
    }

    // A run sends each part of one block up to four times over, under one scrambling sequence. Each of these returns its end.
    private int AddData(NpdschConfig grant)
    {
        int copies = grant.Rnti == SystemInformationRnti ? 1 : Math.Min(grant.Repetitions, MostCopies);
        int timeMs = Schedule.StartMs, seed = 0;
        for (int i = 0; i < ValidSubframes(grant); i++, timeMs++)
        {
            timeMs = Schedule.NextValid(timeMs);
            var (run, inRun) = Math.DivRem(i, copies * grant.Subframes);
            seed = inRun == 0 ? DataSeed(grant, timeMs) : seed;
            int? rotationSeed = grant.Rotation ? ((grant.Rnti + 1) * ((CarrierSchedule.InHyperframe(timeMs) % 61) + 1) * 512) + grant.CellId : null;
            subframes.Add(new(timeMs - Schedule.StartMs, run % grant.TransportBlocks, inRun / copies, seed, rotationSeed));
        }

        return timeMs;
    }

    // A start within a repetition gets the rest of it, under the sequence of that repetition's first subframe.
    private int AddSib1(NpdschConfig sib1)
    {
        int timeMs = Schedule.StartMs;
        for (int finished = 0; finished < sib1.Repetitions; timeMs++)
        {
            timeMs = Schedule.Next(SubframeUse.Sib1, timeMs);
            int frames = Schedule.Sib1FrameOf(timeMs)!.Value, part = frames / 2;
            subframes.Add(new(timeMs - Schedule.StartMs, Block: 0, part, DataSeed(sib1, timeMs - (frames * CarrierSchedule.FrameMs)), null));
            finished += part == sib1.Subframes - 1 ? 1 : 0;
        }

        return timeMs;
    }

    private int AddControl(NpdcchConfig control)
    {
        int timeMs = Schedule.StartMs, seed = 0, cellId = control.CellId;
        for (int i = 0; i < control.Repetitions; i++, timeMs++)
        {
            timeMs = Schedule.NextValid(timeMs);
            seed = i % MostCopies == 0 ? (CarrierSchedule.SubframeOf(timeMs) << 9) + cellId : seed;
            int? rotationSeed = control.Rotation ? ((cellId + 1) * ((CarrierSchedule.InHyperframe(timeMs) % 8192) + 1) * 512) + cellId : null;
            subframes.Add(new(timeMs - Schedule.StartMs, Block: 0, Part: 0, seed, rotationSeed));
        }

        return timeMs;
    }

    private int AddBroadcast()
    {
        int firstMs = Schedule.Next(SubframeUse.Npbch, Schedule.StartMs), firstTti = firstMs / TtiMs, endMs = (firstTti + Blocks) * TtiMs;
        for (int timeMs = firstMs; timeMs < endMs; timeMs += CarrierSchedule.FrameMs)
        {
            var subframe = BroadcastIn(Config, CarrierSchedule.FrameOf(timeMs));
            subframes.Add(subframe with { OffsetMs = timeMs - Schedule.StartMs, Block = (timeMs / TtiMs) - firstTti });
        }

        return endMs;
    }
}
