using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Comparing;

/// <param name="Name">The receiver's, numbered where two runs share one.</param>
/// <param name="Path">Its results file.</param>
/// <param name="Overview">Its own verdict and standing.</param>
/// <param name="Standings">How it did over all rows.</param>
public sealed record ComparedRun(string Name, string Path, Overview Overview, IReadOnlyList<Fact> Standings)
{
    /// <summary>Its verdict and standings as lines of text.</summary>
    public IEnumerable<string> Summary => Standings.Select(fact => $"{fact.Label}: {fact.Text}")
        .Prepend(string.Join(' ', [$"{Overview.Verdict.Word}. {Overview.Standing}.", .. Overview.Caveats, Overview.Claims]).TrimEnd());
}

/// <summary>Several runs side by side, row by row.</summary>
public sealed class Comparison
{
    public const string Method =
        "Each receiver has its verdict, and its margin with the 95 % interval. "
        + "One is ahead only where its interval lies wholly above those of all others that have a margin.";

    private readonly List<ComparedRow> rows = [];
    private readonly List<Fact> notCompared = [];

    public Comparison(IReadOnlyList<(string Path, RunResults Results)> files)
    {
        if (files.FirstOrDefault(file => file.Results.Settings.Purpose != Purpose.Conformance).Path is { } gated)
        {
            throw new InputException($"{gated} was written by `nbiot gate`, which gives no verdicts to compare. Use `nbiot history` on it.");
        }

        string[] names = [.. files.Select(file => PlainText.Shortened(new Overview(file.Results).Receiver, 60))];
        if (names.Distinct().Count() < names.Length)
        {
            names = [.. names.Select((name, index) => $"{name} ({NumberText.Count(index + 1)})")];
        }

        var byId = files.Select(file => file.Results.Cases.ToDictionary(result => result.Id)).ToList();
        foreach (string id in files.SelectMany(file => file.Results.Cases).Select(result => result.Id).Distinct())
        {
            var views = byId.Select(cases => cases.TryGetValue(id, out var result) ? new CaseView(result) : null);
            AddRow([.. names.Zip(views, (name, view) => new ComparedCell(name, view))]);
        }

        Runs = [.. files.Select((file, index) => Summarise(names[index], index, file.Path, file.Results))];
    }

    public string Title => string.Join(" against ", Runs.Select(run => run.Name));

    public IReadOnlyList<ComparedRun> Runs { get; }

    public IReadOnlyList<ComparedRow> Rows => rows;

    /// <summary>The rows that share an id but are not the same test, each with its difference.</summary>
    public IReadOnlyList<Fact> NotCompared => notCompared;

    public bool HasCurves => rows.Any(row => row.Chart is not null);

    private void AddRow(ComparedCell[] cells)
    {
        var held = cells.Where(cell => cell.View is not null).ToList();
        var differences =
            from first in held.Index()
            from second in held.Skip(first.Index + 1)
            let difference = CaseDifference.Between(first.Item.View!.Result, second.View!.Result)
            where difference is not null
            select $"Not the same test in {first.Item.Run} and {second.Run}: {difference}.";
        if (held.Exists(cell => !cell.View!.Result.AsksReceiver))
        {
            notCompared.Add(new Fact(held[0].View!.Id, "No receiver took part in it."));
        }
        else if (differences.FirstOrDefault() is string sentence)
        {
            notCompared.Add(new Fact(held[0].View!.Id, sentence));
        }
        else
        {
            rows.Add(new ComparedRow(cells));
        }
    }

    private ComparedRun Summarise(string name, int index, string path, RunResults results)
    {
        var overview = new Overview(results);
        List<Fact> standings = [new("Rows", overview.TallyText), .. overview.Notices];

        // Only rows where every run has a margin: otherwise declining the hard rows would raise a receiver's mean.
        var shared = rows.Where(row => row.Cells.All(cell => cell.View?.Result.Margin is not null)).ToList();
        if (shared.Count > 0)
        {
            var margins = shared.Select(row => row.Cells[index].View!.Result.Margin!.Db).ToList();
            string over = $"{NumberText.Count(shared.Count, "row")} where all have a margin";
            standings.Add(new Fact("Ahead on", $"{NumberText.Count(shared.Count(row => row.Leader == name))} of {over}"));
            standings.Add(
                new Fact("Margin there", $"mean {NumberText.SignedDb(margins.Average())} dB, smallest {NumberText.SignedDb(margins.Min())} dB"));
        }

        return new ComparedRun(name, PlainText.Capped(path), overview, standings);
    }
}
