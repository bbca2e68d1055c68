namespace NbIotConformance.Captures.Metadata;

/// <summary>What the user says about a capture. A setting that contradicts the file's own metadata is refused.</summary>
public sealed record CaptureOptions
{
    /// <summary>The sample type of a headerless file, or null to go by its extension.</summary>
    public string? Format { get; init; }

    /// <summary>The true sample type of a file that states a wrong one.</summary>
    public string? ForcedFormat { get; init; }

    /// <summary>The length of a header that is not read. Zero says that there is none.</summary>
    public long? SkipBytes { get; init; }

    /// <summary>The lines of a text file before its first sample.</summary>
    public int? SkipLines { get; init; }

    /// <summary>The columns of a text file that are I and Q, by number or title, or "all" for values that alternate.</summary>
    public string? Columns { get; init; }

    /// <summary>How a text file writes its numbers, such as "hex12" or "comma".</summary>
    public string? Numbers { get; init; }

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

    /// <summary>The MATLAB or NumPy variable, or the recording of an archive, to read where there are several.</summary>
    public string? Member { get; init; }
}
