using System.Numerics;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>A reception with the samples behind it, which also hold what fell into the guard band.</summary>
internal sealed class SampledReception(Carrier carrier)
{
    private readonly Complex[] samples = new Complex[SpatialLink.Antennas * Carrier.Symbols * carrier.FftSize];

    public Reception Reception { get; } = new(carrier, SpatialLink.Antennas);

    /// <summary>One symbol without its prefix.</summary>
    public Span<Complex> Samples(int antenna, int symbol) =>
        samples.AsSpan(((antenna * Carrier.Symbols) + symbol) * carrier.FftSize, carrier.FftSize);
}
