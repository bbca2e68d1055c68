using NbIotConformance.Downlink.Estimation;
using NbIotConformance.Downlink.Grids;

namespace NbIotConformance.Harness.Comparisons.Experiments.Downlink;

/// <summary>A bound, not a method: it is handed the truth, and so lives in the harness.</summary>
internal sealed class KnownChannel(Grid truth) : IChannelEstimator
{
    public void Estimate(Reception reception, Grid channel) => truth.CopyTo(channel);
}
