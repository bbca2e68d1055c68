using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A MAT-file, as MATLAB's -v6, -v7 and -v7.3, Octave, SciPy and Keysight's 89600 VSA write it.</summary>
internal sealed class MatFormat : CaptureFormat
{
    public const string Remedy = "Save it as version 7: save('name.mat', 'iq', 'fs', '-v7').";

    private const int HeaderBytes = 128;
    private const int Level5 = 0x0100;

    /// <summary>Of a little-endian file of level 5.</summary>
    public static byte[] Header =>
        [.. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by NbIotConformance".PadRight(124)), 0, 1, (byte)'I', (byte)'M'];

    public override IReadOnlyList<string> Extensions => WrittenExtensions;

    public override IReadOnlyList<string> WrittenExtensions { get; } = [".mat"];

    protected override bool HasSignature(ReadOnlySpan<byte> start) => start.StartsWith("MATLAB "u8) && OrderOf(start) is not null;

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var header = file.Peek(0, HeaderBytes);
        var order = OrderOf(header)
            ?? throw file.Fault($"this is not a MAT-file of version 5 to 7.3; it may be version 4, plain HDF5 or Octave's text. {Remedy}");
        return order.UInt16(header, 124) == Level5
            ? ArrayVariable.Read("MATLAB", file, MatVariable.ListAll(file, HeaderBytes, order, options.Member, files), options, files)
            : order.BigEndian ? throw file.Fault($"version 7.3 from a big-endian machine is not read. {Remedy}")
            : Hdf5Variable.ReadFile(file, options, files);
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
            writer.Write(Header);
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

    private static void WriteArrayStart(BinaryWriter writer, string name, int flags, long rows, int columns, long valueBytes)
    {
        const int Int8Type = 1, Int32Type = 5, UInt32Type = 6, DescriptionBytes = 48;
        WriteWords(writer, MatVariable.MatrixType, DescriptionBytes + valueBytes, UInt32Type, 8, flags, 0, Int32Type, 8, rows, columns, Int8Type,
            name.Length);
        writer.Write(Encoding.ASCII.GetBytes(name.PadRight(8, '\0')));
    }

    private static void WriteWords(BinaryWriter writer, params long[] words) => Array.ForEach(words, word => writer.Write((uint)word));
}
