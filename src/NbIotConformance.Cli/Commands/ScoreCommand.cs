using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Cli.Commands;

internal sealed class ScoreCommand : ToolCommand
{
    private const long MostFrames = 1_000_000_000_000;

    public override IReadOnlyList<string> Examples { get; } =
        ["nbiot score vectors answers.csv --name 'Acme 1.2' --out reports/acme", "nbiot score bench log.csv --cable-delay 0.35"];

    public override Command Build(Terminal terminal)
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that `export` or `play` wrote" };
        var answers = new Argument<string>("ANSWERS") { Description = "The vendor's answers or the station's log, as JSON lines or CSV" };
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
        var cableDelay = NumberOptions.Real("--cable-delay", "US", "For a log: the delay of the cables, taken off each arrival time", 0, 10_000);
        var shift =
            NumberOptions.Whole("--shift-frames", "N", "For a log: how far the station's clock was ahead of the playback's", -MostFrames, MostFrames);
        var decision = new DecisionOption();
        var command = new Command("score", "Judges the answers to an export or the log of a playback, and writes results.json and the reports")
        {
            folder, answers, key, name, allowSkips, decision, cableDelay, shift, jobs,
        };
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            using var publisher = output.Open(parsed, terminal);
            var (lab, rule) = (output.Lab(parsed), decision.Read(parsed));
            var file = TextFile.Read(parsed.GetRequiredValue(answers), ProtocolLimits.AnswersFileBytes);
            string keyPath = parsed.GetValue(key) ?? ExportKey.DefaultPath(parsed.GetRequiredValue(folder));
            var blind = Unlock(parsed.GetRequiredValue(folder), keyPath);
            var given = ReadAnswers(blind, file, parsed.GetValue(cableDelay), parsed.GetValue(shift), terminal);
            using var reports = new RunFolder(output.Folder(parsed));
            var scoring = new Scoring(blind, given, (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount), terminal.WatchInterrupt())
            {
                WasSeedShown = ExportKey.WasScoredOnOthers(keyPath, given.File),
            };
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

    private static IAnswers ReadAnswers(BlindTrials blind, TextFile file, double? cableDelayUs, long? shiftFrames, Terminal terminal)
    {
        if (blind.Settings.Playback is null)
        {
            return cableDelayUs is null && shiftFrames is null
                ? new VendorAnswers(blind, file)
                : throw new InputException("--cable-delay and --shift-frames are for the log of a playback, and this is an export. Leave them out.");
        }

        var log = new LogAnswers(new Timeline(blind), file, cableDelayUs ?? 0, shiftFrames ?? 0);
        foreach (string warning in blind.Cases.Select(log.WhyIncomplete).Concat(log.Readings.Select(reading => reading.Text)).OfType<string>()
            .Distinct())
        {
            terminal.Error.WriteLine($"warning: {warning}");
        }

        return log;
    }

    private static BlindTrials Unlock(string folder, string path)
    {
        string name = VendorFolder.NameOf(folder);
        var blind = File.Exists(path)
            ? ExportKey.Read(Product.Catalog, TextFile.Read(path, ExportKey.MostBytes))
            : throw new InputException($"{path}: there is no such file. Name the key that `export` wrote with --key.");
        return blind.Settings.Name == name
            ? blind
            : throw new InputException(
                $"{path} is the key of export {Quoting.Quote(blind.Settings.Name)}, but {folder} holds {Quoting.Quote(name)}. Give its own --key.");
    }
}
