using System.Text.Json.Nodes;

namespace NbIotConformance.Captures.Metadata;

/// <summary>A marked stretch of a capture, in the file's own samples.</summary>
/// <param name="StartSample">Its first sample; with a <see cref="Signal"/>, the burst's nominal start.</param>
/// <param name="SampleCount">Its length, where it is given.</param>
public sealed record CaptureAnnotation(long StartSample, long? SampleCount)
{
    public string? Label { get; init; }

    /// <summary>The signal keys, stored as <c>nbiot:signal</c>.</summary>
    public JsonObject? Signal { get; init; }

    /// <summary>Where this burst's carrier lies, stored as <c>nbiot:carrier_offset_hz</c>.</summary>
    public double? CarrierOffsetHz { get; init; }
}

/// <summary>Samples that the recorder lost.</summary>
/// <param name="BeforeSample">The first sample in the file after the loss.</param>
/// <param name="LostSamples">How many are missing there.</param>
public readonly record struct SampleGap(long BeforeSample, long LostSamples);
