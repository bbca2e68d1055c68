using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Simulation.Trials;

/// <summary>Puts transmissions on the frame clock, for HARQ, streams and playback alike. For one thread.</summary>
/// <remarks>It keeps the configurations that it has made, so that a steady trial allocates nothing.</remarks>
public sealed class FrameSchedule
{
    // The standard gives no idle time after a granted transmission; this is the project's reading.
    private const int PauseMs = 20;

    // Cases with random keys would otherwise grow the store without end.
    private const int MostKept = 8 * FrameClock.Frames;

    private readonly Dictionary<(SignalConfig First, long StartTs, int Attempt), SignalConfig> placed = [];

    /// <summary>Transmissions follow each other at this period, whether they carry a new block or repeat one.</summary>
    public static long HarqPeriodTs(SignalConfig config) => ChannelModule.Of(config).LongestDurationTs(config, []) + (PauseMs * BasicTime.TsPerMs);

    /// <summary>Why a signal cannot go on a stream or into a playback, or null.</summary>
    public static string? WhyNoOccasions(SignalConfig config) =>
        ChannelModule.Of(config).Occasions(config) is null ? $"{ChannelModule.Of(config).Title} has no occasions on the uplink's frame clock" : null;

    /// <summary>
    /// The first occasion that is no earlier than a time. Periods count from every frame 0, which cuts the last one of 240 ms short.
    /// </summary>
    public static double FirstOccasionMs(OccasionPattern pattern, double fromMs)
    {
        double cycleMs = Math.Floor(Math.Max(0, fromMs - pattern.StartMs) / FrameClock.HyperframeMs) * FrameClock.HyperframeMs;
        double periods = Math.Max(0, Math.Ceiling((fromMs - cycleMs - pattern.StartMs) / pattern.PeriodMs));
        return cycleMs + Math.Min(periods * pattern.PeriodMs, FrameClock.HyperframeMs) + pattern.StartMs;
    }

    /// <summary>In a playback a cell's resource keeps its own occasions, and a grant starts with a frame, after a pause.</summary>
    public static OccasionPattern PlaybackOccasions(SignalConfig config)
    {
        var own = ChannelModule.Of(config).Occasions(config)!.Value;
        double frames = (double)(Transmitter.WindowTs(config) + (PauseMs * BasicTime.TsPerMs)) / FrameClock.FrameTs;
        return own.IsGranted ? own with { PeriodMs = (int)Math.Ceiling(frames) * FrameClock.FrameMs, StartMs = 0 } : own;
    }

    /// <summary>What a receiver is told of a signal that starts at this time, since scrambling and pilots follow the clock.</summary>
    public static SignalConfig At(SignalConfig config, long startTs) => ChannelModule.Of(config).MovedTo(config, InHyperframe(startTs));

    /// <summary>The same, kept for the next time, for a block that has been sent <paramref name="attempt"/> times before.</summary>
    public SignalConfig Place(SignalConfig first, long startTs, int attempt = 0)
    {
        if (placed.Count == MostKept)
        {
            placed.Clear();
        }

        var key = (first, InHyperframe(startTs), attempt);
        return placed.GetValueOrDefault(key)
            ?? (placed[key] = At(attempt == 0 ? first : ChannelModule.Of(first).Retransmission(first, attempt)!, startTs));
    }

    private static long InHyperframe(long timeTs) => timeTs % (FrameClock.Frames * FrameClock.FrameTs);
}
