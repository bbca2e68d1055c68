using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Runs.Gating;

/// <summary>Selects cases the way a baseline's run did, so that a gate needs none of that run's options again.</summary>
public static class BaselineCases
{
    /// <summary>The ids of its built-in rows, and the names of its case files.</summary>
    /// <param name="baseline">Has the cases.</param>
    /// <param name="withoutLostFiles">Whether a file that is no longer here is passed over.</param>
    /// <exception cref="InputException">It has no cases or only a part of them, or one of its files is not here.</exception>
    public static List<string> Selectors(Baseline baseline, bool withoutLostFiles = false)
    {
        var results = baseline.Results;
        bool isPart = results.Settings.Shard is { Count: > 1 } || (!results.Complete && results.Cases.All(result => result.Finished));
        if (isPart && !withoutLostFiles)
        {
            throw new InputException(
                $"{baseline.File.Name} holds only a part of its run. Merge all shards with `nbiot report`, or name the cases as CASES.");
        }

        var isLost = results.Cases.ToLookup(result => result.CaseFile is { } file && !File.Exists(file));
        if (!withoutLostFiles && isLost[true].FirstOrDefault() is { } lost)
        {
            throw new InputException(
                $"{baseline.File.Name} holds cases of {Quoting.Quote(lost.CaseFile!)}, and there is no such file here. Name the cases as CASES.");
        }

        // A case that had vanished before the baseline was made has no definition.
        var selectors = isLost[false].Where(result => result.Definition is not null || result.Baseline is null)
            .Select(result => result.CaseFile ?? result.Id).Distinct().ToList();
        return selectors.Count > 0 || withoutLostFiles ? selectors
            : throw new InputException($"{baseline.File.Name} holds no cases. Record a baseline with some.");
    }

    /// <summary>For a renewal. A case file that is not found may only lie elsewhere, and its rows would go unwatched from then on.</summary>
    /// <exception cref="InputException">The selection lacks the rows of such a file.</exception>
    public static void RequireKept(Baseline baseline, CaseSelection selection)
    {
        var leftOut = baseline.LeftOutOf(selection).ToHashSet();
        if (baseline.Results.Cases.FirstOrDefault(result => leftOut.Contains(result.Id))?.CaseFile is { } file)
        {
            throw new InputException(
                $"{baseline.File.Name} holds cases of {Quoting.Quote(file)}, and there is no such file here. "
                + "Name it among the CASES, or delete the baseline and record one without them.");
        }
    }

    /// <summary>The keys of its --set that bear on these cases.</summary>
    public static List<string> Overrides(Baseline baseline, CaseSelection selection) =>
        [.. (baseline.Results.Settings.Set ?? []).Where(text => selection.Cases.Any(testCase => KeyOverride.Suits(text, testCase)))];

    /// <summary>Its --noise-figure, or null if its built-in rows had their own.</summary>
    public static double? NoiseFigureDb(Baseline baseline, Catalog catalog)
    {
        var rows = baseline.Results.Cases.Where(result => result is { NoiseFigureDb: not null, CaseFile: null }).ToList();
        bool wasGiven = rows.Exists(result => catalog.Find(result.Id)?.Plan.Scenario?.NoiseFigureDb != result.NoiseFigureDb);
        return wasGiven && rows.TrueForAll(result => result.NoiseFigureDb == rows[0].NoiseFigureDb) ? rows[0].NoiseFigureDb : null;
    }
}
