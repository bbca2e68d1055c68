using System.IO.Compression;

namespace NbIotConformance.Captures.Storage;

/// <summary>The members of a zip archive. None is expanded until it is asked for.</summary>
internal sealed class ZipIndex
{
    private readonly ByteRegion file;
    private readonly Stream compressed;
    private readonly Dictionary<string, ZipArchiveEntry> entries;

    public ZipIndex(ByteRegion file)
    {
        (this.file, compressed) = (file, file.AsStream());
        var all = new ZipArchive(compressed, ZipArchiveMode.Read).Entries;
        TarIndex.CheckCount(file, all.Count);
        entries = all.DistinctBy(entry => entry.FullName).ToDictionary(entry => TarIndex.CheckPath(file, entry.FullName));
    }

    public IEnumerable<string> Paths => entries.Keys;

    /// <summary>The first bytes of a member: fewer if it is shorter.</summary>
    public byte[] Peek(string path, int length)
    {
        using var expanded = Open(path);
        var start = new byte[length];
        return start[..expanded.ReadAtLeast(start, length, throwOnEndOfStream: false)];
    }

    public ByteRegion Expand(string path, OpenFiles files)
    {
        using var expanded = Open(path);
        return files.Expand(NameOf(path), expanded, compressed);
    }

    public string NameOf(string path) => $"{file.Name}, member {Quoting.Quote(path)}";

    private Stream Open(string path) =>
        entries[path] is { IsEncrypted: false, Length: >= 0, CompressedLength: >= 0 } entry && entry.CompressedLength <= file.Length
            ? entry.Open()
            : throw new InputException($"{NameOf(path)}: it is encrypted or damaged.");
}
