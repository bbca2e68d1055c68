using System.Globalization;
using System.Text.RegularExpressions;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats;

/// <summary>Bare samples, as GNU Radio, UHD, gqrx, rtl_sdr, hackrf_transfer and bladeRF write them.</summary>
internal sealed partial class HeaderlessFormat : CaptureFormat
{
    /// <summary>The --format of an R&amp;S .iqw file that holds every I before the first Q.</summary>
    public const string Planar = "cf32_planar";

    // An RTL-SDR's converter centres between two codes.
    private const float UnsignedByteZero = 127.5f;

    public override IReadOnlyList<string> Extensions => [.. WrittenExtensions, ".wfm", ".iqw", ".wiq"];

    public override IReadOnlyList<string> WrittenExtensions { get; } = [".cf32", ".sc16", ".cs8", ".cu8"];

    protected override bool TakesForcedFormat => true;

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        string extension = Path.GetExtension(file.Name).TrimStart('.').ToLowerInvariant();
        if (extension == "wfm")
        {
            throw file.Fault("a Signal Studio .wfm file is encrypted and cannot be read. Export the waveform as plain binary, MATLAB or CSV.");
        }

        if (options.SkipBytes is null)
        {
            ForeignHeader.CheckSignature(file);
        }

        string option = options.ForcedFormat is null ? "--format" : BareSamples.ForceOption;
        string? name = options.ForcedFormat ?? options.Format;
        if (Planar.Equals(name, StringComparison.OrdinalIgnoreCase))
        {
            return ReadPlanar(file);
        }

        var gqrx = GqrxName().Match(Path.GetFileName(file.Name));
        double? Named(string field) => gqrx.Success ? double.Parse(gqrx.Groups[field].Value, CultureInfo.InvariantCulture) : null;
        var type = name is not null ? SampleType.Parse(name, option) : gqrx.Success ? SampleType.Cf32 : TypeByExtension(file, extension);
        var scaling = type.Number is { Kind: 'u', Bytes: 1 } ? Scaling.Of(type.Number) with { Zero = UnsignedByteZero } : Scaling.Of(type.Number);
        string? header = options.SkipBytes is null ? ForeignHeader.Check(file, type) : null;
        double? slotBytes = (options.ForcedSampleRateHz ?? options.SampleRateHz ?? Named("rate")) * type.Bytes * (options.Antennas ?? 1) / 2000;
        string? recurring = options.SkipBytes == 0 ? null : RecurringHeader.Check(file, slotBytes);
        var contents = BareSamples.Read(gqrx.Success ? "gqrx" : "headerless", [file], type, options.Antennas ?? 1, option, scaling);
        return contents with
        {
            IsHeaderless = true,
            SampleRateHz = Named("rate"),
            CentreFrequencyHz = Named("frequency"),
            Warnings = (recurring ?? (contents.TypeDoubt is null ? header : null)) is { } warning
                ? [warning, .. contents.Warnings]
                : contents.Warnings,
        };
    }

    protected override string Write(string path, Waveform waveform, SampleType? type)
    {
        var named = SampleType.Find(Path.GetExtension(path).TrimStart('.'));
        if (named is not null)
        {
            RequireType(path, type, named);
        }

        OutputFile.Write(path, stream => SampleEncoder.WriteInterleaved(stream, waveform.Tracks, (type ?? named)!.Number));
        return path;
    }

    private static SampleType TypeByExtension(ByteRegion file, string extension) => extension switch
    {
        "wiq" => new SampleType(NumberType.Int16 with { BigEndian = true }),
        "iqw" => throw file.Fault(
            $"an .iqw file does not say how its samples are ordered. Give --format cf32 for I, Q, I, Q, or --format {Planar} for all I, then all Q."),
        _ => SampleType.Find(extension) ?? throw file.Fault(
            "neither the name nor the contents say what kind of file this is. "
            + "For bare samples, give their type with --format: cf32, sc16, cs8, cu8 or a SigMF datatype such as ci16_be."),
    };

    private static CaptureContents ReadPlanar(ByteRegion file)
    {
        long half = StoredTrack.AllOf(file, SampleType.Cf32, 1)[0].Length * sizeof(float);
        var real = new SampleType(NumberType.Float32, IsComplex: false);
        var track = new SplitTrack(StoredTrack.AllOf(file.Slice(0, half, "I"), real, 1)[0], StoredTrack.AllOf(file.From(half), real, 1)[0]);
        return new CaptureContents("headerless, all I then all Q", SampleType.Cf32, [track]) { IsHeaderless = true };
    }

    [GeneratedRegex(@"gqrx_[0-9]{8}_[0-9]{6}_(?<frequency>[0-9]{1,12})_(?<rate>[0-9]{1,10})_fc\b.*\.raw$", RegexOptions.IgnoreCase)]
    private static partial Regex GqrxName();
}
