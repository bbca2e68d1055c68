using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Words;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A NumPy array: complex, or real with I and Q side by side. It states no rate.</summary>
internal sealed partial class NpyFormat : CaptureFormat
{
    private const int LongestHeader = 10_000;

    public override IReadOnlyList<string> Extensions => WrittenExtensions;

    public override IReadOnlyList<string> WrittenExtensions { get; } = [".npy"];

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    protected override bool HasSignature(ReadOnlySpan<byte> start) => start.StartsWith(Magic);

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var (header, data) = Split(file);
        var type = ReadType(file, header);
        var shape = ReadShape(file, header);
        if (type.IsComplex || shape.Lanes > 1)
        {
            var lanes = shape.Tracks(data, type);
            return new CaptureContents("NumPy", type with { IsComplex = true }, type.IsComplex ? lanes : ArrayShape.Pair(file, lanes));
        }

        var real = shape.Tracks(data, type);
        string asked = options.Format ?? throw file.Fault(
            "the array is a real vector. "
            + $"Give --format c{type.Number.Name} if it alternates I and Q, or --format {type.Name} if the signal is real.");
        type = type with { IsComplex = SampleType.Parse(asked, "--format").IsComplex };
        return new CaptureContents("NumPy", type, type.IsComplex ? StoredTrack.AllOf(data, type, 1) : real);
    }

    protected override string Write(string path, Waveform waveform, SampleType? type)
    {
        const int Alignment = 64, Preamble = 10;
        RequireType(path, type, SampleType.Cf32);
        string shape = waveform.Tracks.Count == 1 ? Invariant($"({waveform.Samples},)") : Invariant($"({waveform.Samples}, {waveform.Tracks.Count})");
        string header = $"{{'descr': '<c8', 'fortran_order': False, 'shape': {shape}, }}";
        header = header.PadRight(((Preamble + header.Length + Alignment) / Alignment * Alignment) - Preamble - 1) + "\n";
        OutputFile.Write(path, stream =>
        {
            stream.Write([.. Magic, 1, 0, (byte)header.Length, (byte)(header.Length >> 8), .. Encoding.ASCII.GetBytes(header)]);
            SampleEncoder.WriteInterleaved(stream, waveform.Tracks, NumberType.Float32);
        });
        return path;
    }

    private static (string Header, ByteRegion Data) Split(ByteRegion file)
    {
        var start = file.Peek(0, 12);
        if (start.Length < 12 || !start.AsSpan().StartsWith(Magic) || start[6] is < 1 or > 3)
        {
            throw file.Fault("this is not a NumPy file of version 1, 2 or 3. Write it with numpy.save.");
        }

        var (offset, length) = start[6] == 1 ? (10, default(ByteOrder).UInt16(start, 8)) : (12, default(ByteOrder).UInt32(start, 8));
        return length <= LongestHeader
            ? (Encoding.Latin1.GetString(file.ReadBytes(offset, length, "the header")), file.From(offset + length))
            : throw file.Fault($"the header claims {length} bytes, over the limit of {LongestHeader}.", "");
    }

    private static SampleType ReadType(ByteRegion file, string header)
    {
        // A record of two like fields is how integer IQ is usually typed.
        var match = Descr().Match(header);
        bool isPair = match.Groups["pair"].Success;
        var (kind, bytes) = match.Success
            ? (match.Groups["kind"].Value[0], int.Parse(match.Groups["bytes"].Value, CultureInfo.InvariantCulture))
            : ('?', 0);
        bool bigEndian = match.Groups["order"].Value == ">";
        return (kind, bytes) switch
        {
            ('c', 8 or 16) when !isPair => new SampleType(new NumberType('f', bytes / 2, bigEndian)),
            ('f', 4 or 8) or ('i' or 'u', 1 or 2 or 4 or 8) => new SampleType(new NumberType(kind, bytes, bigEndian), isPair),
            _ => throw file.Fault(
                $"the array's type is not a plain number (objects are pickles, and are never loaded): {Quoting.Quote(header.Trim())}. "
                + "Save it with .astype(numpy.complex64)."),
        };
    }

    private static ArrayShape ReadShape(ByteRegion file, string header)
    {
        var match = Shape().Match(header);
        var order = FortranOrder().Match(header);
        if (!match.Success || !order.Success)
        {
            throw file.Fault($"the header has no valid shape and fortran_order: {Quoting.Quote(header.Trim())}.");
        }

        var dimensions = match.Groups[1].Captures.Select(length => long.Parse(length.Value, CultureInfo.InvariantCulture));
        return ArrayShape.Of(file, [.. order.Groups[1].Value == "True" ? dimensions : dimensions.Reverse()]);
    }

    [GeneratedRegex(
        @"'descr': *(?<pair>\[\('\w+', *)?'(?<type>(?<order>[<>|=]?)(?<kind>[a-z])(?<bytes>[0-9]{1,2}))'(?(pair)\), *\('\w+', *'\k<type>'\)\])")]
    private static partial Regex Descr();

    [GeneratedRegex(@"'shape': *\((?> *([0-9]{1,18})L? *(?:,|(?=\))))* *\)")]
    private static partial Regex Shape();

    [GeneratedRegex("'fortran_order': *(True|False)")]
    private static partial Regex FortranOrder();
}
