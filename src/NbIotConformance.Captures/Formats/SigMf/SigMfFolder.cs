using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>Where the files that SigMF metadata names are looked for: its own folder, on disk or in an archive, and nowhere else.</summary>
internal abstract class SigMfFolder
{
    public abstract bool HasData { get; }

    /// <summary>The data file that shares the metadata's name.</summary>
    public abstract ByteRegion OpenData();

    /// <summary>A neighbouring file that the metadata names at <paramref name="source"/>, with its own surroundings.</summary>
    public (ByteRegion File, SigMfFolder Folder) OpenNamed(MetadataNode source, string suffix = "")
    {
        string name = source.Text() ?? "";
        return name is "" or "." or ".." || name.Any(letter => letter is '/' or '\\' || char.IsControl(letter)) || Path.GetFileName(name) != name
            ? throw source.Fault("the name of a file in the same folder, with no path: metadata cannot reach outside its folder")
            : OpenNeighbour(source, SigMfNames.Has(name, suffix) ? name : name + suffix);
    }

    protected abstract (ByteRegion File, SigMfFolder Folder) OpenNeighbour(MetadataNode source, string name);
}

internal sealed class DiskFolder(string metadataPath, OpenFiles files) : SigMfFolder
{
    public override bool HasData => SigMfNames.Sibling(SigMfNames.Stem(metadataPath), SigMfNames.DataExtension) is not null;

    public override ByteRegion OpenData()
    {
        string stem = SigMfNames.Stem(metadataPath);
        return files.Open(SigMfNames.Sibling(stem, SigMfNames.DataExtension)
            ?? throw new InputException($"{metadataPath}: its data file, {stem}{SigMfNames.DataExtension}, is missing. Keep the two together."));
    }

    protected override (ByteRegion File, SigMfFolder Folder) OpenNeighbour(MetadataNode source, string name)
    {
        string path = Path.Combine(Path.GetDirectoryName(metadataPath) ?? "", name);
        return !File.Exists(path) ? throw source.Fault("the name of a file beside the metadata, and there is none")
            : Path.GetDirectoryName(OpenFiles.FinalTarget(path)) != Path.GetDirectoryName(Path.GetFullPath(path))
                ? throw source.Fault("a file in the same folder, but it is a link that leads outside it")
            : (files.Open(path), new DiskFolder(path, files));
    }
}

/// <param name="archive">The archive, for messages.</param>
/// <param name="members">Opens each of its files, by path.</param>
/// <param name="metadataPath">The path of the metadata among them.</param>
internal sealed class ArchiveFolder(ByteRegion archive, IReadOnlyDictionary<string, Lazy<ByteRegion>> members, string metadataPath) : SigMfFolder
{
    public override bool HasData => members.ContainsKey(SigMfNames.Stem(metadataPath) + SigMfNames.DataExtension);

    public override ByteRegion OpenData()
    {
        string path = SigMfNames.Stem(metadataPath) + SigMfNames.DataExtension;
        return members.GetValueOrDefault(path)?.Value
            ?? throw archive.Fault($"the archive holds no plain file {Quoting.Quote(path)}. Links are not followed.");
    }

    protected override (ByteRegion File, SigMfFolder Folder) OpenNeighbour(MetadataNode source, string name)
    {
        // A collection's recordings may each have a folder of their own.
        string beside = metadataPath[..(metadataPath.LastIndexOf('/') + 1)];
        string path = Array.Find([beside + name, $"{beside}{SigMfNames.Stem(name)}/{name}"], members.ContainsKey)
            ?? throw source.Fault("the name of a plain file beside the metadata in the archive, and there is none");
        return (members[path].Value, new ArchiveFolder(archive, members, path));
    }
}
