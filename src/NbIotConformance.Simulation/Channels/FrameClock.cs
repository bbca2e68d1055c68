namespace NbIotConformance.Simulation.Channels;

/// <summary>The counters of TS 36.331. A playback or a stream starts where all are 0.</summary>
public static class FrameClock
{
    public const int FrameMs = 10, Frames = 1024, Hyperframes = 1024;
    public const int HyperframeMs = Frames * FrameMs;
    public const long FrameTs = FrameMs * BasicTime.TsPerMs;
    public const long CycleMs = (long)Hyperframes * HyperframeMs;

    public static int Hyperframe(long timeMs) => (int)(timeMs / HyperframeMs % Hyperframes);

    public static int Frame(long timeMs) => (int)(timeMs / FrameMs % Frames);

    public static int Subframe(long timeMs) => (int)(timeMs % FrameMs);

    /// <summary>Of the times that counters with this cycle cannot tell apart, the one nearest to another.</summary>
    public static long Nearest(long timeMs, long cycleMs, long toMs) => timeMs + ((long)Math.Round((double)(toMs - timeMs) / cycleMs) * cycleMs);
}
