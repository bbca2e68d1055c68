using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Connections;

/// <summary>What the connections of one thread share while a trial runs.</summary>
public sealed class TrialContext
{
    // Keeps this noise apart from that of the trial, whose blocks count up from its stream's number.
    private const ulong IdleStreams = 1UL << 62;

    public ReceiverClock Clock { get; } = new();

    public IdleNoise Noise { get; } = new();

    /// <summary>The values of I and Q in the trial's bursts that were rounded to 16 bits, and those of them that were saturated.</summary>
    internal (long Values, long Clipped) Rounded { get; set; }

    internal void Begin(long seed, ulong stream, long number, double noisePower)
    {
        Noise.Begin(seed, stream ^ IdleStreams, number, noisePower);
        (Rounded, Clock.Speed) = (default, default);
    }
}
