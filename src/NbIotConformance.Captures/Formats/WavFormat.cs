using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats;

/// <summary>WAV, RIFX and RF64, with I on the left channel and Q on the right. Further pairs are further antennas.</summary>
internal sealed partial class WavFormat : CaptureFormat
{
    private const int IntegerTag = 1;
    private const int FloatTag = 3;
    private const int ExtensibleTag = 0xFFFE;
    private const int ChunkHeaderBytes = 8;

    public override IReadOnlyList<string> Extensions { get; } = [".wav", ".rf64"];

    protected override bool TakesForcedFormat => true;

    protected override bool HasSignature(ReadOnlySpan<byte> start) =>
        start.Length >= 12 && start[8..].StartsWith("WAVE"u8) && Encoding.ASCII.GetString(start[..4]) is "RIFF" or "RIFX" or "RF64" or "BW64";

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var start = file.Peek(0, 12);
        if (!HasSignature(start))
        {
            throw file.Fault("this is not a WAV file: it does not start with RIFF or RF64. For bare samples, give --skip-bytes 0 --format F.");
        }

        var order = new ByteOrder(BigEndian: start[3] == 'X');
        var (chunks, dataAt, statedBytes) = WalkToData(file, order);
        var fmt = chunks.GetValueOrDefault("fmt ")?.Peek(0, 40) is { Length: >= 16 } whole
            ? whole
            : throw file.Fault("no fmt chunk precedes the samples.");
        var (stated, antennas) = ReadSampleType(file, fmt, order);
        var type = BareSamples.TypeOf(stated, options);
        if (statedBytes == uint.MaxValue && chunks.GetValueOrDefault("ds64") is { Length: >= 16 } sizes)
        {
            statedBytes = BinaryPrimitives.ReadInt64LittleEndian(sizes.Peek(8, 8));
        }

        // A recorder that was interrupted, or ran past 4 GiB, leaves a length of zero or one that has wrapped.
        long there = file.Length - dataAt;
        int stepBytes = stated.Bytes * antennas;
        bool isRight = statedBytes >= 0 && statedBytes <= there && statedBytes % stepBytes == 0
            && OnlyChunksFollow(file, order, dataAt + statedBytes);
        var data = file.Slice(dataAt, isRight ? statedBytes : there / stepBytes * stepBytes, "the samples");
        var contents = BareSamples.Read(start[1] == 'I' ? "WAV" : "RF64", [data], type, antennas);
        return contents with
        {
            IsCutShort = contents.IsCutShort || (!isRight && there % stepBytes != 0),
            SampleRateHz = order.UInt32(fmt, 4) is > 0 and var rateHz ? rateHz : null,
            CentreFrequencyHz = CentreFrequencyHz(file, chunks.GetValueOrDefault("auxi"), order),
            Warnings = isRight ? contents.Warnings : [.. contents.Warnings, Invariant(
                $"The WAV header has the wrong length: {statedBytes} bytes of samples, where the file holds {there}. It was read whole.")],
        };
    }

    private static (Dictionary<string, ByteRegion> Chunks, long DataAt, long StatedBytes) WalkToData(ByteRegion file, ByteOrder order)
    {
        var chunks = new Dictionary<string, ByteRegion>();
        long offset = 12;
        for (int count = 0; count < CaptureLimits.Parts && offset + ChunkHeaderBytes <= file.Length; count++)
        {
            var header = file.Peek(offset, ChunkHeaderBytes);
            string id = Encoding.ASCII.GetString(header, 0, 4);
            long size = order.UInt32(header, 4);
            if (id == "data")
            {
                return (chunks, offset + ChunkHeaderBytes, size);
            }

            chunks[id] = file.Slice(offset + ChunkHeaderBytes, size, $"the chunk {Quoting.Quote(id)}");
            offset += ChunkHeaderBytes + size + (size & 1);
        }

        throw file.Fault("the WAV file has no data chunk.");
    }

    private static bool OnlyChunksFollow(ByteRegion file, ByteOrder order, long offset)
    {
        for (int count = 0; count < CaptureLimits.Parts && offset + ChunkHeaderBytes <= file.Length; count++)
        {
            var header = file.Peek(offset, ChunkHeaderBytes);
            if (header.AsSpan(0, 4).ContainsAnyExceptInRange((byte)' ', (byte)'z'))
            {
                return false;
            }

            offset += ChunkHeaderBytes + ((order.UInt32(header, 4) + 1) & ~1L);
        }

        // The last chunk may lack its padding.
        return offset == file.Length || offset == file.Length + 1;
    }

    private static (SampleType Type, int Antennas) ReadSampleType(ByteRegion file, byte[] fmt, ByteOrder order)
    {
        int tag = order.UInt16(fmt, 0) == ExtensibleTag && fmt.Length >= 28 ? (int)order.UInt32(fmt, 24) : order.UInt16(fmt, 0);
        int channels = order.UInt16(fmt, 2), bits = order.UInt16(fmt, 14);
        if (channels == 0 || channels % 2 != 0)
        {
            throw file.Fault($"this is not an IQ recording: it has {channels} audio channel{(channels == 1 ? "" : "s")}, and I and Q take two.", "");
        }

        var number = (tag, (bits + 7) / 8) switch
        {
            (IntegerTag, 1) => new NumberType('u', 1),
            (IntegerTag, (2 or 3 or 4 or 8) and var bytes) => new NumberType('i', bytes, order.BigEndian),
            (FloatTag, (4 or 8) and var bytes) => new NumberType('f', bytes, order.BigEndian),
            _ => throw file.Fault(
                $"this is not an IQ recording: its encoding is WAV format {tag} with {bits} bits.", "Save it as PCM or floating point."),
        };
        return (new SampleType(number), CheckAntennas(file.Name, channels / 2));
    }

    private static double? CentreFrequencyHz(ByteRegion file, ByteRegion? auxi, ByteOrder order)
    {
        // The binary form starts with a year; some programs store XML under the same name.
        if (auxi?.Peek(0, 36) is { Length: 36 } fields && order.UInt16(fields, 0) is 0 or (> 1900 and < 2200))
        {
            return order.UInt32(fields, 32);
        }

        var named = FrequencyInName().Match(Path.GetFileName(file.Name));
        return named.Success ? double.Parse(named.Groups[1].Value, CultureInfo.InvariantCulture) : null;
    }

    [GeneratedRegex("_([0-9]{4,12})Hz_")]
    private static partial Regex FrequencyInName();
}
