using System.CommandLine;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Replaying;

namespace NbIotConformance.Cli.Commands;

internal sealed class ReplayTrialCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot replay 36.104/nprach/fdd-f0-r8-epa1 --check detection --trial 17 --seed 1 --out trial.sigmf-meta",
        "nbiot replay 36.104/npusch1/a16-5-r2-etu1 --trial 3 --receiver 'exec:./my-receiver' --stages stages",
    ];

    public override Command Build(Terminal terminal)
    {
        var id = new Option<string?>("--case") { Description = "The case's id, where CASES holds several", HelpName = "ID" };
        var check = new Option<string?>("--check") { Description = "The check whose trial it is [default: the case's first]", HelpName = "NAME" };
        var trial = NumberOptions.Whole("--trial", "N", "The trial's number, as a report gives it", 0, long.MaxValue / 2);
        trial.Required = true;
        var file = new Option<string?>("--out") { Description = "Saves the samples as SigMF, annotated with what was sent", HelpName = "FILE" };
        var stages = new Option<string?>("--stages")
        {
            Description = "Also writes the trial without noise, its true channel and each stage of its transmitter, for NumPy and MATLAB",
            HelpName = "DIR",
        };
        var (seed, snr, sampleRate) = (TrialOptions.Seed(), TrialOptions.Snr(), ReceiverOptions.SampleRate());
        var command = new Command("replay", "Runs one trial again and prints what was sent beside the replies; exits 1 if it fails")
        {
            id, check, trial, file, stages, seed, snr, sampleRate,
        };
        var receiver = new ReceiverOptions(command);
        var cases = new CaseOptions(command);
        command.SetAction(parsed =>
        {
            var testCase = Pick(cases.Select(parsed).Cases, parsed.GetValue(id));
            var series = testCase.SeriesOf(parsed.GetValue(check), "--check");
            long number = parsed.GetValue(trial)!.Value, fromSeed = parsed.GetValue(seed) ?? TrialOptions.DefaultSeed;
            string? folder = StagesFolder(parsed.GetValue(stages), testCase, series);
            var source = receiver.Open(parsed, parsed.GetValue(sampleRate));
            var replay = TrialReplay.Run(
                testCase, series, number, fromSeed, parsed.GetValue(snr), source, terminal.WatchInterrupt(), withStages: folder is not null);
            string description = FormattableString.Invariant($"Trial {number} of {series.Name} in {testCase.Id}, seed {fromSeed}");
            Print(replay, description, parsed.GetValue(file) is { } path ? ReplayRecording.Save(replay, description, path) : null, terminal);
            if (folder is not null)
            {
                string index = StageFiles.Write(replay, folder)[0];
                terminal.Error.WriteLine(
                    $"Stages of {NumberText.Count(replay.Requests.Count, "transmission")} in {PlainText.Line(folder)}: see {index}");
            }

            return replay.Fault is ReceiverException ? ExitCodes.ReceiverBroke
                : replay.Fault is not null ? ExitCodes.Inconclusive
                : replay.Failed ? ExitCodes.Failed
                : ExitCodes.Passed;
        });
        return command;
    }

    private static string? StagesFolder(string? given, TestCase testCase, TrialSeries series) =>
        given is null ? null
        : string.IsNullOrWhiteSpace(given) || File.Exists(given) ? throw new InputException($"--stages is {Quoting.Quote(given)}. Name a folder.")
        : series.Source is null ? throw new InputException(
            $"Case {Quoting.Quote(testCase.Id)} sends no trial through a channel to the receiver, so it has no stages. Leave out --stages.")
        : given;

    private static TestCase Pick(IReadOnlyList<TestCase> cases, string? id) =>
        id is null && cases.Count == 1 ? cases[0] : cases.FirstOrDefault(testCase => testCase.Id == id) ?? throw new InputException(id is null
            ? $"CASES holds {cases.Count} cases. Name one, or pick it with --case."
            : $"--case is {Quoting.Quote(id)}, which is not among CASES.{Wording.DidYouMean(id, cases.Select(testCase => testCase.Id))}");

    private static void Print(TrialReplay replay, string description, string? saved, Terminal terminal)
    {
        JsonOutput.Write(terminal.Output, new JsonObject
        {
            ["trial"] = description,
            ["failed"] = replay.Failed || replay.Fault is ReceiverException,
            ["truth"] = replay.Truth,
            ["replies"] = new JsonArray([.. replay.Requests.Select(request => request.Reply)]),
            ["sent"] = new JsonArray([.. replay.Requests.Select(request => request.Keys.DeepClone())]),
            ["saved"] = saved,
        });
        if (replay.Fault is { } fault)
        {
            terminal.Error.WriteLine($"{(fault is DeclinedException ? "declined" : "error")}: {PlainText.Line(fault.Message)}");
        }
    }
}
