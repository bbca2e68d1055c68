using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Plans;

/// <summary>The case key `appliesTo`: the equipment that must pass a row, where its signal does not say. Null means any.</summary>
public sealed record AppliesTo(IReadOnlyList<string>? Class = null, IReadOnlyList<string>? Operation = null, IReadOnlyList<string>? Antennas = null)
{
    internal const string OrbitKey = "orbit";

    /// <summary>The orbits of the satellites through which a device works.</summary>
    public IReadOnlyList<string>? Orbit { get; init; }

    /// <summary>A declaration has the same.</summary>
    public static IReadOnlyList<DeclarationKey> Keys { get; } =
    [
        new("class", ["wide-area", "medium-range", "local-area", "home", "geo", "leo"]),
        new("operation", ["standalone", "in-band", "guard-band"]),
        new("antennas", [.. Enumerable.Range(1, SignalLimits.Antennas).Select(count => Numbers.Show(count))], IsNumeric: true),
        new(OrbitKey, ["geostationary", "non-geostationary"]),
    ];

    public static AppliesTo Read(Fields keys)
    {
        keys.Only(Keys.Select(key => key.Name));
        var lists = Keys.Select(key => keys.Words(key.Name, key.Words!)).ToList();
        return new(Class: lists[0], Operation: lists[1], Antennas: lists[2]) { Orbit = lists[3] };
    }
}
