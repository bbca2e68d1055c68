using System.CommandLine;
using NbIotConformance.Cli.Options;
using NbIotConformance.Harness.Runs;
using NbIotConformance.Reports;

namespace NbIotConformance.Cli.Commands;

internal sealed class ReportCommand : ToolCommand
{
    public override int Rank => 30;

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
            var merged = ResultsMerge.Merge([.. parsed.GetRequiredValue(files).Select(path => (path, ResultsFile.Read(path)))]);
            merged = merged with { Lab = output.Lab(parsed) ?? merged.Lab };
            OutputOptions.Prepare(output.Folder(parsed));
            return OutputOptions.Publish(merged, output.Folder(parsed), terminal);
        });
        return command;
    }
}
