using System.CommandLine;
using NbIotConformance.Bringup;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Cli.Commands;

internal sealed class BringupCommand : ToolCommand
{
    private const string DefaultFolder = "reports/bringup";

    public override IReadOnlyList<string> Examples { get; } =
        ["nbiot bringup --receiver 'exec:./my-receiver'", "nbiot bringup --receiver dotnet:MyReceiver.dll --json --out findings"];

    /// <summary>What a run prints if its receiver failed a check or broke. A mere loss against a baseline is nothing that a bring-up finds.</summary>
    public static string? HintAfter(RunResults results)
    {
        bool isBroken = results.Cases.Any(result => result.AsksReceiver
            && (result.Verdict == Verdict.Error || result.Checks.Any(check => check.Verdict == Verdict.Fail)));
        return isBroken ? PlainText.Line($"To find what first breaks the receiver: nbiot bringup {OptionsFor(results.Receiver)}") : null;
    }

    public override Command Build(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Prints the findings as JSON, with the keys at fault as brokenBy" };
        var folder = new Option<string?>("--out")
        {
            Description = $"The folder for the smallest failing bursts [default: {DefaultFolder}]",
            HelpName = "DIR",
        };
        var (seed, sampleRate) = (TrialOptions.Seed(), ReceiverOptions.SampleRate());
        var command = new Command("bringup", "Finds what first breaks a receiver, by changing one thing at a time; exits 1 if anything does");
        var receiver = new ReceiverOptions(command);
        Array.ForEach<Option>([json, folder, seed, sampleRate], command.Add);
        command.SetAction(parsed =>
        {
            string root = parsed.GetValue(folder) ?? DefaultFolder;
            if (string.IsNullOrWhiteSpace(root) || File.Exists(root))
            {
                throw new InputException($"--out is {Quoting.Quote(root)}. Name a folder.");
            }

            var source = receiver.Open(parsed, parsed.GetValue(sampleRate));
            var interrupt = terminal.WatchInterrupt();
            var result = BringupRun.Execute(Product.Catalog, source, parsed.GetValue(seed) ?? TrialOptions.DefaultSeed, interrupt);
            var files = result.Breakages.Select(breakage => BreakageFiles.Write(root, breakage, result, source, interrupt)).ToList();
            var tested = new ReceiverDescription(source.Spec, result.Receiver.Name, result.Receiver.Version, result.Receiver.SampleRateHz);
            var output = new BringupOutput(result, files, OptionsFor(tested));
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
