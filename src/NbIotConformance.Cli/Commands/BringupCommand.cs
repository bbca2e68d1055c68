using System.CommandLine;
using NbIotConformance.Bringup;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Cli.Commands;

internal sealed class BringupCommand : ToolCommand
{
    private const string DefaultFolder = "reports/bringup";

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot bringup --receiver 'exec:./my-receiver'",
        "nbiot bringup --receiver 'exec:./my-receiver' --from 36.104/npusch1/a16-5-r2-etu1 --set signal.cellId=66",
        "nbiot bringup --receiver dotnet:MyReceiver.dll --declare station.yaml --json --out findings",
    ];

    /// <summary>What a run prints if its receiver failed a check or broke. A mere loss against a baseline is nothing that a bring-up finds.</summary>
    public static string? HintAfter(RunResults results)
    {
        var broken = results.Cases.FirstOrDefault(result => result.AsksReceiver
            && (result.Verdict == Verdict.Error || result.Checks.Any(check => check.Verdict == Verdict.Fail)));
        if (broken is null)
        {
            return null;
        }

        // A pattern would be refused where it takes in none of the cases.
        var keys = (results.Settings?.Set ?? []).Where(text => KeyOverride.Covers(text, broken.Id)).Select(text => $" --set {ShellText.Word(text)}");
        string from = ShellText.Word(broken.CaseFile is { } file ? (file.StartsWith('-') ? "./" + file : file) : broken.Id);
        return PlainText.Line(
            $"To find what first breaks the receiver: nbiot bringup {OptionsFor(results.Receiver)} --from {from}{string.Concat(keys)}");
    }

    public override Command Build(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Prints the findings as JSON, with the keys at fault as brokenBy" };
        var folder = new Option<string?>("--out")
        {
            Description = $"The folder for the smallest failing bursts [default: {DefaultFolder}]",
            HelpName = "DIR",
        };
        var from = new Option<string[]>("--from")
        {
            Description = "Starts from the signal of these cases, and finds out why the first of them fails",
            HelpName = "CASES",
            AllowMultipleArgumentsPerToken = true,
        };
        var set = new Option<string[]>("--set")
        {
            Description = "Changes a key of the first burst, or of the cases of --from, such as signal.cellId=66; may be repeated",
            HelpName = "KEY=VALUE",
        };
        var declare = new DeclareOption { Description = "A YAML file of what the receiver supports; nothing else is sent" };
        var (seed, sampleRate) = (TrialOptions.Seed(), ReceiverOptions.SampleRate());
        var command = new Command("bringup", "Finds what first breaks a receiver, by changing one thing at a time; exits 1 if anything does");
        var receiver = new ReceiverOptions(command);
        Array.ForEach<Option>([from, set, declare, json, folder, seed, sampleRate], command.Add);
        command.SetAction(parsed =>
        {
            string root = parsed.GetValue(folder) ?? DefaultFolder;
            if (string.IsNullOrWhiteSpace(root) || File.Exists(root))
            {
                throw new InputException($"--out is {Quoting.Quote(root)}. Name a folder.");
            }

            var source = receiver.Open(parsed, parsed.GetValue(sampleRate));
            var interrupt = terminal.WatchInterrupt();
            var status = new StatusLine(terminal);
            var options = new BringupOptions
            {
                From = parsed.GetValue(from) is [_, ..] cases ? new CaseSelection(Product.Catalog, cases) : null,
                Set = parsed.GetValue(set) ?? [],
                Declaration = declare.Read(parsed),
                Working = status.Show,
            };
            var result = BringupRun.Execute(Product.Catalog, source, parsed.GetValue(seed) ?? TrialOptions.DefaultSeed, options, interrupt);
            var files = result.Breakages.Select(breakage => BreakageFiles.Write(root, breakage, result, source, interrupt)).ToList();
            var tested = new ReceiverDescription(source.Spec, result.Receiver.Name, result.Receiver.Version, result.Receiver.SampleRateHz);
            string timeout = source.Timeout == ReceiverSource.DefaultTimeout ? "" : $" --timeout {Numbers.Show(source.Timeout.TotalSeconds)}";
            var output = new BringupOutput(result, files, OptionsFor(tested) + timeout);
            status.Clear();
            if (parsed.GetValue(json))
            {
                JsonOutput.Write(terminal.Output, output.ToJson());
            }
            else
            {
                output.Print(terminal.Output);
            }

            return result.Verdict switch { Verdict.Pass => ExitCodes.Passed, Verdict.Fail => ExitCodes.Failed, _ => ExitCodes.Inconclusive };
        });
        return command;
    }

    private static string OptionsFor(ReceiverDescription receiver) =>
        $"--receiver {ShellText.Word(ShellText.ReceiverSpec(receiver.Spec))}"
        + (ReceiverCatalog.IsBuiltIn(receiver.Spec, receiver.SelfName()) && SampleRates.All.Skip(1).Contains(receiver.SampleRateHz)
            ? $" --sample-rate {Numbers.Show(receiver.SampleRateHz)}"
            : "");
}
