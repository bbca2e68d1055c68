using NbIotConformance.Engine.Connections;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>Reads a receiver's output, which holds one line at a time and nothing unasked.</summary>
internal sealed class LineReader(Stream stream)
{
    private byte[] buffer = new byte[1 << 12];
    private int latestBytes;

    /// <summary>The bytes of a line that has begun and not ended.</summary>
    public int Unfinished { get; private set; }

    /// <summary>The start of what the latest call read, for naming the cause of a fault.</summary>
    public ReadOnlySpan<byte> Latest => buffer.AsSpan(0, latestBytes);

    /// <summary>The next line without its break. It lasts until the next call.</summary>
    /// <exception cref="EndOfStreamException">The output ended first.</exception>
    /// <exception cref="ReceiverException">The line is too long, or more follows it.</exception>
    public ReadOnlySpan<byte> ReadLine()
    {
        while (true)
        {
            MakeRoom();
            int start = Unfinished;
            latestBytes = start;
            latestBytes = Unfinished += stream.ReadAtLeast(buffer.AsSpan(start), 1);
            if (buffer.AsSpan(start..Unfinished).IndexOf((byte)'\n') is >= 0 and int at)
            {
                var line = buffer.AsSpan(0, start + at);
                var more = buffer.AsSpan((line.Length + 1)..Unfinished);
                Unfinished = 0;
                return more.IsEmpty ? line : throw new ReceiverException(
                    $"The receiver wrote more than the one line that was due: {ReplyParser.Quote(line)}, then {ReplyParser.Quote(more)}. "
                    + "Other output belongs on standard error.");
            }
        }
    }

    private void MakeRoom()
    {
        if (Unfinished > ProtocolLimits.LineBytes)
        {
            throw new ReceiverException(
                $"The receiver wrote a line longer than the limit of {ProtocolLimits.LineBytes >> 20} MB: {ReplyParser.Quote(buffer)}.");
        }

        if (Unfinished == buffer.Length)
        {
            Array.Resize(ref buffer, Math.Min(2 * buffer.Length, ProtocolLimits.LineBytes + 1));
        }
    }
}
