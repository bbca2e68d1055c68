using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Captures.Formats.SigMf;

/// <summary>File extensions of SigMF, and the keys of this project's extension to it.</summary>
public static class SigMfNames
{
    public const string MetaExtension = ".sigmf-meta";
    public const string DataExtension = ".sigmf-data";
    public const string CollectionExtension = ".sigmf-collection";
    public const string ArchiveExtension = ".sigmf";

    public const string Extension = "nbiot";
    public const string Signal = "nbiot:signal";
    public const string CarrierOffset = "nbiot:carrier_offset_hz";

    /// <summary>The name that both files of a recording share.</summary>
    public static string Stem(string path) => Has(path, MetaExtension) || Has(path, DataExtension) ? path[..^MetaExtension.Length] : path;

    public static bool Has(string path, string extension) => path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    /// <summary>A recording may be named by its data file or without an extension; this gives its metadata. Other paths are unchanged.</summary>
    public static string MetadataFor(string path, CaptureOptions options)
    {
        bool isData = Has(path, DataExtension);
        string? metadata = isData || !Path.Exists(path) ? Sibling(Stem(path), MetaExtension) : null;
        return metadata is null && isData && options.Format is null && File.Exists(path)
            ? throw new InputException(
                $"{path}: its metadata, {Stem(path)}{MetaExtension}, is missing. Restore it, or give --format and --sample-rate.")
            : metadata ?? path;
    }

    /// <summary>The file with this stem and extension, in lower or upper case, if there is one.</summary>
    public static string? Sibling(string stem, string extension) =>
        Array.Find([stem + extension, stem + extension.ToUpperInvariant()], File.Exists);
}
