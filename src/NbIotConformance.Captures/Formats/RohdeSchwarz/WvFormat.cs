using System.Globalization;
using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Captures.Formats.RohdeSchwarz;

/// <summary>An R&amp;S waveform for a signal generator: {NAME:value} tags, one of which holds 16-bit samples.</summary>
internal sealed class WvFormat : CaptureFormat
{
    public override IReadOnlyList<string> Extensions => WrittenExtensions;

    public override IReadOnlyList<string> WrittenExtensions { get; } = [".wv"];

    protected override bool HasSignature(ReadOnlySpan<byte> start) => start.StartsWith("{TYPE:"u8);

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var (texts, binaries) = HasSignature(file.Peek(0, 8))
            ? ReadTags(file)
            : throw file.Fault("this is not an R&S waveform: it does not start with {TYPE:.");
        var data = binaries.GetValueOrDefault("WAVEFORM") ?? throw file.Fault(binaries.ContainsKey("WWAVEFORM")
            ? "the waveform is encrypted and cannot be read. Export it unencrypted."
            : "the file has no WAVEFORM tag.");

        double? Number(string name) => !texts.TryGetValue(name, out string? text) ? null
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
            : throw file.Fault($"the tag {name} is {Quoting.Quote(text)}; it must be a number.");

        var tracks = StoredTrack.AllOf(data, SampleType.Ci16, 1);
        var warnings = new List<string>();
        if (texts.GetValueOrDefault("TYPE", "").StartsWith("SMU-MWV", StringComparison.Ordinal))
        {
            warnings.Add("This is a multi-segment waveform. Its segments are read end to end, at one rate.");
        }

        if (Number("SAMPLES") is { } stated && stated != tracks[0].Length)
        {
            throw file.Fault($"the tag SAMPLES states {stated} samples, but the waveform's size is {tracks[0].Length}.", "The header is wrong.");
        }

        return new CaptureContents("R&S wv", SampleType.Ci16, tracks) { SampleRateHz = Number("CLOCK"), Warnings = warnings };
    }

    protected override string Write(string path, Waveform waveform, SampleType? type)
    {
        RequireType(path, type, SampleType.Ci16);
        if (waveform.Tracks.Count > 1)
        {
            throw new InputException($"{path}: a .wv file holds one antenna. Use SigMF for several.");
        }

        var (mean, peak) = SampleEncoder.Powers(waveform.Tracks[0]);
        double rmsOffsetDb = (peak > 0 ? Decibels.FromPower(peak / mean) : 0) - SampleEncoder.PeakDbfs;
        byte[] header = WvHeader.Of(waveform.SampleRateHz, waveform.Samples, rmsOffsetDb, -SampleEncoder.PeakDbfs);
        OutputFile.Write(path, stream =>
        {
            stream.Write(header);
            SampleEncoder.WriteInterleaved(stream, waveform.Tracks, NumberType.Int16);
            stream.WriteByte((byte)'}');
        });
        return path;
    }

    private static (Dictionary<string, string> Texts, Dictionary<string, ByteRegion> Binaries) ReadTags(ByteRegion file)
    {
        var (texts, binaries) = (new Dictionary<string, string>(), new Dictionary<string, ByteRegion>());
        using var stream = new BufferedStream(file.AsStream());
        int textLeft = CaptureLimits.MetadataBytes;

        // Null at the end of the file.
        string? ReadUntil(char end)
        {
            const int LongestKept = 256;
            var text = new StringBuilder();
            for (int letter; (letter = stream.ReadByte()) != end; text.Append((char)letter, text.Length < LongestKept ? 1 : 0))
            {
                if (letter < 0 || --textLeft < 0)
                {
                    return letter < 0 ? null : throw file.Fault($"the tags' text is over the limit of {CaptureLimits.MetadataBytes >> 20} MiB.", "");
                }
            }

            return text.ToString().Trim();
        }

        for (int count = 1; ReadUntil('{') is not null; count++)
        {
            string name = count <= CaptureLimits.Parts
                ? ReadUntil(':') ?? throw file.Fault("the last tag is cut short.")
                : throw file.Fault($"the file has more tags than the limit of {CaptureLimits.Parts}.", "");

            // NAME-n is binary and may hold braces, so it is skipped by its length, which counts the # before it.
            if (name.LastIndexOf('-') is > 0 and var dash && long.TryParse(name.AsSpan(dash + 1), CultureInfo.InvariantCulture, out long length))
            {
                _ = ReadUntil('#');
                binaries[name[..dash]] = file.Slice(stream.Position, length - 1, $"the tag {Quoting.Quote(name)}");
                stream.Position += length - 1;
                if (ReadUntil('}') is { Length: > 0 })
                {
                    throw file.Fault($"the tag {Quoting.Quote(name)} does not end where its length says. The header is wrong.");
                }
            }
            else
            {
                texts[name] = ReadUntil('}') ?? throw file.Fault($"the tag {Quoting.Quote(name)} is cut short.");
            }
        }

        return (texts, binaries);
    }
}
