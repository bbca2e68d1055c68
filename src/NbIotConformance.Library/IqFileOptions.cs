namespace NbIotConformance.Library;

/// <summary>How to read a capture that does not describe itself, or does so wrongly. Each is an option of <c>nbiot inspect</c> too.</summary>
public sealed class IqFileOptions
{
    /// <summary>The rate of a file that states none.</summary>
    public double? SampleRateHz { get; init; }

    /// <summary>The true rate of a file that states a wrong one.</summary>
    public double? ForceSampleRateHz { get; init; }

    /// <summary>The sample type of a headerless file, such as sc16.</summary>
    public string? Format { get; init; }

    /// <summary>The true sample type of a file that states a wrong one.</summary>
    public string? ForceFormat { get; init; }

    /// <summary>The antennas interleaved in a headerless file, or side by side in text.</summary>
    public int? Antennas { get; init; }

    /// <summary>The recording or variable to read, where the file holds several.</summary>
    public string? Member { get; init; }

    /// <summary>The length of a header that is not read.</summary>
    public long? SkipBytes { get; init; }

    /// <summary>The lines of a text file before its first sample.</summary>
    public int? SkipLines { get; init; }

    /// <summary>The columns of a text file that are I and Q, such as "2,3".</summary>
    public string? Columns { get; init; }

    /// <summary>How a text file writes its numbers, such as "hex12".</summary>
    public string? Numbers { get; init; }
}
