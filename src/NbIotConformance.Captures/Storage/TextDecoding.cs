using System.Text;

namespace NbIotConformance.Captures.Storage;

internal static class TextDecoding
{
    /// <summary>Reads UTF-8, UTF-16 with or without a byte-order mark, or marked UTF-32. Other bytes become U+FFFD, which no number holds.</summary>
    public static StreamReader Open(Stream stream)
    {
        Span<byte> start = stackalloc byte[2];
        int count = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        var unmarked = start[..count] switch
        {
            [not 0, 0] => Encoding.Unicode,
            [0, not 0] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        return new StreamReader(stream, unmarked, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }
}
