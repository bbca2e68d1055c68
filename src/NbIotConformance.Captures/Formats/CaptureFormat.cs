using NbIotConformance.Captures.Formats.Arrays;
using NbIotConformance.Captures.Formats.Recorders;
using NbIotConformance.Captures.Formats.RohdeSchwarz;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Formats.Text;
using NbIotConformance.Captures.Formats.Vita49;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats;

/// <summary>A kind of IQ file.</summary>
public abstract class CaptureFormat
{
    private static readonly CaptureFormat[] All =
    [
        new GnuRadioFormat(), new HeaderlessFormat(), new IqTarFormat(), new MatFormat(), new NpyFormat(), new NpzFormat(), new SdrAngelFormat(),
        new SigMfArchiveFormat(), new SigMfFormat(), new SignalHoundFormat(), new TextFormat(), new Vita49Format(), new WavFormat(), new WvFormat(),
    ];

    /// <summary>The endings of the file names that it reads, in lower case.</summary>
    public abstract IReadOnlyList<string> Extensions { get; }

    /// <summary>Those of them that it writes.</summary>
    public virtual IReadOnlyList<string> WrittenExtensions => [];

    /// <summary>Whether its samples are bare bytes under a label, which the user may override.</summary>
    protected virtual bool TakesForcedFormat => false;

    public static CaptureContents ReadFile(string path, CaptureOptions options, OpenFiles files)
    {
        try
        {
            var file = files.Open(options.SkipBytes is null ? MetadataFor(path, options) : path);
            file = options.SkipBytes >= file.Length
                ? throw file.Fault($"--skip-bytes {options.SkipBytes} leaves nothing of its {file.Length} bytes.", "Give the header's length.")
                : file.From(options.SkipBytes ?? 0);
            var format = Recognise(file, options);
            CheckApplies(file, format, options);
            var contents = format.Read(file, options, files);
            CheckAgreement(file, format, contents, options);
            return contents.Type is { IsComplex: false } real
                ? contents with { Warnings = [.. contents.Warnings, RealWarning(format, real)] }
                : contents;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new InputException($"{path}: cannot read it: {failure.Message}", failure);
        }
    }

    /// <summary>Writes in the format that the extension names, and returns the path to open it by.</summary>
    /// <param name="path">Where to write.</param>
    /// <param name="waveform">What to write.</param>
    /// <param name="type">The sample type of a SigMF or headerless file, or null for the format's own.</param>
    public static string WriteFile(string path, Waveform waveform, SampleType? type = null)
    {
        if (type is { IsComplex: false })
        {
            throw new InputException($"--format {type.Name} is a real type, which cannot hold IQ samples. Use c{type.Number.Name}.");
        }

        var format = Array.Find(All, format => EndsWithAny(path, format.WrittenExtensions));
        if (format is null && (type is null || All.Any(other => EndsWithAny(path, other.Extensions))))
        {
            string known = Wording.Or(All.SelectMany(format => format.WrittenExtensions));
            throw new InputException(
                $"{path}: the extension picks the format, and must be {known}. For a headerless file of another name, add --format.");
        }

        return (format ?? new HeaderlessFormat()).Write(path, waveform, type);
    }

    public static int CheckAntennas(string name, long count) => count is >= 1 and <= CaptureLimits.Antennas
        ? (int)count
        : throw new InputException(Invariant($"{name}: the capture has {count} channels; it must have 1 to {CaptureLimits.Antennas}."));

    protected static bool EndsWithAny(string path, IEnumerable<string> endings) =>
        endings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));

    /// <summary>For a format that is written with one sample type only.</summary>
    protected static void RequireType(string path, SampleType? asked, SampleType own)
    {
        if (asked is not null && asked != own)
        {
            throw new InputException($"{path}: this format is written as {own.Name}, so --format {asked.Name} does not apply. Leave it out.");
        }
    }

    /// <summary>Whether the first bytes of a file can only be this format's.</summary>
    protected virtual bool HasSignature(ReadOnlySpan<byte> start) => false;

    protected abstract CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files);

    /// <summary>Returns the path to open it by.</summary>
    protected virtual string Write(string path, Waveform waveform, SampleType? type) => throw new NotSupportedException();

    private static string MetadataFor(string path, CaptureOptions options) =>
        SignalHoundFormat.DescriptionFor(GnuRadioFormat.HeadersFor(SigMfNames.MetadataFor(path, options)));

    // Contents outrank the name, so that a header or a line of text is never taken for samples.
    private static CaptureFormat Recognise(ByteRegion file, CaptureOptions options)
    {
        var start = file.Peek(0, 512);
        var signed = Array.Find(All, format => format.HasSignature(start));
        var named = Array.Find(All, format => EndsWithAny(file.Name, format.Extensions));
        if (signed is not null || named is SigMfFormat)
        {
            return signed ?? named!;
        }

        if (options.SkipBytes != 0 && Vita49Format.StartsWithPackets(file))
        {
            return new Vita49Format();
        }

        bool isBare = (options.Format ?? options.ForcedFormat) is not null && (named is TextFormat || options.SkipBytes is not null);
        return options.ForcedFormat is null && TextFormat.IsText(file) ? new TextFormat()
            : isBare || named is null ? new HeaderlessFormat()
            : named;
    }

    private static string RealWarning(CaptureFormat format, SampleType type) =>
        "The samples are real, so the spectrum has a mirror image; Q is read as 0."
        + (format is GnuRadioFormat ? $" If I and Q alternate, give {BareSamples.ForceOption} c{type.Number.Name}." : "");

    private static void CheckApplies(ByteRegion file, CaptureFormat format, CaptureOptions options)
    {
        string? idle = options switch
        {
            { ForcedFormat: not null } when !format.TakesForcedFormat => BareSamples.ForceOption,
            { SkipBytes: > 0 } when format is SigMfFormat => "--skip-bytes",
            _ when format is TextFormat => null,
            { Columns: not null } => "--columns",
            { Numbers: not null } => "--numbers",
            { SkipLines: not null } => "--skip-lines",
            _ => null,
        };
        if (idle is not null)
        {
            throw file.Fault($"{idle} does not apply to this kind of file. Leave it out.");
        }
    }

    private static void CheckAgreement(ByteRegion file, CaptureFormat format, CaptureContents contents, CaptureOptions options)
    {
        if (!contents.IsHeaderless && options.Format is { } name && !name.Equals(contents.Type?.Name, StringComparison.OrdinalIgnoreCase)
            && SampleType.Parse(name, "--format") != contents.Type)
        {
            throw file.Fault(
                $"--format {name} contradicts the file, which holds {contents.SampleTypeName} ({contents.FormatName}). Leave it out"
                + (format.TakesForcedFormat ? $", and give {BareSamples.ForceOption} {name} if the file is wrong." : "."));
        }

        if (options.Antennas is { } antennas && antennas != contents.Tracks.Count)
        {
            throw file.Fault($"--antennas {antennas} contradicts the file, which holds {contents.Tracks.Count}.", "Leave it out.");
        }
    }
}
