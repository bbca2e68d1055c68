using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A level 5 MAT-file, as MATLAB's -v6 and -v7, Octave, SciPy and Keysight's 89600 VSA write it.</summary>
internal sealed class MatFormat : CaptureFormat
{
    private const int HeaderBytes = 128;
    private const int Level5 = 0x0100;
    private const string Remedy = "Save it as version 7: save('name.mat', 'iq', 'fs', '-v7').";

    public override IReadOnlyList<string> Extensions => WrittenExtensions;

    public override IReadOnlyList<string> WrittenExtensions { get; } = [".mat"];

    protected override bool HasSignature(ReadOnlySpan<byte> start) => start.StartsWith("MATLAB "u8) && OrderOf(start) is not null;

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var header = file.Peek(0, HeaderBytes);
        var order = OrderOf(header)
            ?? throw file.Fault($"this is not a MAT-file of version 5 to 7; it may be version 4, HDF5 or Octave's text. {Remedy}");
        if (order.UInt16(header, 124) != Level5)
        {
            throw file.Fault($"this is a version 7.3 MAT-file, which is HDF5 and is not supported. {Remedy}");
        }

        var variables = MatVariable.ListAll(file, HeaderBytes, order);
        var chosen = Choose(file, variables.FindAll(variable => !variable.IsScalar), options.Member);
        var parts = chosen.ConvertAll(variable => variable.ReadLanes(files));
        IReadOnlyList<SampleTrack> lanes = [.. parts.SelectMany(part => part.Lanes)];
        var scalars = variables.FindAll(variable => variable.IsScalar);
        return new CaptureContents("MATLAB", new SampleType(parts[0].Stored), chosen[0].IsComplex ? lanes : ArrayShape.Pair(file, lanes))
        {
            IsScaledToFullScale = chosen[0].IsInteger,
            SampleRateHz = scalars.Select(scalar => RateNames.Find(scalar.Name)?.Invoke(scalar.ReadScalar()))
                .FirstOrDefault(rate => rate is not null),
            CentreFrequencyHz = scalars.Find(scalar => scalar.Name == "InputCenter")?.ReadScalar() is { } hz && double.IsFinite(hz) ? hz : null,
        };
    }

    /// <summary>Writes <c>iq</c>, single precision with a column for each antenna, and <c>fs</c>.</summary>
    protected override string Write(string path, Waveform waveform, SampleType? type)
    {
        const int SingleType = 7, DoubleType = 9;
        RequireType(path, type, SampleType.Cf32);
        long partBytes = waveform.Samples * waveform.Tracks.Count * sizeof(float);
        if (2 * partBytes > int.MaxValue - HeaderBytes)
        {
            throw new InputException($"{path}: a MAT-file holds under 2 GiB in one variable. Choose a lower --sample-rate, or SigMF.");
        }

        OutputFile.Write(path, stream =>
        {
            using var writer = new BinaryWriter(stream, Encoding.ASCII, leaveOpen: true);
            writer.Write([.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by NbIotConformance".PadRight(124)), 0, 1, (byte)'I', (byte)'M']);
            WriteArrayStart(writer, "iq", MatVariable.SingleClass | MatVariable.ComplexFlag, waveform.Samples, waveform.Tracks.Count,
                2 * (8 + MatVariable.Padded(partBytes)));
            foreach (bool imaginary in (bool[])[false, true])
            {
                WriteWords(writer, SingleType, partBytes);
                foreach (var track in waveform.Tracks)
                {
                    SampleEncoder.WritePart(stream, track, NumberType.Float32, imaginary);
                }

                writer.Write(new byte[MatVariable.Padded(partBytes) - partBytes]);
            }

            WriteArrayStart(writer, "fs", MatVariable.DoubleClass, 1, 1, 8 + sizeof(double));
            WriteWords(writer, DoubleType, sizeof(double));
            writer.Write(waveform.SampleRateHz);
        });
        return path;
    }

    private static ByteOrder? OrderOf(ReadOnlySpan<byte> header) => header.Length < HeaderBytes ? null
        : header[126..].StartsWith("IM"u8) ? new ByteOrder(BigEndian: false)
        : header[126..].StartsWith("MI"u8) ? new ByteOrder(BigEndian: true)
        : null;

    // One array, or two real vectors named I and Q.
    private static List<MatVariable> Choose(ByteRegion file, List<MatVariable> arrays, string? wanted)
    {
        MatVariable? RealVector(string name) => arrays.Find(array =>
            !array.IsComplex && array.Dimensions.Count(length => length > 1) == 1 && array.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

        var complex = arrays.FindAll(array => array.IsComplex);
        if (wanted is null && complex.Count == 0 && RealVector("i") is { } i && RealVector("q") is { } q)
        {
            return i.Dimensions.Max() == q.Dimensions.Max() ? [i, q] : throw file.Fault("the variables I and Q differ in length.");
        }

        var chosen = wanted is not null ? arrays.FindAll(array => array.Name == wanted) : complex.Count > 0 ? complex : arrays;
        return chosen.Count == 1 ? chosen
            : arrays.Count == 0 ? throw file.Fault($"the file holds no numeric array; one inside a struct or a cell is not looked for. {Remedy}")
            : throw file.Fault($"choose a variable with --member: {Wording.Or(arrays.Take(20).Select(array => Quoting.Quote(array.Name)))}.");
    }

    private static void WriteArrayStart(BinaryWriter writer, string name, int flags, long rows, int columns, long valueBytes)
    {
        const int Int8Type = 1, Int32Type = 5, UInt32Type = 6, DescriptionBytes = 48;
        WriteWords(writer, MatVariable.MatrixType, DescriptionBytes + valueBytes, UInt32Type, 8, flags, 0, Int32Type, 8, rows, columns, Int8Type,
            name.Length);
        writer.Write(Encoding.ASCII.GetBytes(name.PadRight(8, '\0')));
    }

    private static void WriteWords(BinaryWriter writer, params long[] words) => Array.ForEach(words, word => writer.Write((uint)word));
}
