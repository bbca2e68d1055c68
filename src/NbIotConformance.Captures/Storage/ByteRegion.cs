using Microsoft.Win32.SafeHandles;
using NbIotConformance.Captures.Metadata;
using static System.FormattableString;

namespace NbIotConformance.Captures.Storage;

/// <summary>A stretch of an open file. Every length that a header claims passes through <see cref="Slice"/>, which holds it to the file.</summary>
/// <param name="Name">The file, as messages name it.</param>
/// <param name="Handle">The open file.</param>
/// <param name="Start">The first byte's place in the file.</param>
/// <param name="Length">The number of bytes.</param>
public sealed record ByteRegion(string Name, SafeFileHandle Handle, long Start, long Length)
{
    public InputException Fault(string problem) => new($"{Name}: {problem}");

    public InputException Fault(FormattableString problem, string remedy) => new($"{Name}: {Invariant(problem)} {remedy}".TrimEnd());

    /// <summary>The part that holds <paramref name="what"/>, by a header's account.</summary>
    public ByteRegion Slice(long offset, Int128 length, string what) => offset >= 0 && length >= 0 && offset + length <= Length
        ? this with { Start = Start + offset, Length = (long)length }
        : throw Fault(
            $"{what} should take {length} bytes from byte {offset}, but only {Math.Max(0, Length - offset)} are there.",
            "The file is cut short or its header is wrong.");

    public ByteRegion From(long offset) => Slice(offset, Math.Max(0, Length - offset), "the data");

    /// <summary>Reads a header or other small part.</summary>
    public byte[] ReadBytes(long offset, long length, string what)
    {
        var part = Slice(offset, length, what);
        if (length > CaptureLimits.MetadataBytes)
        {
            throw Fault($"{what} takes {length} bytes, over the limit of {CaptureLimits.MetadataBytes >> 20} MiB.", "");
        }

        var bytes = new byte[length];
        part.Read(0, bytes);
        return bytes;
    }

    /// <summary>Up to <paramref name="length"/> bytes: fewer at the end.</summary>
    public byte[] Peek(long offset, int length) => ReadBytes(offset, Math.Clamp(Length - offset, 0, length), "the header");

    public void Read(long offset, Span<byte> bytes)
    {
        try
        {
            for (int done = 0; done < bytes.Length;)
            {
                int count = RandomAccess.Read(Handle, bytes[done..], Start + offset + done);
                done += count > 0 ? count : throw Fault("the file became shorter while it was being read.");
            }
        }
        catch (IOException failure)
        {
            throw new InputException($"{Name}: cannot read it: {failure.Message}", failure);
        }
    }

    public Stream AsStream() => new RegionStream(this);

    internal class RegionStream(ByteRegion region) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => region.Length;

        public override long Position { get; set => field = value >= 0 ? value : throw new IOException("An offset points before the file's start."); }

        public override int Read(Span<byte> buffer)
        {
            int count = (int)Math.Clamp(Length - Position, 0, buffer.Length);
            region.Read(Position, buffer[..count]);
            Position += count;
            return count;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override long Seek(long offset, SeekOrigin origin) =>
            Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

        public override void Flush()
        {
        }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
