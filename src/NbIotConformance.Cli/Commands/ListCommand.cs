using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Results;
using NbIotConformance.Papers;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Cli.Commands;

internal sealed class ListCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
        ["nbiot list '36.141/npusch*'", "nbiot list my-cases.yaml --json", "nbiot list --receivers", "nbiot list --methods"];

    public override Command Build(Terminal terminal)
    {
        var json = new Option<bool>("--json") { Description = "Prints a JSON array, with every default resolved" };
        var receivers = new Option<bool>("--receivers") { Description = "Shows the built-in receivers and their settings in place of cases" };
        var methods = new Option<bool>("--methods") { Description = "Shows what a method-comparison case can compare in place of cases" };
        var declare = new DeclareOption();
        var command = new Command("list", "Shows cases, the built-in receivers, or the papers' methods") { json, receivers, methods, declare };
        var cases = new CaseOptions(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(receivers) && parsed.GetValue(methods))
            {
                throw new InputException("--receivers and --methods are two different lists. Give one of them.");
            }

            if (parsed.GetValue(methods))
            {
                ListMethods(terminal.Output, parsed.GetValue(json));
            }
            else if (parsed.GetValue(receivers))
            {
                ListReceivers(terminal.Output, parsed.GetValue(json));
            }
            else
            {
                var (selection, declaration) = (cases.Select(parsed), declare.Read(parsed));
                ListCases(selection.Cases, declaration, terminal.Output, parsed.GetValue(json));
                DeclareOption.WarnOfGaps(selection, declaration, terminal.Error);
            }

            return ExitCodes.Passed;
        });
        return command;
    }

    private static void ListCases(IReadOnlyList<TestCase> cases, Declaration? declaration, TextWriter output, bool asJson)
    {
        if (asJson)
        {
            JsonOutput.WriteArray(output, cases, (writer, testCase) => WriteCase(writer, testCase, declaration));
            return;
        }

        var table = new TextTable("Case", ">SNR, dB", "Conditions", "Source", "Declaration");
        foreach (var testCase in cases)
        {
            string snr = testCase.Plan.SnrDb is { } snrDb ? NumberText.Snr(snrDb) : "";
            string conditions = testCase.Plan.Conditions + (Applicability.IsOptional(testCase, declaration) ? "; optional" : "");
            table.Add(testCase.Id, snr, conditions, testCase.Source, Applicability.Exemption(testCase, declaration) ?? "");
        }

        table.Write(output);
    }

    private static void WriteCase(Utf8JsonWriter writer, TestCase testCase, Declaration? declaration)
    {
        if (declaration is null)
        {
            testCase.Definition.WriteTo(writer);
            return;
        }

        var keys = JsonObject.Create(testCase.Definition)!;
        keys["optional"] = Applicability.IsOptional(testCase, declaration);
        keys["applicable"] = Applicability.Applies(testCase, declaration);
        if (Applicability.Exemption(testCase, declaration) is { } reason)
        {
            keys["reason"] = reason;
        }

        keys.WriteTo(writer);
    }

    private static void ListReceivers(TextWriter output, bool asJson)
    {
        if (asJson)
        {
            JsonOutput.Write(output, ReceiverCatalog.Families.Select(family => new
            {
                name = family.Name,
                summary = family.Summary,
                channels = family.Channels.Select(channel => channel.Name),
                settings = family.Settings.Select(AsJson),
            }));
            return;
        }

        foreach (var family in ReceiverCatalog.Families)
        {
            output.WriteLine($"{family.Name} ({string.Join(", ", family.Channels.Select(channel => channel.Name))})");
            output.WriteLine($"    {family.Summary}");
            WriteSettings(output, "    ", family.Settings);
        }

        output.WriteLine();
        output.WriteLine("Give settings as --receiver NAME:KEY=VALUE,KEY=VALUE. For the papers' downlink methods, see --methods.");
    }

    private static void ListMethods(TextWriter output, bool asJson)
    {
        if (asJson)
        {
            JsonOutput.Write(output, PaperCases.Experiments.Select(experiment => new
            {
                name = experiment.Name,
                summary = experiment.Summary,
                sweeps = experiment.Axes.Select(axis => axis.Name),
                metrics = experiment.Metrics.Select(metric => metric.Name),
                methods = experiment.Methods
                    .Select(family => new { name = family.Name, summary = family.Summary, settings = family.Settings.Select(AsJson) }),
            }));
            return;
        }

        foreach (var experiment in PaperCases.Experiments)
        {
            output.WriteLine($"{experiment.Name}: {experiment.Summary}");
            output.WriteLine($"    Sweeps {Wording.Or(experiment.Axes.Select(axis => axis.Name))}; "
                + $"measures {string.Join(", ", experiment.Metrics.Select(metric => metric.Name))}");
            foreach (var family in experiment.Methods)
            {
                output.WriteLine($"    {family.Name}: {family.Summary}");
                WriteSettings(output, "        ", family.Settings);
            }

            output.WriteLine();
        }

        output.WriteLine("In a case of kind method-comparison, give experiment: NAME and methods: [{method: NAME, KEY: VALUE}].");
    }

    private static object AsJson(ReceiverSetting setting) =>
        new { name = setting.Name, @default = setting.Default, allowed = setting.Allowed, summary = setting.Summary };

    private static void WriteSettings(TextWriter output, string indent, IEnumerable<ReceiverSetting> settings)
    {
        foreach (var setting in settings)
        {
            output.WriteLine($"{indent}{setting.Name}={setting.Default} ({setting.Allowed}): {setting.Summary}");
        }
    }
}
