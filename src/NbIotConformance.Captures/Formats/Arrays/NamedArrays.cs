using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>An array under a name that suits Python and MATLAB.</summary>
/// <param name="Name">Letters and digits.</param>
/// <param name="Values">Of <see cref="Iq"/> or of double. The first index changes fastest, as in MATLAB.</param>
/// <param name="Dimensions">None for a single number.</param>
public sealed record NamedArray(string Name, Array Values, params int[] Dimensions)
{
    public static NamedArray Of(string name, double value) => new(name, new[] { value });

    internal ReadOnlySpan<byte> Bytes =>
        Values is Iq[] complex ? MemoryMarshal.AsBytes(complex.AsSpan()) : MemoryMarshal.AsBytes(((double[])Values).AsSpan());
}

/// <summary>Writes several arrays into one file, with the same indices in NumPy and in MATLAB.</summary>
public static class NamedArrays
{
    // The data types of a level 5 MAT-file.
    private const int Int8Type = 1, Int32Type = 5, UInt32Type = 6, SingleType = 7, DoubleType = 9;

    public static void WriteNpz(string path, IEnumerable<NamedArray> arrays) => OutputFile.Write(path, stream =>
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        foreach (var array in arrays)
        {
            using var entry = archive.CreateEntry($"{array.Name}.npy", CompressionLevel.NoCompression).Open();
            entry.Write(NpyHeader.Of(array.Values is Iq[]? "<c8" : "<f8", [.. array.Dimensions], isFortranOrder: true));
            entry.Write(array.Bytes);
        }
    });

    public static void WriteMat(string path, IEnumerable<NamedArray> arrays) => OutputFile.Write(path, stream =>
    {
        stream.Write(MatFormat.Header);
        foreach (var array in arrays)
        {
            WriteMatrix(stream, array);
        }
    });

    private static void WriteMatrix(Stream stream, NamedArray array)
    {
        int[] flags = [array.Values is Iq[]? MatVariable.SingleClass | MatVariable.ComplexFlag : MatVariable.DoubleClass, 0];
        int[] dimensions = [.. array.Dimensions, .. Enumerable.Repeat(1, Math.Max(0, 2 - array.Dimensions.Length))];
        List<(int Type, byte[] Bytes)> elements =
            [(UInt32Type, BytesOf(flags)), (Int32Type, BytesOf(dimensions)), (Int8Type, Encoding.ASCII.GetBytes(array.Name))];
        if (array.Values is Iq[] complex)
        {
            elements.Add((SingleType, BytesOf(Array.ConvertAll(complex, value => value.I))));
            elements.Add((SingleType, BytesOf(Array.ConvertAll(complex, value => value.Q))));
        }
        else
        {
            elements.Add((DoubleType, array.Bytes.ToArray()));
        }

        stream.Write(BytesOf([MatVariable.MatrixType, (int)elements.Sum(element => 8 + MatVariable.Padded(element.Bytes.Length))]));
        foreach (var (type, bytes) in elements)
        {
            stream.Write(BytesOf([type, bytes.Length]));
            stream.Write(bytes);
            stream.Write(new byte[MatVariable.Padded(bytes.Length) - bytes.Length]);
        }
    }

    private static byte[] BytesOf<T>(T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
}
