using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Vectors.Golden;

namespace NbIotConformance.Cli.Commands;

internal sealed class GoldenCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot golden check",
        "nbiot golden check --receiver exec:./my-receiver",
        "nbiot golden copy --out vectors",
        "nbiot golden check --files my-transmitter-output",
    ];

    public override Command Build(Terminal terminal) =>
        new("golden", "Checks a transmitter or a receiver against stored vectors") { Check(terminal), Copy(terminal), Update(terminal) };

    private static Command Check(Terminal terminal)
    {
        var folder = new Option<string?>("--golden")
        {
            Description = "The golden vectors [default: ./golden if it is there, else the tool's own]",
            HelpName = "DIR",
        };
        var files = new Option<string?>("--files")
        {
            Description = "Checks another transmitter's output, in files named as the golden ones",
            HelpName = "DIR",
        };
        var tolerance = NumberOptions.Real(
            "--tolerance", "X", "The largest error of a complex value in --files, at unit power [default: 0.001]", 0, 1);
        var allowSkips = new Option<bool>("--allow-skips") { Description = "Inputs that the receiver declines do not change the exit code" };
        var sampleRate = ReceiverOptions.SampleRate();
        var command = new Command("check", "Checks the transmitter, and with --receiver a receiver; names the first stage and value that differ")
        {
            folder, files, tolerance, allowSkips, sampleRate,
        };
        var receiver = new ReceiverOptions(command);
        command.SetAction(parsed =>
        {
            if ((parsed.GetValue(tolerance) is not null && parsed.GetValue(files) is null)
                || (parsed.GetValue(sampleRate) is not null && !receiver.IsGiven(parsed)))
            {
                throw new InputException("--tolerance applies to --files, and --sample-rate to --receiver. Give that option too.");
            }

            var source = receiver.IsGiven(parsed) ? receiver.Open(parsed, parsed.GetValue(sampleRate)) : null;
            bool isHere = File.Exists(Path.Combine(GoldenSet.DefaultFolder, GoldenSet.ManifestName));
            var golden = new GoldenSet(parsed.GetValue(folder) ?? (isHere ? GoldenSet.DefaultFolder : null));
            var check = new GoldenCheck(golden);
            var parts = new Dictionary<string, List<Finding>>
            {
                ["transmitter"] = [.. check.Transmitter()],
                ["manifest"] = [.. check.DamagedFiles()],
            };
            parts["your files"] = parsed.GetValue(files) is { } theirs ? check.Files(theirs, parsed.GetValue(tolerance)) : [];
            parts["receiver"] = source is null ? [] : check.Receiver(source, terminal.WatchInterrupt());
            return Print(parts, golden, parsed.GetValue(allowSkips), terminal.Output);
        });
        return command;
    }

    private static int Print(Dictionary<string, List<Finding>> parts, GoldenSet golden, bool allowSkips, TextWriter output)
    {
        var table = new TextTable("Checked", "Vector", "Verdict", "Detail");
        foreach (var (part, findings) in parts)
        {
            findings.ForEach(finding => table.Add(part, finding.Name, RunSummary.Word(finding.Verdict), PlainText.Shortened(finding.Detail, 500)));
        }

        var counts = parts.Values.SelectMany(findings => findings).CountBy(finding => finding.Verdict).OrderBy(pair => pair.Key).ToDictionary();
        bool noneAnswered = parts["receiver"] is [_, ..] asked && asked.All(finding => finding.Verdict == Verdict.Skipped);
        var (verdict, exitCode) = counts.ContainsKey(Verdict.Error) ? (Verdict.Error, ExitCodes.ReceiverBroke)
            : counts.ContainsKey(Verdict.Fail) ? (Verdict.Fail, ExitCodes.Failed)
            : noneAnswered || (counts.ContainsKey(Verdict.Skipped) && !allowSkips) ? (Verdict.Inconclusive, ExitCodes.Inconclusive)
            : (Verdict.Pass, ExitCodes.Passed);
        table.Write(output);
        output.WriteLine();
        string counted = string.Join(", ", counts.Select(pair => $"{pair.Value} {RunSummary.Word(pair.Key).ToLowerInvariant()}"));
        output.WriteLine($"{RunSummary.Word(verdict)}: {counted}, against {PlainText.Line(golden.Description)}");
        return exitCode;
    }

    private static Command Copy(Terminal terminal)
    {
        var folder = new Option<string>("--out") { Description = "A new folder", HelpName = "DIR", Required = true };
        var command = new Command("copy", "Copies the tool's own golden vectors into a folder") { folder };
        command.SetAction(parsed =>
        {
            var files = GoldenSet.BuiltIn.ReadAll();
            NewFiles.Write(parsed.GetRequiredValue(folder), files);
            terminal.Output.WriteLine(PlainText.Line($"Copied {files.Count} files to {parsed.GetValue(folder)}."));
            return ExitCodes.Passed;
        });
        return command;
    }

    private static Command Update(Terminal terminal)
    {
        var folder = new Option<string?>("--golden")
        {
            Description = $"The folder to rewrite [default: {GoldenSet.DefaultFolder}]",
            HelpName = "DIR",
        };
        var command = new Command("update", "Rewrites the golden vectors from the transmitter, after an intended change") { folder };
        command.SetAction(parsed =>
        {
            string path = parsed.GetValue(folder) ?? GoldenSet.DefaultFolder;
            var changed = GoldenUpdate.Write(path);
            changed.ForEach(terminal.Output.WriteLine);
            terminal.Output.WriteLine($"{NumberText.Count(changed.Count, "file")} changed in {PlainText.Line(path)}.");
            return ExitCodes.Passed;
        });
        return command;
    }
}
