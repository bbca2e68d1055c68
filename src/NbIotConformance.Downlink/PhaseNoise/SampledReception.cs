using System.Numerics;
using NbIotConformance.Downlink.Estimation;
using NbIotConformance.Downlink.Grids;

namespace NbIotConformance.Downlink.PhaseNoise;

/// <summary>A reception with the samples behind it, which also hold what fell into the guard band.</summary>
internal sealed class SampledReception(Carrier carrier)
{
    private readonly Complex[] samples = new Complex[SpatialLink.Antennas * Carrier.Symbols * carrier.FftSize];

    public Reception Reception { get; } = new(carrier, SpatialLink.Antennas);

    /// <summary>One symbol without its prefix.</summary>
    public Span<Complex> Samples(int antenna, int symbol) =>
        samples.AsSpan(((antenna * Carrier.Symbols) + symbol) * carrier.FftSize, carrier.FftSize);
}
