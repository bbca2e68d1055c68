using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Simulation.Channels;

/// <summary>Builds the burst of any channel. The burst that it returns is refilled by the next call.</summary>
public sealed class Transmitter
{
    private readonly Burst burst = new();
    private readonly Dictionary<Type, object> workspaces = [];

    /// <summary>The time around sample 0 that the next bursts fill at least, where a channel lies on a carrier that is always on.</summary>
    public (long FromTs, long ToTs) CarrierExtent { get; set; }

    /// <summary>The burst that was built last.</summary>
    public Burst Latest => burst;

    public static long DurationTs(SignalConfig config) => ChannelModule.Of(config).DurationTs(config);

    /// <summary>The length of a request, from the burst's nominal start to past its latest possible end.</summary>
    public static long WindowTs(SignalConfig config) => DurationTs(config) + ChannelModule.Of(config).TailTs(config);

    /// <summary>The same wherever on the frame clock it starts, and whatever its random keys draw.</summary>
    public static long LongestWindowTs(SignalSpec signal) =>
        ChannelModule.Of(signal.Config).LongestDurationTs(signal.Config, signal.RandomKeys) + ChannelModule.Of(signal.Config).TailTs(signal.Config);

    public static int OccupiedHz(SignalConfig config) => ChannelModule.Of(config).OccupiedHz(config);

    /// <summary>What a channel keeps from one burst to the next, so that building allocates nothing.</summary>
    public T Workspace<T>()
        where T : class, new() => (T)(workspaces.GetValueOrDefault(typeof(T)) ?? (workspaces[typeof(T)] = new T()));

    /// <summary>With the signal's own truth, and arbitrary content where it has none.</summary>
    public Burst Build(SignalSpec signal) => Build(signal.Config, Truth.Of(signal));

    public Burst Build(SignalConfig config, Truth truth)
    {
        var channel = ChannelModule.Of(config);
        channel.Transmit(config, truth, this, burst);
        return burst.Ports == channel.Ports(config) ? burst : throw new InvalidOperationException($"{channel.Title} miscounts its ports.");
    }
}
