using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>What a receiver made of a subframe.</summary>
internal sealed class SpatialResult(Carrier carrier)
{
    /// <summary>Its last estimate of the channel times the common phase error.</summary>
    public Grid Channel { get; } = new(SpatialLink.Antennas * carrier.Ports, carrier.Subcarriers);

    /// <summary>What was received, less the interference that it removed.</summary>
    public Grid Compensated { get; } = new(SpatialLink.Antennas, carrier.Subcarriers);

    public Grid Decided { get; } = new(carrier.Ports, carrier.Subcarriers);
}
