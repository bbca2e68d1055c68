namespace NbIotConformance.Captures.Metadata;

/// <summary>What the user says about a capture. A setting that contradicts the file's own metadata is refused.</summary>
public sealed record CaptureOptions
{
    /// <summary>The sample type of a headerless file, or null to go by its extension.</summary>
    public string? Format { get; init; }

    /// <summary>The rate of a capture that states none.</summary>
    public double? SampleRateHz { get; init; }

    /// <summary>The rate of a capture that states a wrong one.</summary>
    public double? ForcedSampleRateHz { get; init; }

    /// <summary>Where the NB-IoT carrier's centre lies, after any mirroring is undone. Null is what the metadata says, or else 0.</summary>
    public double? CarrierOffsetHz { get; init; }

    /// <summary>Whether the spectrum is mirrored, as when I and Q are swapped.</summary>
    public bool Mirrored { get; init; }

    /// <summary>The number of antennas interleaved in a headerless file, or side by side in a text file.</summary>
    public int? Antennas { get; init; }

    /// <summary>The MATLAB variable, or the recording of an archive, to read where there are several.</summary>
    public string? Member { get; init; }
}
