using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Merging;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Cli.Commands;

internal sealed class ReportCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
        ["nbiot report shards/*/results.json --out reports/merged", "nbiot report reports/latest --lab lab.yaml --out reports/audit"];

    public override Command Build(Terminal terminal)
    {
        var files =
            new Argument<string[]>("RESULTS") { Description = "Results files, or the folders that hold them", Arity = ArgumentArity.OneOrMore };
        var command = new Command("report", "Merges results files and writes the reports again; exits as the merged run would") { files };
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            var merged = ResultsMerge.Merge(
                Product.Catalog, [.. parsed.GetRequiredValue(files).Select(path => (path, StoredResults.Read(Product.Catalog, path)))]);
            merged = merged with { Lab = output.Lab(parsed) ?? merged.Lab };
            using var folder = new RunFolder(output.Folder(parsed));
            return OutputOptions.Publish(merged, folder, terminal);
        });
        return command;
    }
}
