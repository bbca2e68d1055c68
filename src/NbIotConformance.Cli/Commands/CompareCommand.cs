using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    private const string DefaultFolder = "reports/latest";

    public override IReadOnlyList<string> Examples { get; } = ["nbiot compare reports/vendor-a reports/vendor-b --out reports/vendors"];

    public override Command Build(Terminal terminal)
    {
        var files =
            new Argument<string[]>("RESULTS") { Description = "Two or more results files, or their folders", Arity = ArgumentArity.OneOrMore };
        var output = new Option<string?>("--out") { Description = $"The folder for the comparison [default: {DefaultFolder}]", HelpName = "DIR" };
        var command = new Command("compare", "Sets runs side by side, row by row, with their curves on one plot") { files, output };
        command.SetAction(parsed =>
            Compare(Wildcards.Expand(parsed.GetRequiredValue(files)), parsed.GetValue(output) ?? DefaultFolder, terminal.Output));
        return command;
    }

    private static int Compare(string[] paths, string folder, TextWriter output)
    {
        if (paths.Length < 2)
        {
            throw new InputException($"There is nothing to compare '{paths[0]}' with. Give two or more results files.");
        }

        var comparison = new Comparison([.. paths.Select(path => (path, StoredResults.Read(Product.Catalog, path)))]);
        using var held = new RunFolder(folder);
        Print(comparison, output);
        var written = ComparisonSet.Write(comparison, folder);
        output.WriteLine($"Comparison in {PlainText.Line(folder)}: {string.Join(", ", written.Select(Path.GetFileName))}");
        return 0;
    }

    private static void Print(Comparison comparison, TextWriter output)
    {
        // The table reads a leading '>' as an alignment, which a receiver's name must not set.
        var table = new TextTable(["Row", .. comparison.Runs.Select(run => run.Name.StartsWith('>') ? " " + run.Name : run.Name), "Ahead"]);
        foreach (var row in comparison.Rows)
        {
            table.Add([row.Id, .. row.Cells.Select(cell => cell.Text), row.Ahead]);
        }

        table.Write(output);
        foreach (var row in comparison.NotCompared)
        {
            output.WriteLine($"Not compared: {row.Label}. {row.Text}");
        }

        output.WriteLine();
        foreach (var run in comparison.Runs)
        {
            output.WriteLine($"{run.Name}, from {run.Path}");
            output.WriteLine(string.Concat(run.Summary.Select(line => $"  {line}{Environment.NewLine}")));
        }
    }
}
