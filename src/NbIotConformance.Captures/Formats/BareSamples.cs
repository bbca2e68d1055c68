using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats;

/// <summary>Runs of binary samples as a recorder leaves them: perhaps under a wrong label, and perhaps stopped within the last one.</summary>
internal static class BareSamples
{
    public const string ForceOption = "--force-format";

    /// <summary>The type that a file states, unless the user overrides it.</summary>
    public static SampleType TypeOf(SampleType stated, CaptureOptions options) =>
        options.ForcedFormat is { } name ? SampleType.Parse(name, ForceOption) : stated;

    /// <param name="formatName">The file format, as users know it.</param>
    /// <param name="runs">At least one, to be read end to end.</param>
    /// <param name="type">How a sample is stored.</param>
    /// <param name="channels">How many alternate.</param>
    /// <param name="option">The option that sets the type of this kind of file.</param>
    /// <param name="scaling">Null for the type's own.</param>
    public static CaptureContents Read(
        string formatName, IReadOnlyList<ByteRegion> runs, SampleType type, int channels, string option = ForceOption, Scaling? scaling = null)
    {
        int stepBytes = type.Bytes * channels;
        long spare = runs.Count > 1 || runs[0].Length > stepBytes ? runs[^1].Length % stepBytes : 0;
        var parts = runs.SkipLast(1).Append(runs[^1] with { Length = runs[^1].Length - spare }).Where(run => run.Length > 0)
            .Select(run => StoredTrack.AllOf(run, type, channels, scaling, $"Check the number of channels, or name the type with {option}."))
            .ToList();
        var tracks = parts.Count == 1
            ? parts[0]
            : [.. Enumerable.Range(0, channels).Select(channel => new JoinedTrack([.. parts.Select(part => part[channel])]))];
        string? doubt = SampleTypeGuess.Doubt(type, runs.MaxBy(run => run.Length)!, option);
        string? cut = spare == 0 ? null : Invariant($"The last sample is cut short, at {spare} of {stepBytes} bytes, and is left out. ")
            + "If the recording was not interrupted, the file has a header, another sample type or another number of antennas.";
        return new CaptureContents(formatName, type, tracks)
        {
            TypeDoubt = doubt,
            IsCutShort = spare > 0,
            Warnings = [.. new[] { doubt, cut }.OfType<string>()],
        };
    }
}
