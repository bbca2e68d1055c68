using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats;

/// <summary>What a reader found in a file.</summary>
/// <param name="FormatName">The file format, as users know it.</param>
/// <param name="Type">How the samples are stored, or null for text.</param>
/// <param name="Tracks">One for each antenna, all of one length.</param>
public sealed record CaptureContents(string FormatName, SampleType? Type, IReadOnlyList<SampleTrack> Tracks)
{
    public double? SampleRateHz { get; init; }

    /// <summary>Why no rate was taken from a file that seems to state one.</summary>
    public string? RateDoubt { get; init; }

    /// <summary>The warning, if the bytes do not look like <see cref="Type"/>.</summary>
    public string? TypeDoubt { get; init; }

    /// <summary>Whether the file ends within a sample, which was left out.</summary>
    public bool IsCutShort { get; init; }

    /// <summary>Which columns of a text file were read, in words.</summary>
    public string? Columns { get; init; }

    /// <summary>Which variable was read, of a file that can hold several.</summary>
    public string? Member { get; init; }

    /// <summary>The radio frequency at 0 Hz.</summary>
    public double? CentreFrequencyHz { get; init; }

    /// <summary>The width of the recorder's passband, where the file states it.</summary>
    public double? BandwidthHz { get; init; }

    public double? CarrierOffsetHz { get; init; }

    /// <summary>Whether the sample type rests on a name alone.</summary>
    public bool IsHeaderless { get; init; }

    /// <summary>Whether an integer type's full scale is read as 1, rather than as a number of volts.</summary>
    public bool IsScaledToFullScale { get; init; } = true;

    /// <summary>In rising order.</summary>
    public IReadOnlyList<SampleGap> Gaps { get; init; } = [];

    public IReadOnlyList<CaptureAnnotation> Annotations { get; init; } = [];

    /// <summary>Checks that read a whole file, and throw if it is damaged.</summary>
    public IReadOnlyList<Action> Checksums { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string SampleTypeName => Type?.Name ?? "text";
}
