using System.Text;

namespace NbIotConformance.Text.Files;

/// <summary>Reads UTF-8, UTF-16 with or without a byte-order mark, or marked UTF-32, as Windows editors and PowerShell save them.</summary>
public static class TextDecoding
{
    /// <summary>Bytes that are not text become U+FFFD, which no number holds.</summary>
    public static StreamReader Open(Stream stream)
    {
        Span<byte> start = stackalloc byte[4];
        var (encoding, markBytes) = Detect(start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
        stream.Position = markBytes;
        return new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);
    }

    /// <summary>UTF-8 is passed on as it is, valid or not.</summary>
    public static byte[] ToUtf8(byte[] bytes) => Detect(bytes) switch
    {
        (UTF8Encoding, 0) => bytes,
        (UTF8Encoding, var markBytes) => bytes[markBytes..],
        var (encoding, markBytes) => Encoding.Convert(encoding, Encoding.UTF8, bytes[markBytes..]),
    };

    private static (Encoding Encoding, int MarkBytes) Detect(ReadOnlySpan<byte> start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, ..] => (Encoding.Unicode, 0),
        [0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
        _ => (Encoding.UTF8, 0),
    };
}
