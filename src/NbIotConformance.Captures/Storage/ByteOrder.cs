using System.Buffers.Binary;

namespace NbIotConformance.Captures.Storage;

/// <summary>Reads header fields in a file's own byte order.</summary>
internal readonly record struct ByteOrder(bool BigEndian)
{
    public int UInt16(ReadOnlySpan<byte> bytes, int offset) =>
        BigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes[offset..]) : BinaryPrimitives.ReadUInt16LittleEndian(bytes[offset..]);

    public long UInt32(ReadOnlySpan<byte> bytes, int offset) =>
        BigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes[offset..]) : BinaryPrimitives.ReadUInt32LittleEndian(bytes[offset..]);

    public double Double(ReadOnlySpan<byte> bytes) =>
        BigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes);
}
