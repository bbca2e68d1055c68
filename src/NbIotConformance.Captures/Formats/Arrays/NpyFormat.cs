using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A NumPy array: complex, or real with I and Q side by side. It states no rate.</summary>
internal sealed class NpyFormat : CaptureFormat
{
    public override IReadOnlyList<string> Extensions => WrittenExtensions;

    public override IReadOnlyList<string> WrittenExtensions { get; } = [".npy"];

    public static CaptureContents ReadArray(ByteRegion file, CaptureOptions options)
    {
        var header = new NpyHeader(file, file.Peek(0, NpyHeader.LongestBytes));
        var type = header.Type ?? throw file.Fault(
            $"the array's type is not a plain number (objects are pickles, and are never loaded): {Quoting.Quote(header.Text)}. "
            + "Save it with .astype(numpy.complex64).");
        var (shape, data) = (ArrayShape.Of(file, header.Dimensions), file.From(header.Bytes));
        if (!type.IsComplex && shape.Lanes == 1)
        {
            string asked = options.Format ?? throw file.Fault(
                "the array is a real vector. "
                + $"Give --format c{type.Number.Name} if it alternates I and Q, or --format {type.Name} if the signal is real.");
            var real = shape.Tracks(data, type);
            type = type with { IsComplex = SampleType.Find(asked)?.IsComplex ?? asked.StartsWith('c') };
            return new CaptureContents("NumPy", type, type.IsComplex ? StoredTrack.AllOf(data, type, 1) : real);
        }

        long stepBytes = shape.Lanes * type.Bytes, spare = data.Length % stepBytes;
        bool isCut = shape.Interleaved && spare > 0 && data.Length / stepBytes == shape.Samples - 1;
        var lanes = isCut ? StoredTrack.AllOf(data with { Length = data.Length - spare }, type, shape.Lanes) : shape.Tracks(data, type);
        return new CaptureContents("NumPy", type with { IsComplex = true }, type.IsComplex ? lanes : ArrayShape.Pair(file, lanes))
        {
            IsCutShort = isCut,
            Warnings = isCut ? ["The last sample is cut short, and is left out."] : [],
        };
    }

    protected override bool HasSignature(ReadOnlySpan<byte> start) => start.StartsWith(NpyHeader.Magic);

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files) => ReadArray(file, options);

    protected override string Write(string path, Waveform waveform, SampleType? type)
    {
        RequireType(path, type, SampleType.Cf32);
        long[] shape = waveform.Tracks.Count == 1 ? [waveform.Samples] : [waveform.Samples, waveform.Tracks.Count];
        OutputFile.Write(path, stream =>
        {
            stream.Write(NpyHeader.Of("<c8", shape, isFortranOrder: false));
            SampleEncoder.WriteInterleaved(stream, waveform.Tracks, NumberType.Float32);
        });
        return path;
    }
}
