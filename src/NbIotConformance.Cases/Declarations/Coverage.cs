using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Declarations;

/// <summary>Finds what a declaration excuses although all equipment must meet it. No row is no evidence.</summary>
/// <remarks>The built-in rows of one requirement share a folder of ids, such as 36.104/nprach or sensitivity/36.141/dynamic-range.</remarks>
public sealed class Coverage
{
    private readonly Declaration? declaration;
    private readonly List<TestCase> rows;

    /// <param name="catalog">Has the built-in rows.</param>
    /// <param name="ids">Those that were selected. Their whole suites are looked at, so that a narrow selection hides nothing.</param>
    /// <param name="declaration">Null excuses nothing.</param>
    public Coverage(Catalog catalog, IEnumerable<string> ids, Declaration? declaration)
    {
        this.declaration = declaration;
        var selected = declaration is null ? [] : ids.ToHashSet();
        var documents = selected.Select(Catalog.SuiteOf).Distinct().SelectMany(suite => catalog.Load(suite))
            .Where(row => row.IsStandardRow()).GroupBy(DocumentOf);

        // A suite of clause 7 holds the documents of both ground and satellite, and the class says which of them a station is under.
        bool SuitsClass(TestCase row) => row.AppliesTo.Class is not { } classes || declaration!.Has("class", classes) != false;
        var isInForce = documents.Where(document => document.Any(row => selected.Contains(row.Id))).ToLookup(document => document.Any(SuitsClass));
        rows = [.. isInForce[true].SelectMany(document => document)];
        DocumentsOfOtherClasses = [.. isInForce[false].Select(document => document.Key)];
    }

    /// <summary>Those among the selection of which the declared class leaves nothing, such as "TS 36.104" for a satellite.</summary>
    public IReadOnlyList<string> DocumentsOfOtherClasses { get; }

    /// <summary>One sentence for each mandatory channel or clause that is left with no row.</summary>
    public IEnumerable<string> Gaps =>
        from requirement in rows.GroupBy(row => row.Id[..row.Id.LastIndexOf('/')])
        where requirement.Any(IsForAll) && !requirement.Any(row => Applicability.Applies(row, declaration))
        select $"The declaration leaves no row of {NameOf(requirement)} in {DocumentOf(requirement.First())} ({requirement.Key}), "
            + $"which is mandatory, so there can be no pass. Check its {Wording.And(KeysThatExcuse(requirement))}.";

    /// <summary>The declared options, such as TDD, of which every row is left out for another reason.</summary>
    public IEnumerable<string> UntestedOptions =>
        from option in rows.SelectMany(row => Applicability.DeclaredOptions(row, declaration), (row, feature) => (Row: row, Feature: feature))
            .GroupBy(pair => pair.Feature, pair => pair.Row)
        where !option.Any(row => Applicability.Applies(row, declaration))
        select option.Key;

    // TS 36.102 itself excuses a device for geostationary satellites from a whole clause.
    private static bool IsForAll(TestCase row) => !row.Optional && row.AppliesTo.Orbit is null;

    private static string DocumentOf(TestCase row) => string.Join(' ', row.Source.Split(' ').Take(2));

    private static string NameOf(IGrouping<string, TestCase> requirement)
    {
        string folder = requirement.Key.Split('/')[^1];
        return ChannelModule.Find(folder)?.Title ?? folder.Replace('-', ' ');
    }

    // Those of the rows that come nearest to applying.
    private IEnumerable<string> KeysThatExcuse(IEnumerable<TestCase> requirement)
    {
        var keys = requirement.Select(row => Applicability.ExcusingKeys(row, declaration).ToList()).ToList();
        int fewest = keys.Min(ofRow => ofRow.Count);
        return keys.Where(ofRow => ofRow.Count == fewest).SelectMany(ofRow => ofRow).Distinct();
    }
}
