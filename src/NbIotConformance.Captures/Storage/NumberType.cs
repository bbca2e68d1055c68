using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace NbIotConformance.Captures.Storage;

/// <summary>How one real number is stored.</summary>
/// <param name="Kind">'f' for floating point, 'i' for signed or 'u' for unsigned, as in SigMF and NumPy.</param>
/// <param name="Bytes">Its width: 2, 4 or 8 for floating point, and 1, 2, 3, 4 or 8 for integers.</param>
/// <param name="BigEndian">Its byte order.</param>
public readonly record struct NumberType(char Kind, int Bytes, bool BigEndian = false)
{
    public static NumberType Float32 { get; } = new('f', 4);

    public static NumberType Int16 { get; } = new('i', 2);

    public bool IsInteger => Kind != 'f';

    /// <summary>The stored value that stands for 1.</summary>
    public float FullScale => IsInteger ? MathF.ScaleB(1, (8 * Bytes) - 1) : 1;

    /// <summary>The stored value that stands for 0.</summary>
    public float Zero => Kind == 'u' ? FullScale : 0;

    /// <summary>As in a SigMF datatype, such as "i16_le".</summary>
    public string Name => FormattableString.Invariant($"{Kind}{8 * Bytes}{(Bytes == 1 ? "" : BigEndian ? "_be" : "_le")}");

    /// <summary>Converts without scaling. The bytes are overwritten.</summary>
    public void Decode(Span<byte> bytes, Span<float> values)
    {
        MatchByteOrder(bytes);
        switch (Kind, Bytes)
        {
            case ('f', 4): MemoryMarshal.Cast<byte, float>(bytes).CopyTo(values); break;
            case ('f', 2): Convert<Half>(bytes, values); break;
            case ('f', 8): Convert<double>(bytes, values); break;
            case ('i', 1): Convert<sbyte>(bytes, values); break;
            case ('u', 1): Convert<byte>(bytes, values); break;
            case ('i', 2): Convert<short>(bytes, values); break;
            case ('u', 2): Convert<ushort>(bytes, values); break;
            case ('i', 3): Convert24(bytes, values); break;
            case ('i', 4): Convert<int>(bytes, values); break;
            case ('u', 4): Convert<uint>(bytes, values); break;
            case ('i', 8): Convert<long>(bytes, values); break;
            case ('u', 8): Convert<ulong>(bytes, values); break;
            default: throw new InvalidOperationException($"{Name} has no decoder.");
        }
    }

    /// <summary>One number, with the precision that a sample rate needs.</summary>
    public double DecodeOne(ReadOnlySpan<byte> stored)
    {
        Span<byte> bytes = [.. stored];
        if (Bytes < 4 || (Kind, Bytes) == ('f', 4))
        {
            Span<float> value = [0];
            Decode(bytes, value);
            return value[0];
        }

        MatchByteOrder(bytes);
        return (Kind, Bytes) switch
        {
            ('f', _) => BitConverter.ToDouble(bytes),
            ('i', 4) => BitConverter.ToInt32(bytes),
            ('i', _) => BitConverter.ToInt64(bytes),
            (_, 4) => BitConverter.ToUInt32(bytes),
            _ => BitConverter.ToUInt64(bytes),
        };
    }

    /// <summary>Converts without scaling, to the types that SigMF has. The values are overwritten.</summary>
    public void Encode(Span<float> values, Span<byte> bytes)
    {
        if (IsInteger)
        {
            TensorPrimitives.Round(values, values);
        }

        switch (Kind, Bytes)
        {
            case ('f', 4): MemoryMarshal.AsBytes(values).CopyTo(bytes); break;
            case ('f', 8): Store<double>(values, bytes); break;
            case ('i', 1): Store<sbyte>(values, bytes); break;
            case ('u', 1): Store<byte>(values, bytes); break;
            case ('i', 2): Store<short>(values, bytes); break;
            case ('u', 2): Store<ushort>(values, bytes); break;
            case ('i', 4): Store<int>(values, bytes); break;
            case ('u', 4): Store<uint>(values, bytes); break;
            default: throw new InvalidOperationException($"{Name} has no encoder.");
        }

        MatchByteOrder(bytes);
    }

    private static void Convert<T>(Span<byte> bytes, Span<float> values)
        where T : struct, INumberBase<T> => TensorPrimitives.ConvertTruncating<T, float>(MemoryMarshal.Cast<byte, T>(bytes), values);

    private static void Store<T>(Span<float> values, Span<byte> bytes)
        where T : struct, INumberBase<T> => TensorPrimitives.ConvertSaturating<float, T>(values, MemoryMarshal.Cast<byte, T>(bytes));

    private void Convert24(Span<byte> bytes, Span<float> values)
    {
        var (low, high) = BigEndian ? (2, 0) : (0, 2);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = bytes[(3 * i) + low] | (bytes[(3 * i) + 1] << 8) | ((sbyte)bytes[(3 * i) + high] << 16);
        }
    }

    private void MatchByteOrder(Span<byte> bytes)
    {
        switch (BigEndian == BitConverter.IsLittleEndian ? Bytes : 1)
        {
            case 2: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes)); break;
            case 4: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes)); break;
            case 8: BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, long>(bytes), MemoryMarshal.Cast<byte, long>(bytes)); break;
        }
    }
}
