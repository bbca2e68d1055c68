using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Words;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Cli.Commands;

internal sealed class ScoreCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } = ["nbiot score vectors answers.csv --name 'Acme 1.2' --out reports/acme"];

    public override Command Build(Terminal terminal)
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that `export` wrote" };
        var answers = new Argument<string>("ANSWERS") { Description = "The vendor's answers, as JSON lines or CSV" };
        var key = new Option<string?>("--key")
        {
            Description = "The export's secret key [default: DIR.key.json, beside the folder]",
            HelpName = "FILE",
        };
        var name = new Option<string?>("--name")
        {
            Description = "What the reports call the receiver [default: the name of ANSWERS]",
            HelpName = "TEXT",
        };
        var allowSkips = new Option<bool>("--allow-skips") { Description = "Cases that the vendor declines do not change the exit code" };
        var jobs = NumberOptions.Whole("--jobs", "N", "Trials scored at once [default: all cores]", 1, 1024);
        var decision = new DecisionOption();
        var command = new Command("score", "Judges the answers to an export, and writes results.json and the reports")
        {
            folder, answers, key, name, allowSkips, decision, jobs,
        };
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            using var publisher = output.Open(parsed, terminal);
            var (lab, rule) = (output.Lab(parsed), decision.Read(parsed));
            var file = TextFile.Read(parsed.GetRequiredValue(answers), ProtocolLimits.AnswersFileBytes);
            var blind = Unlock(parsed.GetRequiredValue(folder), parsed.GetValue(key));
            using var reports = new RunFolder(output.Folder(parsed));
            var scoring = new Scoring(blind, file, (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount), terminal.WatchInterrupt());
            if (scoring.Missing is [_, ..] missing)
            {
                terminal.Error.WriteLine(
                    $"warning: {Scoring.Describe(missing)} "
                    + "A blank row is a missing answer; where nothing was received, write none, false or dtx.");
            }

            var results = scoring.Results(parsed.GetValue(name) ?? Path.GetFileName(file.Name), parsed.GetValue(allowSkips), lab, rule);
            return publisher.Publish(results, reports);
        });
        return command;
    }

    private static BlindTrials Unlock(string folder, string? givenKey)
    {
        string name = VendorFolder.NameOf(folder);
        string path = givenKey ?? ExportKey.DefaultPath(folder);
        var blind = File.Exists(path)
            ? ExportKey.Read(Product.Catalog, TextFile.Read(path, ExportKey.MostBytes))
            : throw new InputException($"{path}: there is no such file. Name the key that `export` wrote with --key.");
        return blind.Settings.Name == name
            ? blind
            : throw new InputException(
                $"{path} is the key of export {Quoting.Quote(blind.Settings.Name)}, but {folder} holds {Quoting.Quote(name)}. Give its own --key.");
    }
}
