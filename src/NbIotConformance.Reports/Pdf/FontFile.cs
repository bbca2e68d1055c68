using System.Buffers.Binary;
using System.Text;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The table directory of an OpenType file, or of the first font in a collection, which PDFsharp cannot open by itself.</summary>
internal sealed class FontFile : IDisposable
{
    private const int HeaderBytes = 12, RecordBytes = 16;

    private readonly FileStream stream;
    private readonly SortedDictionary<string, (uint Offset, uint Length)> tables = new(StringComparer.Ordinal);

    /// <exception cref="InvalidDataException">It is no font, or is cut off.</exception>
    private FontFile(FileStream stream)
    {
        this.stream = stream;
        uint start = Read(0, 4).AsSpan().SequenceEqual("ttcf"u8) ? BinaryPrimitives.ReadUInt32BigEndian(Read(HeaderBytes, 4)) : 0;
        int count = BinaryPrimitives.ReadUInt16BigEndian(Read(start + 4L, 2));
        foreach (byte[] record in Read(start + (long)HeaderBytes, count * RecordBytes).Chunk(RecordBytes))
        {
            tables[Encoding.Latin1.GetString(record, 0, 4)] =
                (BinaryPrimitives.ReadUInt32BigEndian(record.AsSpan(8)), BinaryPrimitives.ReadUInt32BigEndian(record.AsSpan(12)));
        }

        if (!tables.ContainsKey("OS/2") || tables.Values.Sum(table => table.Length) > stream.Length)
        {
            throw new InvalidDataException();
        }
    }

    /// <summary>PDFsharp can embed a subset only of these outlines, not of PostScript's.</summary>
    public bool HasTrueTypeOutlines => tables.ContainsKey("glyf");

    /// <summary>By OS/2 fsType: not "restricted licence" alone, "no subsetting" or "bitmaps only".</summary>
    public bool MayBeEmbedded => Os2Word(8) is var type && (type & 0x000E) != 0x0002 && (type & 0x0300) == 0;

    /// <summary>By OS/2 ulUnicodeRange2: bits 49 (Hiragana), 56 (Hangul syllables) and 59 (CJK ideographs).</summary>
    public bool ClaimsCjk => (Os2Word(46) & ((1 << (49 - 48)) | (1 << (56 - 48)) | (1 << (59 - 48)))) != 0;

    /// <summary>OS/2 usWeightClass, in which 400 is regular.</summary>
    public int Weight => Os2Word(4);

    public static FontFile Open(string path)
    {
        var stream = File.OpenRead(path);
        try
        {
            return new FontFile(stream);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The font as a TrueType file of its own. Checksums are left at 0, as PDFsharp works them out anew for its subset.</summary>
    public byte[] Standalone()
    {
        static int Padded(uint length) => checked((int)((length + 3L) & ~3L));
        int next = HeaderBytes + (tables.Count * RecordBytes);
        var font = new byte[next + tables.Values.Sum(table => Padded(table.Length))];
        BinaryPrimitives.WriteUInt32BigEndian(font, 0x00010000);
        BinaryPrimitives.WriteUInt16BigEndian(font.AsSpan(4), (ushort)tables.Count);
        foreach (var (index, (tag, (offset, length))) in tables.Index())
        {
            var record = font.AsSpan(HeaderBytes + (index * RecordBytes));
            Encoding.Latin1.GetBytes(tag, record);
            BinaryPrimitives.WriteInt32BigEndian(record[8..], next);
            BinaryPrimitives.WriteUInt32BigEndian(record[12..], length);
            Read(offset, (int)length).CopyTo(font, next);
            next += Padded(length);
        }

        return font;
    }

    public void Dispose() => stream.Dispose();

    private int Os2Word(int offset) => BinaryPrimitives.ReadUInt16BigEndian(Read(tables["OS/2"].Offset + offset, 2));

    private byte[] Read(long offset, int length)
    {
        if (!stream.CanSeek || offset + length > stream.Length)
        {
            throw new InvalidDataException();
        }

        var bytes = new byte[length];
        stream.Position = offset;
        stream.ReadExactly(bytes);
        return bytes;
    }
}
