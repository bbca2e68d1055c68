using System.Buffers.Binary;
using System.Text;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Recorders;

/// <summary>Reads GNU Radio's serialised polymorphic types: a tag byte, then big-endian fields.</summary>
/// <param name="file">The file, for messages.</param>
/// <param name="bytes">One or more values.</param>
internal sealed class PmtReader(ByteRegion file, byte[] bytes)
{
    private const byte True = 0, False = 1, Symbol = 2, Int32 = 3, Double = 4, Complex = 5, Null = 6, Pair = 7, Vector = 8, Dictionary = 9;
    private const byte UniformVector = 10, UInt64 = 11, Tuple = 12, Int64 = 13;

    // The items of a uniform vector, by its type: u8, s8, u16, s16, u32, s32, u64, s64, f32, f64, c32, c64.
    private static readonly int[] ItemBytes = [1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 8, 16];

    private int position;
    private int valueCount;

    /// <summary>A dictionary's first entry starts with a list cell, a pair and a symbol. Before version 3.9 the cell was a plain pair.</summary>
    public static bool StartsDictionary(ReadOnlySpan<byte> start) => start is [Dictionary or Pair, Pair, Symbol, 0, ..];

    /// <summary>Numbers become doubles and tuples arrays. Values of no use to a capture become null.</summary>
    public Dictionary<string, object?> ReadDictionary()
    {
        var entries = new Dictionary<string, object?>();
        for (byte tag; (tag = Take(1)[0]) != Null;)
        {
            if (tag is not (Dictionary or Pair) || ReadValue(1) is not object[] { Length: 2 } entry || entry[0] is not string key)
            {
                throw Damaged();
            }

            entries.TryAdd(key, entry[1]);
        }

        return entries;
    }

    private object? ReadValue(int depth)
    {
        if (depth > CaptureLimits.MetadataDepth || ++valueCount > CaptureLimits.MetadataValues)
        {
            throw file.Fault(
                $"a GNU Radio header is over the limit of {CaptureLimits.MetadataValues} values, nested {CaptureLimits.MetadataDepth} deep.",
                "Record with fewer tags.");
        }

        return Take(1)[0] switch
        {
            True => true,
            False => false,
            Null => null,
            Symbol => Encoding.Latin1.GetString(Take(BinaryPrimitives.ReadUInt16BigEndian(Take(2)))),
            Int32 => (double)BinaryPrimitives.ReadInt32BigEndian(Take(4)),
            Int64 => (double)BinaryPrimitives.ReadInt64BigEndian(Take(8)),
            UInt64 => (double)BinaryPrimitives.ReadUInt64BigEndian(Take(8)),
            Double => BinaryPrimitives.ReadDoubleBigEndian(Take(8)),
            Complex => Skip(16),
            Pair or Dictionary => ReadValues(2, depth),
            Vector or Tuple => ReadValues(BinaryPrimitives.ReadUInt32BigEndian(Take(4)), depth),
            UniformVector => SkipUniformVector(),
            _ => throw Damaged(),
        };
    }

    private object?[] ReadValues(long count, int depth)
    {
        var values = new List<object?>();
        while (values.Count < count)
        {
            values.Add(ReadValue(depth + 1));
        }

        return [.. values];
    }

    private object? SkipUniformVector()
    {
        int type = Take(1)[0] & 0x7F;
        long count = BinaryPrimitives.ReadUInt32BigEndian(Take(4)), padding = Take(1)[0];
        return type < ItemBytes.Length ? Skip(padding + (count * ItemBytes[type])) : throw Damaged();
    }

    private object? Skip(long count)
    {
        Take(count);
        return null;
    }

    private ReadOnlySpan<byte> Take(long count)
    {
        position += count <= bytes.Length - position ? (int)count : throw Damaged();
        return bytes.AsSpan(position - (int)count, (int)count);
    }

    private InputException Damaged() => file.Fault("a GNU Radio header is damaged. Copy or record the file again.");
}
