using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Library;

/// <summary>An open capture in any format that <c>nbiot inspect</c> reads. Samples stay in the file until they are read.</summary>
public sealed class IqFile : IDisposable
{
    private readonly Capture capture;

    private IqFile(Capture capture) => this.capture = capture;

    /// <summary>As the file states it, or as it was given.</summary>
    public double SampleRateHz => capture.SampleRateHz;

    /// <summary>The number of channels.</summary>
    public int Antennas => capture.Antennas;

    /// <summary>The length of each antenna.</summary>
    public long Samples => capture.Samples;

    /// <summary>What looks wrong with the file, though it can be read.</summary>
    public IReadOnlyList<string> Warnings => [.. capture.Warnings.Select(Reword)];

    /// <summary>Opens a capture.</summary>
    /// <param name="path">The file.</param>
    /// <param name="sampleRateHz">The rate of a file that states none.</param>
    /// <param name="format">The sample type of a headerless file, such as sc16. The default is its extension.</param>
    /// <exception cref="InputException">The file cannot be read, or an argument contradicts it.</exception>
    public static IqFile Open(string path, double? sampleRateHz = null, string? format = null) =>
        OpenWith(path, new IqFileOptions { SampleRateHz = sampleRateHz, Format = format });

    /// <summary>Opens a capture that needs more said of it than a rate and a type.</summary>
    /// <exception cref="InputException">The file cannot be read, or an option contradicts it.</exception>
    public static IqFile OpenWith(string path, IqFileOptions options)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(options);
        try
        {
            return new(Capture.Open(path, new CaptureOptions
            {
                SampleRateHz = options.SampleRateHz,
                ForcedSampleRateHz = options.ForceSampleRateHz,
                Format = options.Format,
                ForcedFormat = options.ForceFormat,
                Antennas = options.Antennas,
                Member = options.Member,
                SkipBytes = options.SkipBytes,
                SkipLines = options.SkipLines,
                Columns = options.Columns,
                Numbers = options.Numbers,
            }));
        }
        catch (InputException refusal)
        {
            throw new InputException(Reword(refusal.Message), refusal);
        }
    }

    /// <summary>Reads samples of one antenna, with integers scaled to a full scale of 1. Those outside the file are zero.</summary>
    /// <exception cref="InputException">There is no such antenna, or a sample is not a number.</exception>
    public void Read(int antenna, long start, Span<Iq> samples) =>
        capture.Read((int)Arguments.InRange(nameof(antenna), antenna, 0, Antennas - 1), start, samples);

    /// <summary>Closes the file.</summary>
    public void Dispose() => capture.Dispose();

    private static string Reword(string message) => CaptureHints.ForProperties(message, nameof(IqFileOptions));
}
