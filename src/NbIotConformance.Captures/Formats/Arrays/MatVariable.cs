using System.IO.Compression;
using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A numeric array in a level 5 MAT-file. Only its start is read, or decompressed, until its samples are asked for.</summary>
internal sealed class MatVariable
{
    public const int MatrixType = 14;
    public const int ComplexFlag = 0x0800;
    public const int DoubleClass = 6;
    public const int SingleClass = 7;

    private const int CompressedType = 15;
    private const int LastNumericClass = 15;
    private const int TagBytes = 8;

    // Room for the flags, the dimensions, the longest name and a scalar's value.
    private const int StartBytes = 512;

    private readonly ByteRegion element;
    private readonly ByteOrder order;
    private readonly bool isCompressed;
    private readonly byte[] start;
    private readonly int arrayClass;
    private readonly long valuesAt;

    private MatVariable(ByteRegion element, ByteOrder order, bool isCompressed, byte[] start)
    {
        (this.element, this.order, this.isCompressed, this.start) = (element, order, isCompressed, start);
        var flags = SmallPart(TagBytes, out long next);
        long bits = flags.Length >= 4 ? order.UInt32(flags, 0) : 0;
        (arrayClass, IsComplex) = ((int)(bits & 0xFF), (bits & ComplexFlag) != 0);
        if (IsNumeric)
        {
            Dimensions = [.. SmallPart(next, out next).Chunk(4).Where(field => field.Length == 4).Select(field => order.UInt32(field, 0))];
            Name = Encoding.Latin1.GetString(SmallPart(next, out valuesAt));
        }
    }

    public string Name { get; } = "";

    public bool IsComplex { get; }

    public IReadOnlyList<long> Dimensions { get; } = [];

    public bool IsScalar => Dimensions.All(length => length == 1);

    public bool IsInteger => arrayClass > SingleClass;

    private bool IsNumeric => arrayClass is >= DoubleClass and <= LastNumericClass;

    /// <summary>The named, non-empty numeric arrays at the top level of the file.</summary>
    public static List<MatVariable> ListAll(ByteRegion file, long offset, ByteOrder order)
    {
        var variables = new List<MatVariable>();
        for (int count = 1; offset + TagBytes <= file.Length; count++)
        {
            if (count > CaptureLimits.Parts)
            {
                throw file.Fault($"the file has more variables than the limit of {CaptureLimits.Parts}.", "Save the samples alone.");
            }

            var tag = file.Peek(offset, TagBytes);
            var element = file.Slice(offset, TagBytes + order.UInt32(tag, 4), "a variable");
            bool isCompressed = order.UInt32(tag, 0) == CompressedType;
            var start = isCompressed ? ExpandStart(element) : element.Peek(0, StartBytes);
            if (start.Length > TagBytes && order.UInt32(start, 0) == MatrixType)
            {
                variables.Add(new MatVariable(element, order, isCompressed, start));
            }

            offset += isCompressed ? element.Length : Padded(element.Length);
        }

        return variables.FindAll(variable => variable.IsNumeric && variable.Name.Length > 0 && !variable.Dimensions.Contains(0));
    }

    public static long Padded(long bytes) => (bytes + 7) & ~7L;

    public double ReadScalar()
    {
        var bytes = SmallPart(valuesAt, out _);
        var type = NumberOf(ReadTag(start.AsSpan((int)valuesAt)).Type);
        if (bytes.Length != type.Bytes)
        {
            throw element.Fault($"the variable {Quoting.Quote(Name)} is damaged.");
        }

        Span<float> value = stackalloc float[1];
        if (type is { Kind: 'f', Bytes: 8 })
        {
            return order.Double(bytes);
        }

        if (type is { IsInteger: true, Bytes: 4 })
        {
            return type.Kind == 'i' ? (int)order.UInt32(bytes, 0) : order.UInt32(bytes, 0);
        }

        type.Decode(bytes, value);
        return value[0];
    }

    /// <summary>Its rows or columns: complex tracks if it is complex, and real ones otherwise.</summary>
    public (NumberType Stored, IReadOnlyList<SampleTrack> Lanes) ReadLanes(OpenFiles files)
    {
        var shape = ArrayShape.Of(element, Dimensions);
        var matrix = element;
        if (isCompressed)
        {
            var compressed = element.From(TagBytes).AsStream();
            using var expanded = new ZLibStream(compressed, CompressionMode.Decompress);
            matrix = files.Expand(element.Name, expanded, compressed);
        }

        var (stored, real) = ReadPart(matrix, shape, valuesAt, out long next);
        return (stored, IsComplex ? [.. real.Zip(ReadPart(matrix, shape, next, out _).Lanes, (i, q) => new SplitTrack(i, q))] : real);
    }

    private static byte[] ExpandStart(ByteRegion element)
    {
        using var expanded = new ZLibStream(element.From(TagBytes).AsStream(), CompressionMode.Decompress);
        var start = new byte[StartBytes];
        return start[..expanded.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private (NumberType Stored, IReadOnlyList<SampleTrack> Lanes) ReadPart(ByteRegion matrix, ArrayShape shape, long offset, out long next)
    {
        var tag = ReadTag(matrix.ReadBytes(offset, TagBytes, "the values"));
        next = offset + Padded(tag.Skip + tag.Bytes);

        // Whole doubles may be stored as narrower integers, so the class decides the scale. Integer classes go i8, u8, i16, ... u64.
        int integerClass = arrayClass - SingleClass - 1;
        var scaling = integerClass < 0 ? Scaling.None : Scaling.Of(new NumberType(integerClass % 2 == 0 ? 'i' : 'u', 1 << (integerClass / 2)));
        var stored = NumberOf(tag.Type);
        return (stored, shape.Tracks(matrix.Slice(offset + tag.Skip, tag.Bytes, "the values"), new SampleType(stored, IsComplex: false), scaling));
    }

    private byte[] SmallPart(long offset, out long next)
    {
        if (offset + TagBytes <= start.Length && ReadTag(start.AsSpan((int)offset)) is var tag && offset + tag.Skip + tag.Bytes <= start.Length)
        {
            next = offset + Padded(tag.Skip + tag.Bytes);
            return start.AsSpan((int)offset + tag.Skip, (int)tag.Bytes).ToArray();
        }

        throw element.Fault("the header of a variable is damaged.");
    }

    // Up to four bytes may share the tag's eight.
    private (long Type, int Skip, long Bytes) ReadTag(ReadOnlySpan<byte> tag) =>
        order.UInt32(tag, 0) is > ushort.MaxValue and var packed
            ? (packed & ushort.MaxValue, 4, packed >> 16)
            : (order.UInt32(tag, 0), TagBytes, order.UInt32(tag, 4));

    private NumberType NumberOf(long dataType) => dataType switch
    {
        >= 1 and <= 6 => new NumberType(dataType % 2 == 1 ? 'i' : 'u', 1 << (int)((dataType - 1) / 2), order.BigEndian && dataType > 2),
        7 or 9 => new NumberType('f', dataType == 7 ? 4 : 8, order.BigEndian),
        12 or 13 => new NumberType(dataType == 12 ? 'i' : 'u', 8, order.BigEndian),
        _ => throw element.Fault($"the variable {Quoting.Quote(Name)} has the data type {dataType}, which is not a number.", ""),
    };
}
