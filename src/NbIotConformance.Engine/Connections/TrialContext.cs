using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Connections;

/// <summary>What the connections of one thread share while a trial runs.</summary>
public sealed class TrialContext
{
    // Keeps this noise apart from that of the trial, whose blocks count up from its stream's number.
    private const ulong IdleStreams = 1UL << 62, PlaceStreams = 1UL << 61;

    private readonly RandomStream places = new();
    private (long Seed, ulong Stream, long Number) address;

    public ReceiverClock Clock { get; } = new();

    public IdleNoise Noise { get; } = new();

    /// <summary>The values of I and Q in the trial's bursts that were rounded to 16 bits, and those of them that were saturated.</summary>
    internal (long Values, long Clipped) Rounded { get; set; }

    /// <summary>Where in the 1024 frames the trial's first grant lay on a stream. It depends on the trials before it.</summary>
    public int? ClockMs { get; internal set; }

    /// <summary>Holds the trial's first grant back until this time in the 1024 frames, as the bring-up does. Set it once it has begun.</summary>
    public int? HeldUntilMs { get; set; }

    /// <summary>The random numbers that place one of the trial's transmissions, from their start.</summary>
    internal RandomStream Places(int transmission)
    {
        places.Restart(address.Seed, (address.Stream ^ PlaceStreams) + (ulong)transmission, address.Number);
        return places;
    }

    internal void Begin(long seed, ulong stream, long number, double noisePower)
    {
        Noise.Begin(seed, stream ^ IdleStreams, number, noisePower);
        (address, Rounded, Clock.Speed, ClockMs, HeldUntilMs) = ((seed, stream, number), default, default, null, null);
    }
}
