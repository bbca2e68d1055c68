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

    /// <summary>The whole frames, in ms, from the start of a granted transmission of this length to that of the next in a playback.</summary>
    public static int GrantPeriodMs(long windowTs) =>
        (int)Math.Ceiling((double)(windowTs + (PauseMs * BasicTime.TsPerMs)) / FrameClock.FrameTs) * FrameClock.FrameMs;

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
