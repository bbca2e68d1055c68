namespace NbIotConformance.Phy.Downlink;

/// <summary>What a subframe of the carrier is for.</summary>
public enum SubframeUse
{
    /// <summary>NPDCCH or NPDSCH.</summary>
    Valid,
    Npbch,
    Npss,
    Nsss,
    Sib1,
}

/// <summary>The subframes of an FDD carrier (TS 36.211 V19.3.0 10.2.6; TS 36.213 V19.3.0 16.4).</summary>
/// <remarks>A time is 10 x frame + subframe. It may be negative or run past a hyperframe, at which the counters wrap.</remarks>
public readonly struct CarrierSchedule
{
    public const int FrameMs = 10, HyperframeMs = 1024 * FrameMs;

    /// <summary>One repetition of SIB1-NB takes every second frame of these.</summary>
    internal const int Sib1Frames = 16;

    /// <summary>After this time the uses of the subframes and the gaps all repeat.</summary>
    internal const int CycleMs = 256 * FrameMs;

    private readonly bool isAnchor;
    private readonly int sib1PeriodFrames, sib1FirstFrame, gapPeriodMs, gapMs;

    public CarrierSchedule(DownlinkConfig config)
    {
        isAnchor = config.Anchor;
        StartMs = (FrameMs * config.Frame) + config.Subframe;
        (gapPeriodMs, gapMs) = config is ScheduledConfig scheduled ? (scheduled.GapPeriodMs, scheduled.GapMs) : (0, 0);

        // TS 36.213 Table 16.4.1.3-4.
        (sib1PeriodFrames, sib1FirstFrame) = config.Sib1Repetitions switch
        {
            4 => (64, 16 * (config.CellId % 4)),
            8 => (32, 16 * (config.CellId % 2)),
            16 => (16, config.CellId % 2),
            _ => (0, 0),
        };
    }

    /// <summary>The time of sample 0.</summary>
    public int StartMs { get; }

    public static int InHyperframe(int timeMs) => ((timeMs % HyperframeMs) + HyperframeMs) % HyperframeMs;

    public static int FrameOf(int timeMs) => InHyperframe(timeMs) / FrameMs;

    public static int SubframeOf(int timeMs) => InHyperframe(timeMs) % FrameMs;

    public SubframeUse UseOf(int timeMs) => !isAnchor ? SubframeUse.Valid : SubframeOf(timeMs) switch
    {
        0 => SubframeUse.Npbch,
        4 when Sib1FrameOf(timeMs) is { } frame && frame % 2 == 0 => SubframeUse.Sib1,
        5 => SubframeUse.Npss,
        9 when FrameOf(timeMs) % 2 == 0 => SubframeUse.Nsss,
        _ => SubframeUse.Valid,
    };

    public bool HasNrs(int timeMs) => UseOf(timeMs) is not (SubframeUse.Npss or SubframeUse.Nsss);

    /// <summary>The first subframe, from this one on, that NPDCCH or NPDSCH may take.</summary>
    internal int NextValid(int timeMs)
    {
        while (UseOf(timeMs) != SubframeUse.Valid || (gapPeriodMs > 0 && InHyperframe(timeMs) % gapPeriodMs < gapMs))
        {
            timeMs++;
        }

        return timeMs;
    }

    /// <summary>The subframe after the last of <paramref name="count"/> valid ones, counted from this one on.</summary>
    internal int AfterValid(int timeMs, int count)
    {
        for (int i = 0; i < count; i++)
        {
            timeMs = NextValid(timeMs) + 1;
        }

        return timeMs;
    }

    /// <summary>The first subframe of this use, from this one on. The carrier must have some.</summary>
    internal int Next(SubframeUse use, int timeMs)
    {
        while (UseOf(timeMs) != use)
        {
            timeMs++;
        }

        return timeMs;
    }

    /// <summary>The frames since a repetition of SIB1-NB began, or null outside of one.</summary>
    internal int? Sib1FrameOf(int timeMs) =>
        sib1PeriodFrames > 0 && (FrameOf(timeMs) + sib1PeriodFrames - sib1FirstFrame) % sib1PeriodFrames is < Sib1Frames and int frame ? frame : null;
}
