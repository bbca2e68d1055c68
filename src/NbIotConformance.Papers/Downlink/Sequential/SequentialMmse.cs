using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Downlink.Estimation;

namespace NbIotConformance.Papers.Downlink.Sequential;

/// <summary><see cref="SequentialRecursion"/> on the paper's link. It estimates the channel of the latest copy, on the pilots only.</summary>
internal sealed class SequentialMmse : IGridEstimator
{
    private readonly Element[] pilots;
    private readonly SequentialRecursion recursion;
    private readonly Iq[] onPilots;

    /// <param name="carrier">With one port.</param>
    /// <param name="assumed">Gives the first R.</param>
    /// <param name="correction">The choice of zeta.</param>
    public SequentialMmse(Carrier carrier, ChannelModel assumed, PhaseCorrection correction)
    {
        pilots = carrier.Pilots[0];
        recursion = new(new Eigenbasis(pilots.Length, (row, column) => assumed.Between(carrier, pilots[row], pilots[column])), correction);
        onPilots = new Iq[pilots.Length];
    }

    public void Estimate(Reception reception, Grid channel)
    {
        for (int i = 0; i < pilots.Length; i++)
        {
            onPilots[i] = reception.OnPilot(0, 0, pilots[i]);
        }

        recursion.Add(onPilots, reception.NoisePower, isFirst: reception.Copy == 0);
        recursion.Estimate(onPilots);
        for (int i = 0; i < pilots.Length; i++)
        {
            channel[0, pilots[i]] = onPilots[i];
        }
    }
}
