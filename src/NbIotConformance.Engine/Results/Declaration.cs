namespace NbIotConformance.Engine.Results;

/// <summary>What the manufacturer says that a base station supports (TS 36.141 V18.3.0 4.6). A member that is null excuses no row.</summary>
public sealed record Declaration
{
    public IReadOnlyList<string>? Duplex { get; init; }

    public IReadOnlyList<string>? NprachFormats { get; init; }

    public IReadOnlyList<double>? SpacingKhz { get; init; }

    /// <summary>At 15 kHz.</summary>
    public IReadOnlyList<int>? Tones { get; init; }

    public bool? TwoBlocks { get; init; }

    public bool? Qam16 { get; init; }

    public IReadOnlyList<string>? Class { get; init; }

    public IReadOnlyList<string>? Operation { get; init; }

    public IReadOnlyList<int>? Antennas { get; init; }

    /// <summary>"duplex fdd; spacingKhz 15; qam16 false".</summary>
    public override string ToString()
    {
        static string? List<T>(IEnumerable<T>? values) =>
            values is null ? null : string.Join(", ", values.Select(value => FormattableString.Invariant($"{value}")));
        static string? Flag(bool? flag) => flag?.ToString().ToLowerInvariant();
        (string Key, string? Value)[] keys =
        [
            ("duplex", List(Duplex)), ("nprachFormats", List(NprachFormats)), ("spacingKhz", List(SpacingKhz)), ("tones", List(Tones)),
            ("twoBlocks", Flag(TwoBlocks)), ("qam16", Flag(Qam16)), ("class", List(Class)), ("operation", List(Operation)),
            ("antennas", List(Antennas)),
        ];
        return string.Join("; ", keys.Where(key => key.Value is not null).Select(key => $"{key.Key} {key.Value}").DefaultIfEmpty("nothing"));
    }
}
