using System.Formats.Tar;
using System.IO.Compression;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>A SigMF archive: a tar file, the same under gzip, or a zip file.</summary>
internal sealed class SigMfArchiveFormat : CaptureFormat
{
    public override IReadOnlyList<string> Extensions { get; } = [SigMfNames.ArchiveExtension, ".sigmf.tar", ".sigmf.gz", ".sigmf.zip", ".sigmf.xz"];

    public override IReadOnlyList<string> WrittenExtensions { get; } = [SigMfNames.ArchiveExtension];

    protected override bool TakesForcedFormat => true;

    protected override CaptureContents Read(ByteRegion file, CaptureOptions options, OpenFiles files)
    {
        var members = file.Peek(0, 4) switch
        {
            [(byte)'P', (byte)'K', 3, 4] => ZipMembers(file, files),
            [0x1F, 0x8B, ..] => TarMembers(Gunzip(file, files)),
            [0xFD, (byte)'7', (byte)'z', (byte)'X'] =>
                throw file.Fault("xz compression is not supported. Expand it first with xz --decompress --keep."),
            _ => TarMembers(file),
        };

        string path = Choose(file, members.Keys, options.Member);
        var folder = new ArchiveFolder(file, members, path);
        return SigMfNames.Has(path, SigMfNames.CollectionExtension)
            ? SigMfRecording.ReadCollection(members[path].Value, folder, options)
            : SigMfRecording.Read(members[path].Value, folder, options) with { FormatName = "SigMF archive" };
    }

    protected override string Write(string path, Waveform waveform, SampleType? type)
    {
        string name = Path.GetFileNameWithoutExtension(path), hash = "";
        OutputFile.Write(path, stream =>
        {
            // The metadata holds the data's checksum, and a tar header its length, so both are made first.
            using var files = new OpenFiles();
            var data = files.Spool(path, spool => hash = SigMfWriter.WriteData(spool, waveform, type ?? SampleType.Cf32));
            var metadata = files.Spool(path, spool => SigMfWriter.WriteMetadata(spool, waveform, type ?? SampleType.Cf32, hash));
            using var tar = new TarWriter(stream, TarEntryFormat.Pax, leaveOpen: true);
            tar.WriteEntry(
                new PaxTarEntry(TarEntryType.RegularFile, $"{name}/{name}{SigMfNames.MetaExtension}") { DataStream = metadata.AsStream() });
            tar.WriteEntry(new PaxTarEntry(TarEntryType.RegularFile, $"{name}/{name}{SigMfNames.DataExtension}") { DataStream = data.AsStream() });
        });
        return path;
    }

    private static string Choose(ByteRegion file, IEnumerable<string> paths, string? wanted)
    {
        // macOS adds a "._" twin of every file.
        var visible = paths.Where(path => !Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal)).ToList();
        var recordings = visible.FindAll(path => SigMfNames.Has(path, SigMfNames.MetaExtension));
        var collections = visible.FindAll(path => SigMfNames.Has(path, SigMfNames.CollectionExtension));
        bool IsWanted(string path) => SigMfNames.Stem(path) == wanted || Path.GetFileNameWithoutExtension(path) == wanted;
        var chosen = wanted is not null ? recordings.FindAll(IsWanted) : collections.Count == 1 ? collections : recordings;
        return chosen.Count == 1 ? chosen[0]
            : recordings.Count == 0 ? throw file.Fault($"the archive holds no {SigMfNames.MetaExtension} file.")
            : throw file.Fault(
                $"choose a recording with --member: {Wording.Or(recordings.Take(20).Select(path => Quoting.Quote(SigMfNames.Stem(path))))}.");
    }

    private static ByteRegion Gunzip(ByteRegion file, OpenFiles files)
    {
        var compressed = file.AsStream();
        using var expanded = new GZipStream(compressed, CompressionMode.Decompress);
        return files.Expand(file.Name, expanded, compressed);
    }

    private static Dictionary<string, Lazy<ByteRegion>> TarMembers(ByteRegion archive) =>
        TarIndex.Read(archive).ToDictionary(member => member.Key, member => new Lazy<ByteRegion>(member.Value));

    private static Dictionary<string, Lazy<ByteRegion>> ZipMembers(ByteRegion file, OpenFiles files)
    {
        var zip = new ZipIndex(file);
        return zip.Paths.ToDictionary(path => path, path => new Lazy<ByteRegion>(() => zip.Expand(path, files)));
    }
}
