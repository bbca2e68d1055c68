using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Merging;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Cli.Commands;

internal sealed class ReportCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
        ["nbiot report shards/*/results.json --out reports/merged", "nbiot report reports/latest --lab lab.yaml --sign lab.pfx --out reports/audit"];

    public override Command Build(Terminal terminal)
    {
        var files =
            new Argument<string[]>("RESULTS") { Description = "Results files, or the folders that hold them", Arity = ArgumentArity.OneOrMore };
        var command = new Command("report", "Merges results files and writes the reports again; exits as the merged run would") { files };
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            using var publisher = output.Open(parsed, terminal, fromStoredResults: true);
            string[] paths = Wildcards.Expand(parsed.GetRequiredValue(files));
            var merged = ResultsMerge.Merge(Product.Catalog, [.. paths.Select(path => (path, StoredResults.Read(Product.Catalog, path)))]);
            var lab = output.Lab(parsed);
            if (output.Signs(parsed) && lab is null && merged.Lab is not null)
            {
                terminal.Error.WriteLine(
                    "warning: The laboratory, the customer and who authorised the report are signed as the results file gives them. "
                    + "If that file is not your own, give --lab.");
            }

            if (lab is not null)
            {
                // The notices depend on the lab file too.
                merged = RunVerdict.Conclude(Product.Catalog, merged with { Lab = lab }, RunVerdict.LacksParts(merged));
            }

            using var folder = new RunFolder(output.Folder(parsed));
            return publisher.Publish(merged, folder);
        });
        return command;
    }
}
