using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Experiments.Downlink;

/// <summary>A bound, not a method: it is handed the truth, and so lives in the harness.</summary>
internal sealed class KnownChannel(Grid truth) : IGridEstimator
{
    public void Estimate(Reception reception, Grid channel) => truth.CopyTo(channel);
}
