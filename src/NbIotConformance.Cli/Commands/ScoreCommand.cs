using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;
using NbIotConformance.Vectors.Playback.Logs;

namespace NbIotConformance.Cli.Commands;

internal sealed class ScoreCommand : ToolCommand
{
    private const long MostFrames = 1_000_000_000_000, MostMs = 10 * MostFrames;

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot score vectors answers.csv --name 'Acme 1.2' --out reports/acme",
        "nbiot score bench log.csv --cable-delay 0.35",
        "nbiot score bench log.csv --column frame=SFN --column subframe=SF --column crcError=crc_flag",
    ];

    public override Command Build(Terminal terminal)
    {
        var folder = new Argument<string>("DIR") { Description = "The folder that `export` or `play` wrote" };
        var answers = new Argument<string[]>("ANSWERS")
        {
            Description = "The vendor's answers or the station's log, as JSON lines or CSV. For a playback in parts, a log for each",
            Arity = ArgumentArity.OneOrMore,
        };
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
        var shiftMs = NumberOptions.Whole("--shift-ms", "N", "For a log: how much later than its occasion each row is", -MostMs, MostMs);
        var columns = new Option<string[]>("--column")
        {
            Description = "For a log: what one of the station's own columns holds, as in frame=SFN or crcError=crc_flag. Repeat it for each",
            HelpName = "NAME=HEADING",
        };
        var (decision, label) = (new DecisionOption(), new LabelOption());
        var command = new Command("score", "Judges the answers to an export or the log of a playback, and writes results.json and the reports")
        {
            folder, answers, key, name, label, allowSkips, decision, cableDelay, shift, shiftMs, columns, jobs,
        };
        var output = new OutputOptions(command);
        command.SetAction(parsed =>
        {
            using var publisher = output.Open(parsed, terminal);
            var (lab, rule) = (output.Lab(parsed), decision.Read(parsed));
            var files = parsed.GetRequiredValue(answers).Select(path => TextFile.Read(path, ProtocolLimits.AnswersFileBytes)).ToList();
            string keyPath = parsed.GetValue(key) ?? ExportKey.DefaultPath(parsed.GetRequiredValue(folder));
            var blind = Unlock(parsed.GetRequiredValue(folder), keyPath);
            if (blind.Settings.Playback is null && new Option[] { cableDelay, shift, shiftMs, columns }.FirstOrDefault(IsGiven) is { } forLog)
            {
                throw new InputException($"{forLog.Name} is for the log of a playback, and this is an export. Leave it out.");
            }

            var logOptions = new LogOptions
            {
                CableDelayUs = parsed.GetValue(cableDelay) ?? 0,
                ShiftFrames = parsed.GetValue(shift) ?? 0,
                ShiftMs = parsed.GetValue(shiftMs) ?? 0,
                Columns = parsed.GetValue(columns) ?? [],
            };
            var given = ReadAnswers(blind, files, logOptions, terminal);
            using var reports = new RunFolder(output.Folder(parsed));
            var scoring = new Scoring(blind, given, (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount), terminal.WatchInterrupt())
            {
                WasSeedShown = ExportKey.WasScoredOnOthers(keyPath, given.Files),
            };
            if (scoring.Missing is [_, ..] missing)
            {
                terminal.Error.WriteLine(
                    $"warning: {Scoring.Describe(missing)} "
                    + "A blank row is a missing answer; where nothing was received, write none, false or dtx.");
            }

            var results = scoring.Results(parsed.GetValue(name) ?? Path.GetFileName(files[0].Name), parsed.GetValue(allowSkips), lab, rule);
            return publisher.Publish(results with { Settings = results.Settings with { Label = label.Read(parsed) } }, reports);

            bool IsGiven(Option option) => parsed.GetResult(option) is { Implicit: false };
        });
        return command;
    }

    private static IAnswers ReadAnswers(BlindTrials blind, List<TextFile> files, LogOptions options, Terminal terminal)
    {
        if (blind.Settings.Playback is null)
        {
            return files is [var only]
                ? new VendorAnswers(blind, only)
                : throw new InputException($"An export has one file of answers, and {files.Count} are given. Join them into one.");
        }

        var log = new LogAnswers(new Timeline(blind), files, options);
        if (log.HowRead is { } howRead)
        {
            terminal.Output.WriteLine(PlainText.Line($"How the log was read: {howRead}"));
        }

        var warnings = blind.Cases.Select(log.WhyIncomplete).Concat(log.Warnings.Select(reading => reading.Text));
        foreach (string warning in warnings.OfType<string>().Distinct())
        {
            terminal.Error.WriteLine(PlainText.Line($"warning: {warning}"));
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
