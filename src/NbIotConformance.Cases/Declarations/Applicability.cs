using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Declarations;

/// <summary>The standard's rules for which rows a declared base station (TS 36.141 V18.3.0) or device must pass.</summary>
public static class Applicability
{
    private const string SatelliteClause = "TS 36.181 Table 4.6-1, as this project reads it";

    public static bool Applies(TestCase testCase, Declaration? declaration) => Exemption(testCase, declaration) is null;

    /// <summary>Why a case does not apply, with the clause, or null if it does.</summary>
    public static string? Exemption(TestCase testCase, Declaration? declaration) => Features(testCase, declaration, declared: false)
        .Select(needed => $"Does not apply: {needed.Title} is not declared ({(IsSatellite(testCase) ? SatelliteClause : needed.Clause)}).")
        .FirstOrDefault();

    /// <summary>Whether a receiver may decline a case. It may not decline a feature that its station declares.</summary>
    public static bool IsOptional(TestCase testCase, Declaration? declaration) => testCase.Optional && !DeclaredOptions(testCase, declaration).Any();

    /// <summary>The keys of the declaration that leave a case out.</summary>
    internal static IEnumerable<string> ExcusingKeys(TestCase testCase, Declaration? declaration) =>
        Features(testCase, declaration, declared: false).Select(needed => needed.Key);

    /// <summary>The optional features that a case tests and the station declares.</summary>
    internal static IEnumerable<string> DeclaredOptions(TestCase testCase, Declaration? declaration) =>
        Features(testCase, declaration, declared: true).Where(needed => needed.IsOption).Select(needed => needed.Title);

    private static bool IsSatellite(TestCase testCase) => testCase.AppliesTo.Class?.All(name => name is "geo" or "leo") == true;

    // Of the features that a case needs, those that the declaration affirms, or those that it denies.
    private static IEnumerable<Feature> Features(TestCase testCase, Declaration? declaration, bool declared) =>
        declaration is null || testCase.Plan.Signal is not { } signal
            ? []
            : ChannelModule.Of(signal).Features(signal, hasAbsoluteLevel: testCase.Definition.TryGetProperty("level", out _))
                .Concat(OfStation(testCase)).Where(needed => Declares(declaration, needed) == declared);

    private static bool? Declares(Declaration declaration, Feature feature) =>
        declaration.Has(feature.Key, feature.Words) ?? (feature.ImpliedBy.Any(key => declaration.Has(key, []) == true) ? true : null);

    private static IEnumerable<Feature> OfStation(TestCase testCase)
    {
        // A copy of a built-in row cannot give itself other rules.
        var appliesTo = (testCase.IsStandardRow() ? testCase.Row! : testCase).AppliesTo;
        var (classes, operations, antennas) = appliesTo;
        Feature?[] features =
        [
            classes is null ? null : new("class", classes, $"the class {Wording.Or(classes)}", "TS 36.141 4.2"),
            operations is null ? null : new("operation", operations, $"{Wording.Or(operations)} operation", "TS 36.141 4.6.8"),
            antennas is null ? null : new("antennas", antennas, $"an antenna count of {Wording.Or(antennas)}", SatelliteClause),
            appliesTo.Orbit is { } orbits ? new(AppliesTo.OrbitKey, orbits, $"a {Wording.Or(orbits)} orbit", "TS 36.102 8.3.1") : null,
        ];
        return features.OfType<Feature>();
    }
}
