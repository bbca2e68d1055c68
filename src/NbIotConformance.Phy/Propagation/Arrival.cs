namespace NbIotConformance.Phy.Propagation;

/// <summary>How a burst reaches the antennas.</summary>
/// <param name="Channel">The multipath and the number of antennas.</param>
public readonly record struct Arrival(FadingChannel Channel)
{
    public double Amplitude { get; init; } = 1;

    /// <summary>Of the first tap, after sample 0. It may be fractional or negative.</summary>
    public double DelayUs { get; init; }

    public double FrequencyOffsetHz { get; init; }

    /// <summary>The time of sample 0 on the channel's clock, so that fading and carrier phase run on between transmissions.</summary>
    public double StartS { get; init; }

    /// <summary>How much slower the transmitter's sample clock is than the receiver's: the delay grows at this rate.</summary>
    public double ClockErrorPpm { get; init; }

    /// <summary>The satellite segments of the burst, whose delay adds to <see cref="DelayUs"/>. Null on the ground.</summary>
    public Segments? Segments { get; init; }

    /// <summary>The same arrival in samples that begin this much earlier.</summary>
    public Arrival After(double leadInS) => this with { DelayUs = DelayUs + (leadInS * 1e6), StartS = StartS - leadInS };
}
