using System.IO.Compression;
using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Arrays;

/// <summary>A variable in a level 5 MAT-file. Only its start is read, or decompressed, until its samples are asked for.</summary>
internal sealed class MatVariable : ArrayVariable
{
    public const int MatrixType = 14;
    public const int ComplexFlag = 0x0800;
    public const int DoubleClass = 6;
    public const int SingleClass = 7;

    private const int CellClass = 1;
    private const int StructClass = 2;
    private const int CompressedType = 15;
    private const int LastNumericClass = 15;
    private const int TagBytes = 8;

    // Room for the flags, the dimensions, the longest name and a scalar's value.
    private const int StartBytes = 512;
    private const int SettingsBytes = 512 << 10;

    private readonly ByteRegion element;
    private readonly ByteOrder order;
    private readonly bool isCompressed;
    private readonly byte[] start;
    private readonly int arrayClass;
    private readonly long valuesAt;

    private MatVariable(ByteRegion element, ByteOrder order, bool isCompressed, byte[] start, string? path = null)
    {
        (this.element, this.order, this.isCompressed, this.start) = (element, order, isCompressed, start);
        var flags = SmallPart(TagBytes, out long next);
        long bits = flags.Length >= 4 ? order.UInt32(flags, 0) : 0;
        (arrayClass, IsComplex) = ((int)(bits & 0xFF), (bits & ComplexFlag) != 0);
        if (IsNumeric || IsContainer)
        {
            Dimensions = [.. SmallPart(next, out next).Chunk(4).Where(field => field.Length == 4).Select(field => order.UInt32(field, 0))];
            string ownName = Encoding.Latin1.GetString(SmallPart(next, out valuesAt));
            Name = path ?? ownName;
        }
    }

    public override bool IsInteger => arrayClass > SingleClass;

    private bool IsContainer => arrayClass is CellClass or StructClass;

    private bool IsNumeric => arrayClass is >= DoubleClass and <= LastNumericClass;

    /// <summary>The numeric arrays of the file. Structs and cells are opened unless the waveform and its rate stand outside them.</summary>
    public static List<MatVariable> ListAll(ByteRegion file, long offset, ByteOrder order, string? wanted, OpenFiles files)
    {
        var variables = new List<MatVariable>();
        int count = 0;
        while (offset + TagBytes <= file.Length)
        {
            CheckLimits(file, ++count, 0);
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

        var numeric = variables.FindAll(variable => variable.IsNumeric && variable.Name.Length > 0);
        bool hasWaveform = numeric.Exists(variable => wanted is null ? variable.IsComplex && !variable.IsScalar : variable.Name == wanted);
        if (!hasWaveform || !numeric.Exists(variable => variable.Rate is { IsExplicit: true }))
        {
            // Settings are small, so a large struct is not expanded for a rate alone.
            foreach (var variable in variables.Where(variable => variable.IsContainer && variable.Name.Length > 0
                && (!hasWaveform || variable.order.UInt32(variable.start, 4) < SettingsBytes)))
            {
                variable.AddContents(numeric, files, ref count, 1);
            }
        }

        return numeric;
    }

    public static void CheckLimits(ByteRegion file, int variables, int depth)
    {
        if (variables > CaptureLimits.Parts || depth > CaptureLimits.MetadataDepth)
        {
            throw file.Fault(
                $"the file has more variables than the limit of {CaptureLimits.Parts}, nested {CaptureLimits.MetadataDepth} deep.",
                "Save the samples alone.");
        }
    }

    public static long Padded(long bytes) => (bytes + 7) & ~7L;

    public override double ReadScalar()
    {
        var bytes = SmallPart(valuesAt, out _);
        var type = NumberOf(ReadTag(start.AsSpan((int)valuesAt)).Type);
        return bytes.Length == type.Bytes ? type.DecodeOne(bytes) : throw Damaged();
    }

    public override (NumberType Stored, IReadOnlyList<SampleTrack> Lanes) ReadLanes(OpenFiles files)
    {
        var shape = ArrayShape.Of(element, Dimensions);
        var matrix = Expanded(files);
        var (stored, real) = ReadPart(matrix, shape, valuesAt, out long next);
        return (stored, IsComplex ? [.. real.Zip(ReadPart(matrix, shape, next, out _).Lanes, (i, q) => new SplitTrack(i, q))] : real);
    }

    private static byte[] ExpandStart(ByteRegion element)
    {
        using var expanded = new ZLibStream(element.From(TagBytes).AsStream(), CompressionMode.Decompress);
        var start = new byte[StartBytes];
        return start[..expanded.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private InputException Damaged() => element.Fault($"the variable {Quoting.Quote(Name)} is damaged.");

    private ByteRegion Expanded(OpenFiles files)
    {
        if (!isCompressed)
        {
            return element;
        }

        var compressed = element.From(TagBytes).AsStream();
        using var expanded = new ZLibStream(compressed, CompressionMode.Decompress);
        return files.Expand(element.Name, expanded, compressed);
    }

    // A cell holds one nameless array for each element. A struct lists its field names first, and then holds one for each field of each element.
    private void AddContents(List<MatVariable> numeric, OpenFiles files, ref int count, int depth)
    {
        var matrix = Expanded(files);
        long offset = valuesAt;
        string[] fields = arrayClass == StructClass ? ReadFieldNames(matrix, out offset) : [];
        for (int index = 0; offset + TagBytes <= matrix.Length && (arrayClass == CellClass || fields.Length > 0); index++)
        {
            CheckLimits(element, ++count, depth);
            var inner = matrix.Slice(offset, TagBytes + order.UInt32(matrix.Peek(offset, TagBytes), 4), "a field");
            offset += Padded(inner.Length);
            string path = arrayClass == CellClass ? FormattableString.Invariant($"{Name}{{{index + 1}}}")
                : IsScalar ? $"{Name}.{fields[index % fields.Length]}"
                : FormattableString.Invariant($"{Name}({(index / fields.Length) + 1}).{fields[index % fields.Length]}");
            var variable = inner.Length > TagBytes ? new MatVariable(inner, order, isCompressed: false, inner.Peek(0, StartBytes), path) : null;
            if (variable is { IsContainer: true })
            {
                variable.AddContents(numeric, files, ref count, depth + 1);
            }
            else if (variable is { IsNumeric: true })
            {
                numeric.Add(variable);
            }
        }
    }

    private string[] ReadFieldNames(ByteRegion matrix, out long next)
    {
        const int LongestName = 4096;
        var width = SmallPart(valuesAt, out long namesAt);
        var tag = ReadTag(matrix.ReadBytes(namesAt, TagBytes, "the field names"));
        next = namesAt + Padded(tag.Skip + tag.Bytes);
        int nameBytes = width.Length == 4 && order.UInt32(width, 0) <= LongestName ? Math.Max(1, (int)order.UInt32(width, 0)) : throw Damaged();
        CheckLimits(element, (int)Math.Min(int.MaxValue, tag.Bytes / nameBytes), 0);
        return [.. matrix.ReadBytes(namesAt + tag.Skip, tag.Bytes, "the field names").Chunk(nameBytes)
            .Select(name => Encoding.Latin1.GetString(name).Split('\0')[0])];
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
