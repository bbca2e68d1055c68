namespace NbIotConformance.Captures.Storage;

/// <summary>How one sample is stored: one of the 28 datatypes of SigMF 1.2.5.</summary>
public sealed record SampleType(NumberType Number, bool IsComplex = true)
{
    private static readonly SampleType[] All =
    [
        .. from isComplex in (bool[])[true, false]
           from kind in "fiu"
           from bytes in kind == 'f' ? (int[])[4, 8] : [1, 2, 4]
           from bigEndian in bytes == 1 ? (bool[])[false] : [false, true]
           select new SampleType(new NumberType(kind, bytes, bigEndian), isComplex),
    ];

    // What SDR programs call them.
    private static readonly Dictionary<string, string> Aliases = new(StringComparer.OrdinalIgnoreCase)
    {
        ["cf32"] = "cf32_le",
        ["fc32"] = "cf32_le",
        ["cfile"] = "cf32_le",
        ["cf64"] = "cf64_le",
        ["fc64"] = "cf64_le",
        ["sc16"] = "ci16_le",
        ["cs16"] = "ci16_le",
        ["ci16"] = "ci16_le",
        ["cs8"] = "ci8",
        ["sc8"] = "ci8",
    };

    public static SampleType Cf32 { get; } = new(NumberType.Float32);

    public static SampleType Ci16 { get; } = new(NumberType.Int16);

    /// <summary>The SigMF datatype.</summary>
    public string Name => (IsComplex ? "c" : "r") + Number.Name;

    public int Components => IsComplex ? 2 : 1;

    public int Bytes => Components * Number.Bytes;

    /// <summary>By SigMF datatype or common name, in any letter case.</summary>
    public static SampleType? Find(string name)
    {
        string datatype = Aliases.GetValueOrDefault(name.Trim(), name.Trim());
        return Array.Find(All, type => type.Name.Equals(datatype, StringComparison.OrdinalIgnoreCase));
    }

    /// <summary>As <see cref="Find"/>, for a name that a user or a file gave as <paramref name="setting"/>.</summary>
    public static SampleType Parse(string name, string setting) => Find(name) ?? throw new InputException(
        $"{setting} is {Quoting.Quote(name)}; it must be cf32, sc16, cs8, cu8 or a SigMF datatype such as ci16_be."
        + Wording.DidYouMean(name, Aliases.Keys.Concat(All.Select(type => type.Name))));
}
