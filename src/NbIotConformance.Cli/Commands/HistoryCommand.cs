using System.CommandLine;
using System.Runtime.ExceptionServices;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Histories;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Cli.Commands;

internal sealed class HistoryCommand : ToolCommand
{
    private const string DefaultFolder = "reports/history";
    private const int MostChangesShown = 60;

    public override IReadOnlyList<string> Examples { get; } = ["nbiot history 'nightly/*/results.json' --out reports/history"];

    public override Command Build(Terminal terminal)
    {
        var files = new Argument<string[]>("RESULTS")
        {
            Description = "Results of runs, gates and baselines, or their folders, in any order",
            Arity = ArgumentArity.OneOrMore,
        };
        var output = new Option<string?>("--out") { Description = $"The folder for the history [default: {DefaultFolder}]", HelpName = "DIR" };
        var command = new Command("history", "Draws each row's margin over many results, and names the label at which each change came")
        {
            files, output,
        };
        command.SetAction(parsed =>
        {
            var history = new History(Read([.. Wildcards.Expand(parsed.GetRequiredValue(files)).Distinct()]));
            using var folder = new RunFolder(parsed.GetValue(output) ?? DefaultFolder);
            Print(history, terminal.Output);
            var written = HistorySet.Write(history, folder.Name);
            terminal.Output.WriteLine($"History in {PlainText.Line(folder.Name)}: {string.Join(", ", written.Select(Path.GetFileName))}");
            return 0;
        });
        return command;
    }

    private static HistoryEntry[] Read(string[] paths)
    {
        var entries = new HistoryEntry[paths.Length];
        try
        {
            Parallel.For(0, paths.Length, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, index =>
            {
                var results = StoredResults.Read(Product.Catalog, paths[index]);
                entries[index] = new HistoryEntry(StoredResults.FileAt(paths[index]), results);
            });
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        return entries;
    }

    private static void Print(History history, TextWriter output)
    {
        var changes = history.Changes;
        var table = new TextTable("Label", "Case", "Change");
        foreach (var change in changes.TakeLast(MostChangesShown))
        {
            table.Add(change.Label, change.Id, $"{change.Kind.Word}. {change.Text}");
        }

        if (changes.Count > 0)
        {
            table.Write(output);
            RunSummary.PrintAnswer([], history.NextStep, output);
        }

        output.WriteLine($"{history.Title}: {NumberText.Count(changes.Count, "change")}"
            + (changes.Count > MostChangesShown ? $", of which these are the last {MostChangesShown}." : "."));
    }
}
