using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Plans;

/// <summary>The case key `appliesTo`: the base stations that must pass a row, where its signal does not say. Null means any.</summary>
public sealed record AppliesTo(IReadOnlyList<string>? Class = null, IReadOnlyList<string>? Operation = null, IReadOnlyList<string>? Antennas = null)
{
    public static IReadOnlyList<string> Keys { get; } = ["class", "operation", "antennas"];

    /// <summary>Reads the three keys, which a declaration has too.</summary>
    public static AppliesTo From(Fields keys) => new(
        keys.Words("class", ["wide-area", "medium-range", "local-area", "home", "geo", "leo"]),
        keys.Words("operation", ["standalone", "in-band", "guard-band"]),
        keys.Words("antennas", [.. Enumerable.Range(1, InputLimits.Antennas).Select(count => Numbers.Show(count))]));

    public static AppliesTo Read(Fields keys) => From(keys.Only(Keys));
}
