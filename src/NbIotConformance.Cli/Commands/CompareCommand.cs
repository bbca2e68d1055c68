using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot compare reports/vendor-a reports/vendor-b --out reports/vendors",
        "nbiot compare a b --name Acme --name Beta --lab lab.yaml --sign lab.pfx --out reports/vendors",
    ];

    public override Command Build(Terminal terminal)
    {
        var files =
            new Argument<string[]>("RESULTS") { Description = "Two or more results files, or their folders", Arity = ArgumentArity.OneOrMore };
        var names = new Option<string[]>("--name")
        {
            Description = "What to call a receiver; give it once for each, in order [default: the run's --name, or its lab file's device]",
            HelpName = "TEXT",
        };
        var json = new Option<bool>("--json") { Description = "Prints the ranking and the conclusion as JSON" };
        var command = new Command("compare", "Ranks receivers, and sets their runs side by side with their curves") { files, names, json };
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            // A name in a file of options is that of the project's own receiver.
            string[] given = terminal.Configured.Contains(names) ? [] : parsed.GetValue(names) ?? [];
            var comparison = new Comparison(Read(Wildcards.Expand(parsed.GetRequiredValue(files)), given), output.Lab(parsed));
            using var publisher = output.Open(parsed, terminal);
            using var folder = new RunFolder(output.Folder(parsed));
            if (parsed.GetValue(json))
            {
                var ranking = comparison.Ranked.Select(run => run.Name);
                JsonOutput.Write(terminal.Output, new { ranking, leader = comparison.Leader, conclusion = comparison.Conclusion });
            }
            else
            {
                Print(comparison, terminal.Output);
            }

            publisher.Publish(comparison, folder, parsed.GetValue(json) ? terminal.Error : terminal.Output);
            return 0;
        });
        return command;
    }

    private static List<ComparedFile> Read(string[] paths, string[] names)
    {
        if (paths.Length < 2)
        {
            throw new InputException($"There is nothing to compare '{paths[0]}' with. Give two or more results files.");
        }

        if ((names.Length > 0 && names.Length != paths.Length) || names.Any(string.IsNullOrWhiteSpace))
        {
            throw new InputException($"Give --name once for each of the {paths.Length} results, in their order and not empty, or leave it out.");
        }

        return [.. paths.Select((path, index) => Read(path, names.ElementAtOrDefault(index)))];
    }

    private static ComparedFile Read(string path, string? name)
    {
        var results = StoredResults.Read(Product.Catalog, path);
        string own = results.Receiver.SelfName();
        return new ComparedFile(path, results)
        {
            Bytes = StoredResults.BytesAt(path),
            Name = name,
            IsRenamedBuiltIn =
                name?.Contains(own, StringComparison.OrdinalIgnoreCase) == false && ReceiverCatalog.IsBuiltIn(results.Receiver.Spec, own),
        };
    }

    private static void Print(Comparison comparison, TextWriter output)
    {
        // The table reads a leading '>' as an alignment, which a receiver's name must not set.
        var table = new TextTable(["Row", .. comparison.Runs.Select(run => run.Name.StartsWith('>') ? " " + run.Name : run.Name), "Ahead"]);
        foreach (var row in comparison.Rows)
        {
            table.Add([row.Id, .. row.Cells.Select(cell => cell.Text), row.Ahead]);
        }

        output.WriteLine(comparison.Conclusion);
        output.WriteLine();
        table.Write(output);
        foreach (var row in comparison.NotCompared)
        {
            output.WriteLine($"Not compared: {row.Label}. {row.Text}");
        }

        output.WriteLine();
        foreach (var run in comparison.Ranked)
        {
            output.WriteLine($"{run.Name}, from {run.Path}");
            output.WriteLine(string.Concat(run.Summary.Select(line => $"  {line}{Environment.NewLine}")));
        }
    }
}
