using NbIotConformance.Phy;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Harness.Signals;

/// <summary>Builds the burst of any channel. The burst that it returns is refilled by the next call.</summary>
internal sealed class Transmitter
{
    private readonly Burst burst = new();
    private NpuschTransmitter? npusch;
    private NprachLayout? layout;

    public static long DurationTs(SignalConfig config) =>
        config is NprachConfig nprach ? NprachLayout.DurationTsOf(nprach) : NpuschTransmitter.DurationTs((NpuschConfig)config);

    /// <summary>How far a request runs past the burst's nominal end.</summary>
    public static int TailTs(SignalConfig config) =>
        config is NprachConfig nprach ? ReceiveWindow.TailTs(PreambleFormat.Of(nprach)) : ReceiveWindow.TailTs((NpuschConfig)config);

    /// <summary>The length of a request, from the burst's nominal start to past its latest possible end.</summary>
    public static long WindowTs(SignalConfig config) => DurationTs(config) + TailTs(config);

    /// <summary>The bandwidth in which the SNR is defined.</summary>
    public static int OccupiedHz(SignalConfig config) => config switch
    {
        NprachConfig nprach => PreambleFormat.Of(nprach).SpacingHz,
        Npusch1Config grant => grant.Tones * grant.SpacingHz,
        _ => ((NpuschConfig)config).SpacingHz,
    };

    public Burst Build(SignalConfig config, Truth truth)
    {
        switch (config)
        {
            case NprachConfig nprach:
                layout = layout?.Config == nprach ? layout : new NprachLayout(nprach);
                layout.Transmit(truth.Preamble, burst);
                break;
            case Npusch1Config grant:
                (npusch ??= new()).Transmit(grant, truth.Payload, burst);
                break;
            default:
                (npusch ??= new()).Transmit((Npusch2Config)config, truth.HarqAck == HarqAck.Ack, burst);
                break;
        }

        return burst;
    }
}
