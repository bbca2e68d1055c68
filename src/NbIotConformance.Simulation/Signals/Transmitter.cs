using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Signals.Channels;

namespace NbIotConformance.Simulation.Signals;

/// <summary>Builds the burst of any channel. The burst that it returns is refilled by the next call.</summary>
public sealed class Transmitter
{
    private readonly Burst burst = new();
    private NpuschTransmitter? npusch;
    private NprachLayout? layout;

    public NpuschTransmitter Npusch => npusch ??= new();

    public static long DurationTs(SignalConfig config) => ChannelModule.Of(config).DurationTs(config);

    /// <summary>The length of a request, from the burst's nominal start to past its latest possible end.</summary>
    public static long WindowTs(SignalConfig config) => DurationTs(config) + ChannelModule.Of(config).TailTs(config);

    public static int OccupiedHz(SignalConfig config) => ChannelModule.Of(config).OccupiedHz(config);

    public NprachLayout LayoutOf(NprachConfig config) => layout = layout?.Config == config ? layout : new NprachLayout(config);

    public Burst Build(SignalConfig config, Truth truth)
    {
        ChannelModule.Of(config).Transmit(config, truth, this, burst);
        return burst;
    }
}
