using System.CommandLine;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Measurements.Uplink;

namespace NbIotConformance.Cli.Commands;

internal sealed class AnalyseCommand : ToolCommand
{
    private const string UsualFolder = "reports/analysis";
    private const string PageName = "analysis.html", ReceiverName = "receiver.yaml", TransmitterName = "transmitter.yaml";

    // The share of the work that comes before the bursts are measured.
    private const double AnalysingShare = 0.75;

    private readonly Option<bool> json = new("--json") { Description = "Prints one JSON object" };

    private readonly Option<string?> output = new("--out")
    {
        Description = $"The folder for {PageName}, {ReceiverName} and {TransmitterName} [default: {UsualFolder}]",
        HelpName = "DIR",
    };

    private readonly Option<double?> power = NumberOptions.Real(
        "--output-power-dbm", "DBM", "The device's output power in the strongest burst, which the emission mask needs",
        DeviceLimits.Standard.LowestPowerDbm, DeviceTransmitterKind.HighestPowerDbm);

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot analyse modem.sigmf-meta --out modem",
        "nbiot analyse rx0.cu8 --sample-rate 2048000 --output-power-dbm 23 --json",
    ];

    public override Command Build(Terminal terminal)
    {
        var command =
            new Command("analyse", "Recovers the bursts of your own device's uplink recording, and writes cases for them") { json, output, power };
        command.Aliases.Add("analyze");
        var captures = new CaptureFileOptions(command, "The first sample to look at [default: 0]");
        command.SetAction(parsed => Run(parsed, captures, terminal));
        return command;
    }

    private int Run(ParseResult parsed, CaptureFileOptions captures, Terminal terminal)
    {
        string folder = parsed.GetValue(output) ?? UsualFolder;
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new InputException($"--out is {Quoting.Quote(folder)}. Use the name of a folder.");
        }

        using var capture = captures.Open(parsed);
        var (start, end) = captures.Part(parsed, capture);
        BlindAnalysis.Check(capture);
        var view = ShareProgress.Show(terminal, "Analysing", progress =>
        {
            var survey = Task.Run(() => new CaptureSurvey(capture, start ?? 0, end - (start ?? 0)));
            var analysis = new BlindAnalysis(capture, start ?? 0, end, share => progress(AnalysingShare * share));
            return new AnalysisView(
                capture, survey.GetAwaiter().GetResult(), analysis, parsed.GetValue(power), share => progress(double.Lerp(AnalysingShare, 1, share)));
        });
        var written =
            Write(folder, view, new AnalysisCases(capture, captures.Paths(parsed), captures.Options(parsed), folder), parsed.GetValue(power));
        if (parsed.GetValue(json))
        {
            JsonOutput.Write(terminal.Output, AnalysisOutput.ToJson(view));
        }
        else
        {
            AnalysisOutput.WriteText(view, terminal.Output);
        }

        (parsed.GetValue(json) ? terminal.Error : terminal.Output).WriteLine($"Wrote to {PlainText.Line(folder)}: {string.Join(", ", written)}");
        return 0;
    }

    private static string[] Write(string folder, AnalysisView view, AnalysisCases cases, double? powerDbm)
    {
        OutputFile.WriteText(Path.Combine(folder, PageName), view.ToHtml());
        var (receiver, transmitter) = (Path.Combine(folder, ReceiverName), Path.Combine(folder, TransmitterName));
        if (view.Bursts.Count == 0)
        {
            // Those of an earlier analysis would be taken for this capture's.
            Array.ForEach([receiver, transmitter], OutputFile.Delete);
            return [PageName];
        }

        OutputFile.WriteText(receiver, cases.Receiver(view.Analysis.Bursts));
        OutputFile.WriteText(transmitter, cases.Transmitter([.. view.Bursts.Select(each => (each.Burst, each.Summary.Power))], powerDbm));
        return [PageName, ReceiverName, TransmitterName];
    }
}
