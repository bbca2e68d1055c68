using System.Text;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Comparing;

/// <summary>A results file, as it is given to a comparison.</summary>
/// <param name="Path">As the user named it.</param>
/// <param name="Results">What it holds.</param>
public sealed record ComparedFile(string Path, RunResults Results)
{
    /// <summary>The file's own bytes, which give its report's identifier. Null to write the results again.</summary>
    public byte[]? Bytes { get; init; }

    /// <summary>What to call its receiver. Null for the name that the results give.</summary>
    public string? Name { get; init; }

    /// <summary>Whether <see cref="Name"/> hides that a receiver of this tool answered.</summary>
    public bool IsRenamedBuiltIn { get; init; }
}

/// <param name="Name">The receiver's, numbered where two runs share one.</param>
/// <param name="Path">Its results file.</param>
/// <param name="Overview">Its own verdict and standing.</param>
/// <param name="Standings">How it did over all rows, and where its results come from.</param>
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
        "Verdicts rank before margins: a receiver that misses a row fails it, broke on it, or declined it although it is mandatory. "
        + "Among equal verdicts, one is ahead on a row only where the 95 % interval of its margin lies wholly above the others. "
        + "The ranking counts only rows that every receiver was asked.";

    private readonly List<ComparedRow> rows = [];
    private readonly List<Fact> notCompared = [];
    private readonly Ranking ranking;
    private int unlike;

    /// <param name="files">Two or more.</param>
    /// <param name="lab">Of whoever issues the comparison.</param>
    public Comparison(IReadOnlyList<ComparedFile> files, LabDetails? lab = null)
    {
        if (files.FirstOrDefault(file => file.Results.Settings.Purpose != Purpose.Conformance) is { } gated)
        {
            throw new InputException($"{gated.Path} was written by `nbiot gate`, which gives no verdicts to compare. Use `nbiot history` on it.");
        }

        string[] names = NamesOf(files);
        var byId = files.Select(file => file.Results.Cases.ToDictionary(result => result.Id)).ToList();
        foreach (string id in files.SelectMany(file => file.Results.Cases).Where(result => result.Applicable).Select(result => result.Id).Distinct())
        {
            var views = byId.Select(cases => cases.TryGetValue(id, out var result) ? new CaseView(result) : null);
            AddRow([.. names.Zip(views, (name, view) => new ComparedCell(name, view))]);
        }

        Reports = [.. files.Select(file => new Report(file.Results, file.Bytes))];
        ranking = new Ranking([.. names.Zip(files)], rows, unlike);
        Runs = [.. files.Select((file, index) => Summarise(names[index], index, file.Path))];
        Form = new LabForm(new RunResults { Schema = RunResults.CurrentSchema, Verdict = Verdict.Skipped, Cases = [], Lab = lab });
        Issuer = Report.Facts(new[] { lab?.Report, lab?.Laboratory, lab?.Customer }.Zip(["Report", "Laboratory", "Customer"])
            .SelectMany(section => Report.Lines(section.First), (section, line) => ($"{section.Second}: {line.Label}", line.Text)));
        string[] contents = [.. Reports.Select(report => report.Digest), .. names, .. Issuer.Select(fact => $"{fact.Label} {fact.Text}")];
        Identifier = Report.Identify(PlainText.Shortened(Form.Number, 40), Report.DigestOf(Encoding.UTF8.GetBytes(string.Join('\n', contents))));
    }

    public string Title => string.Join(" against ", Runs.Select(run => run.Name));

    /// <summary>One sentence that a buyer can act on, or why there is none.</summary>
    public string Conclusion => ranking.Conclusion;

    /// <summary>The one that the conclusion favours. Null after a tie, or if none passes.</summary>
    public string? Leader => ranking.Leader;

    public Tone Tone => ranking.Tone;

    /// <summary>It changes with any of the results, a name or the lab file.</summary>
    public string Identifier { get; }

    /// <summary>The lines of the comparison's own lab file.</summary>
    public IReadOnlyList<Fact> Issuer { get; }

    /// <summary>In the order given, which is that of each row's cells.</summary>
    public IReadOnlyList<ComparedRun> Runs { get; }

    /// <summary>The best first.</summary>
    public IReadOnlyList<ComparedRun> Ranked => [.. ranking.Order.Select(index => Runs[index])];

    public IReadOnlyList<ComparedRow> Rows => rows;

    /// <summary>The rows that share an id but are not the same test, each with its difference.</summary>
    public IReadOnlyList<Fact> NotCompared => notCompared;

    public bool HasCurves => rows.Any(row => row.Chart is not null);

    internal IReadOnlyList<Report> Reports { get; }

    internal LabForm Form { get; }

    // Two builds that ran under one lab file are told apart by their own names, or else by number.
    private static string[] NamesOf(IReadOnlyList<ComparedFile> files)
    {
        string[] Named(Func<RunResults, string> name) => [.. files.Select(file => PlainText.Shortened(file.Name ?? name(file.Results), 60))];
        string[] ofLab = Named(NameOf), own = Named(results => new Overview(results).Receiver);
        return new[] { ofLab, own }.FirstOrDefault(names => names.Distinct().Count() == names.Length)
            ?? [.. own.Select((name, index) => $"{name} ({NumberText.Count(index + 1)})")];
    }

    // A built-in receiver's results are not those of the device that a lab file names.
    private static string NameOf(RunResults results) =>
        results.Receiver.OwnName is null && !new Overview(results).IsStandIn && new LabForm(results).Device is { } device
            ? device
            : new Overview(results).Receiver;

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
            unlike++;
        }
        else
        {
            rows.Add(new ComparedRow(cells));
        }
    }

    private ComparedRun Summarise(string name, int index, string path)
    {
        var report = Reports[index];
        var overview = report.Overview;

        // Only rows where every run has a margin: otherwise declining the hard rows would raise a receiver's mean.
        var measured = Ranking.OfOneUnit(rows.FindAll(row => row.Cells.All(cell => cell.View?.Result.Margin is not null)));
        var margins = measured.ConvertAll(row => row.Cells[index].View!.Result.Margin!.Db);
        int contested = rows.Count(row => row.Cells.Count(cell => cell.Standing != RowStanding.Absent) > 1);
        var standings = Report.Facts(
        [
            ("Tested", overview.Subject),
            ("Rows", overview.TallyText),
            ("Ahead on", rows.Exists(row => row.Leader is not null)
                ? $"{NumberText.Count(rows.Count(row => row.Leader == name))} of {NumberText.Count(contested, "row")}"
                : null),
            ("Margin", margins.Count == 0 ? null
                : $"mean {NumberText.SignedDb(margins.Average())} {Ranking.UnitOf(measured)}, smallest {NumberText.SignedDb(margins.Min())} dB, "
                    + $"over the {NumberText.Count(margins.Count, "row")} where all have one"),
            .. overview.Notices.Select(notice => (notice.Label, (string?)notice.Text)),
            ("Receiver", name == overview.Receiver ? null : overview.Receiver),
            ("Report", $"{report.Identifier}{(report.Started.Length > 0 ? $", of {report.Started}" : "")}"),
            ("Seed", report.Results.Settings.RandomSeed == true ? $"{report.Seed}, drawn at random" : report.Seed),
        ]);
        return new ComparedRun(name, PlainText.Capped(path), overview, standings);
    }
}
