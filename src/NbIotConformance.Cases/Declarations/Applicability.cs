using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Declarations;

/// <summary>The standard's rules for which rows a declared base station must pass. The clauses are those of TS 36.141 V18.3.0.</summary>
public static class Applicability
{
    private const string SatelliteClause = "TS 36.181 Table 4.6-1, as this project reads it";

    public static bool Applies(TestCase testCase, Declaration? declaration) => Exemption(testCase, declaration) is null;

    /// <summary>Why a case does not apply, with the clause, or null if it does.</summary>
    public static string? Exemption(TestCase testCase, Declaration? declaration) =>
        Requirements(testCase, declaration).Where(needed => needed.IsDeclared == false)
            .Select(needed => $"Does not apply: {needed.Feature} is not declared ({(IsSatellite(testCase) ? SatelliteClause : needed.Clause)}).")
            .FirstOrDefault();

    /// <summary>Whether a receiver may decline a case. It may not decline a feature that its station declares.</summary>
    public static bool IsOptional(TestCase testCase, Declaration? declaration) =>
        testCase.Optional && !Requirements(testCase, declaration).Any(needed => needed is { IsOption: true, IsDeclared: true });

    /// <summary>The keys of the declaration that leave a case out.</summary>
    internal static IEnumerable<string> ExcusingKeys(TestCase testCase, Declaration? declaration) =>
        Requirements(testCase, declaration).Where(needed => needed.IsDeclared == false).Select(needed => needed.Key);

    /// <summary>The optional features that a case tests and the station declares.</summary>
    internal static IEnumerable<string> DeclaredOptions(TestCase testCase, Declaration? declaration) =>
        Requirements(testCase, declaration).Where(needed => needed is { IsOption: true, IsDeclared: true }).Select(needed => needed.Feature);

    private static bool IsSatellite(TestCase testCase) => testCase.AppliesTo.Class?.All(name => name is "geo" or "leo") == true;

    private static IEnumerable<Requirement> Requirements(TestCase testCase, Declaration? declaration) =>
        declaration is null || testCase.Plan.Signal is not { } signal
            ? []
            : OfSignal(signal, declaration, isClause7: testCase.Definition.TryGetProperty("level", out _)).Concat(OfStation(testCase, declaration));

    private static IEnumerable<Requirement> OfSignal(SignalConfig signal, Declaration declared, bool isClause7)
    {
        if (signal is NprachConfig resource)
        {
            bool isTdd = resource.Duplex == Duplex.Tdd;
            string duplex = SignalNames.Of(resource.Duplex), format = SignalNames.Of(resource.Format);
            string clause = isTdd ? "TS 36.141 8.5.3.1" : "TS 36.141 8.1";
            yield return new("duplex", duplex.ToUpperInvariant(), declared.Duplex?.Contains(duplex), clause, isTdd);

            // To declare a format that only TDD has is to declare TDD.
            bool isTddOnly = PreambleFormat.Find(Duplex.Fdd, resource.Format) is null;
            yield return new(
                "nprachFormats", $"NPRACH format {format}", declared.NprachFormats?.Contains(format), "TS 36.141 8.1, as this project reads it",
                isTddOnly);
        }

        // The tables of NPUSCH name no duplex mode, so they apply to both.
        if (signal is NpuschConfig { SpacingHz: var spacingHz })
        {
            double spacingKhz = spacingHz / 1e3;
            yield return new(
                "spacingKhz", $"a spacing of {Numbers.Show(spacingKhz)} kHz", declared.SpacingKhz?.Contains(spacingKhz), "TS 36.141 4.6.9");
        }

        if (signal is Npusch1Config grant && !isClause7)
        {
            const string Clause = "TS 36.141 8.5.1.1";
            if (grant.SpacingHz == 15_000)
            {
                yield return new("tones", $"{grant.Tones}-tone NPUSCH at 15 kHz", declared.Tones?.Contains(grant.Tones), Clause);
            }

            if (grant.TransportBlocks > 1)
            {
                yield return new("twoBlocks", "reception of two interleaved blocks", declared.TwoBlocks, Clause, IsOption: true);
            }

            if (grant.Modulation == Modulation.Qam16)
            {
                yield return new("qam16", "16QAM", declared.Qam16, Clause, IsOption: true);
            }
        }
    }

    private static IEnumerable<Requirement> OfStation(TestCase testCase, Declaration declared)
    {
        // A copy of a built-in row cannot give itself other rules.
        var (classes, operations, antennas) = (testCase.IsStandardRow() ? testCase.Row! : testCase).AppliesTo;
        if (classes is not null)
        {
            yield return new("class", $"the class {Wording.Or(classes)}", declared.Class?.Intersect(classes).Any(), "TS 36.141 4.2");
        }

        if (operations is not null)
        {
            yield return new(
                "operation", $"{Wording.Or(operations)} operation", declared.Operation?.Intersect(operations).Any(), "TS 36.141 4.6.8");
        }

        if (antennas is not null)
        {
            bool? isDeclared = declared.Antennas?.Select(count => Numbers.Show(count)).Intersect(antennas).Any();
            yield return new("antennas", $"an antenna count of {Wording.Or(antennas)}", isDeclared, SatelliteClause);
        }
    }

    /// <param name="Key">Of the declaration.</param>
    /// <param name="Feature">What a row needs.</param>
    /// <param name="IsDeclared">Null if the declaration does not say.</param>
    /// <param name="Clause">The rule that ties the row to it.</param>
    /// <param name="IsOption">Whether this feature is what makes the row optional.</param>
    private sealed record Requirement(string Key, string Feature, bool? IsDeclared, string Clause, bool IsOption = false);
}
