namespace NbIotConformance.Captures.Metadata;

/// <summary>Bounds on what a file can ask of the reader. Each is well above real use; docs/reference/captures.md lists them.</summary>
public static class CaptureLimits
{
    public const int Antennas = 64;
    public const double LowestRateHz = 1;
    public const double HighestRateHz = 10e9;

    /// <summary>Above this a sample's power would overflow single precision in a transform.</summary>
    public const float Magnitude = 1e12f;

    public const int MetadataBytes = 16 << 20;
    public const int MetadataDepth = 32;

    /// <summary>Values in JSON metadata: an annotation with signal keys has about 25.</summary>
    public const int MetadataValues = 300_000;

    /// <summary>Archive members, chunks, tags or variables in one file.</summary>
    public const int Parts = 10_000;

    /// <summary>One HDF5 chunk, which is held in memory whole. MATLAB writes about 64 KiB.</summary>
    public const int ChunkBytes = 64 << 20;

    /// <summary>Reads of an HDF5 file's fields, besides one for every 16 bytes that it holds.</summary>
    public const int Hdf5Reads = 2_000_000;

    public const int LineCharacters = 65_536;
    public const int TitleLines = 1000;
    public const int Columns = 256;

    /// <summary>Compressed data may expand to this much, and beyond it to <see cref="ExpansionRatio"/> times what has been read.</summary>
    public const long FreeExpansionBytes = 128 << 20;

    public const int ExpansionRatio = 100;
}
