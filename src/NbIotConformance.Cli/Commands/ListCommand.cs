using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Runs;
using NbIotConformance.Harness.Signals;
using NbIotConformance.Phy;
using NbIotConformance.Receivers;
using NbIotConformance.Reports;

namespace NbIotConformance.Cli.Commands;

internal sealed class ListCommand : ToolCommand
{
    public override int Rank => 20;

    public override IReadOnlyList<string> Examples { get; } = ["nbiot list '36.141/npusch*'", "nbiot list my-cases.yaml --json", "nbiot list --receivers"];

    public override Command Build(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Prints a JSON array, with every default resolved" };
        var receivers = new Option<bool>("--receivers") { Description = "Shows the built-in receivers and their settings in place of cases" };
        var command = new Command("list", "Shows cases, or the built-in receivers") { json, receivers };
        var cases = new CaseOptions(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(receivers))
            {
                ListReceivers(terminal.Output, parsed.GetValue(json));
            }
            else
            {
                ListCases(cases.Select(parsed).Cases, terminal.Output, parsed.GetValue(json));
            }

            return ExitCodes.Passed;
        });
        return command;
    }

    private static void ListCases(IReadOnlyList<TestCase> cases, TextWriter output, bool asJson)
    {
        if (asJson)
        {
            JsonOutput.WriteArray(output, cases, (writer, testCase) => testCase.Definition.WriteTo(writer));
            return;
        }

        var table = new TextTable("Case", ">SNR, dB", "Conditions", "Source");
        foreach (var testCase in cases)
        {
            string snr = testCase.Plan.SnrDb is { } snrDb ? NumberText.Snr(snrDb) : "";
            table.Add(testCase.Id, snr, testCase.Plan.Conditions + (testCase.Optional ? "; optional" : ""), testCase.Source);
        }

        table.Write(output);
    }

    private static void ListReceivers(TextWriter output, bool asJson)
    {
        static string Allowed(ReceiverSetting setting) =>
            setting.Choices.Count > 0 ? Wording.Or(setting.Choices) : $"{Numbers.Show(setting.Lowest)} to {Numbers.Show(setting.Highest)}";

        if (asJson)
        {
            JsonOutput.Write(output, BuiltInReceivers.Families.Select(family => new
            {
                name = family.Name,
                summary = family.Summary,
                channels = family.Channels.Select(SignalNames.Of),
                settings = family.Settings.Select(setting => new { name = setting.Name, @default = setting.Default, allowed = Allowed(setting), summary = setting.Summary }),
            }));
            return;
        }

        foreach (var family in BuiltInReceivers.Families)
        {
            output.WriteLine($"{family.Name} ({string.Join(", ", family.Channels.Select(SignalNames.Of))})");
            output.WriteLine($"    {family.Summary}");
            foreach (var setting in family.Settings)
            {
                output.WriteLine($"    {setting.Name}={setting.Default} ({Allowed(setting)}): {setting.Summary}");
            }
        }

        output.WriteLine();
        output.WriteLine("Give settings as --receiver NAME:KEY=VALUE,KEY=VALUE.");
    }
}
