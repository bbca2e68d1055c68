using System.Text.Json.Serialization;

namespace NbIotConformance;

/// <summary>The form in which a receiver wants its samples, as its own radio would deliver them.</summary>
public sealed record ReceiverFrontEnd
{
    /// <summary>The 16-bit value that stands for a magnitude of 1, which is 0 dBFS.</summary>
    public const int FullScale = short.MaxValue;

    private const double UsualIntegerNoiseDbfs = -30;

    private readonly double? noiseDbfs;
    private readonly CellResources? cell;

    /// <summary>The type of the values. A .NET receiver gets 16-bit values as <see cref="Iq"/>, divided by <see cref="FullScale"/>.</summary>
    public SampleFormat SampleType { get; init; }

    /// <summary>The mean power of the noise over the whole sample rate: 0 for floats and -30 for integers, unless it is set.</summary>
    public double NoiseDbfs
    {
        get => noiseDbfs ?? (SampleType == SampleFormat.Sc16 ? UsualIntegerNoiseDbfs : 0);
        init => noiseDbfs = value;
    }

    /// <summary>Where the carrier's centre lies. The mixer has phase 0 at sample 0 of a request or of a stream.</summary>
    public double CarrierOffsetHz { get; init; }

    /// <summary>The air time without the burst that comes before its nominal start, from 0 to 1000.</summary>
    public double LeadInMs { get; init; }

    /// <summary>True asks for one unbroken timeline. The receiver must then be an <see cref="IStreamReceiver"/>.</summary>
    public bool Stream { get; init; }

    /// <summary>The length of a stream's blocks, from 1 to 1000.</summary>
    public int BlockMs { get; init; } = 10;

    /// <summary>
    /// The NPRACH resources of the station's own cell, which its stream then follows: NPUSCH is postponed around them,
    /// and a preamble comes on one of them if one has its format and repetitions. Null if there are none.
    /// </summary>
    [JsonPropertyName("nprachResources")]
    public CellResources? Cell
    {
        get => cell;
        init => cell = value is { Count: > 0 } ? value : null;
    }
}

/// <summary>The type of the values that a receiver is given.</summary>
public enum SampleFormat
{
    /// <summary>32-bit floats.</summary>
    Cf32,

    /// <summary>16-bit integers, rounded and saturated.</summary>
    Sc16,
}
