using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Captures.Storage;

/// <summary>The files that one capture keeps open, among them temporary ones for data that cannot be read in place.</summary>
public sealed class OpenFiles : IDisposable
{
    private readonly List<IDisposable> owned = [];
    private readonly List<string> paths = [];
    private long expansionLeft = CaptureLimits.FreeExpansionBytes;

    public IReadOnlyList<string> Paths => paths;

    public ByteRegion Open(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(path) ? $"{path}: this is a folder. Name a file in it." : $"{path}: no such file.");
        }

        // Pipes and devices have no length either, and opening one could block.
        if (new FileInfo(FinalTarget(path)) is not { Exists: true, Length: > 0 })
        {
            throw new InputException($"{path}: the file is empty, or is a pipe or a device. Save the samples to a file first.");
        }

        var handle = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        owned.Add(handle);
        paths.Add(path);
        return new ByteRegion(path, handle, 0, RandomAccess.GetLength(handle));
    }

    /// <summary>The path that is left when symbolic links to the file are followed.</summary>
    public static string FinalTarget(string path) =>
        new FileInfo(path).ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? Path.GetFullPath(path);

    /// <summary>Makes a temporary file that lasts as long as the capture.</summary>
    public ByteRegion Spool(string name, Action<Stream> write)
    {
        string path = Path.GetTempFileName();
        var stream = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 1 << 16);
        owned.Add(stream);

        // Without a name it vanishes with the process, however that ends.
        File.Delete(path);
        write(stream);
        stream.Flush();
        return new ByteRegion(name, stream.SafeFileHandle, 0, stream.Length);
    }

    /// <summary>Decompresses into a temporary file, and stops as soon as the data grows as only a bomb does.</summary>
    /// <param name="name">The file, as messages name it.</param>
    /// <param name="expanded">The decompressing stream.</param>
    /// <param name="compressed">The stream that it reads from.</param>
    public ByteRegion Expand(string name, Stream expanded, Stream compressed) => Spool(name, spool =>
    {
        var buffer = new byte[1 << 16];
        long? origin = null;
        for (int count; (count = expanded.Read(buffer)) > 0;)
        {
            origin ??= compressed.Position;
            CountExpansion(name, Math.Max(0, compressed.Position - origin.Value), count);
            origin = compressed.Position;
            spool.Write(buffer, 0, count);
        }
    });

    /// <summary>Holds the capture as a whole to the limit for compressed data.</summary>
    public void CountExpansion(string name, long readBytes, long expandedBytes)
    {
        expansionLeft += (readBytes * CaptureLimits.ExpansionRatio) - expandedBytes;
        if (expansionLeft < 0)
        {
            throw new InputException(
                $"{name}: the data expands over {CaptureLimits.ExpansionRatio} times, past the limit for compressed files. Save it uncompressed.");
        }
    }

    public void Dispose() => owned.ForEach(file => file.Dispose());
}
