using System.CommandLine;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cli.Commands;

internal sealed class DecodeCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot decode modem.sigmf-meta --signal grant.yaml --carrier-offset-hz -25779.5",
        "nbiot decode rx0.cu8 --sample-rate 2048000 --signal preamble.yaml --start-sample 97000 --receiver 'exec:./my-receiver'",
    ];

    public override Command Build(Terminal terminal)
    {
        var signalFile = new Option<string>("--signal") { Description = "A YAML or JSON file of signal keys", HelpName = "SIGNAL", Required = true };
        var command = new Command("decode", "Sends one burst of a capture to a receiver and prints the reply as JSON") { signalFile };
        var captures = new CaptureFileOptions(command, "The burst's nominal start, in the capture's own samples [default: search for it]");
        var receiver = new ReceiverOptions(command);
        command.SetAction(parsed =>
        {
            var signal = SignalReader.ReadFile(parsed.GetValue(signalFile)!);
            var source = receiver.Open(parsed);
            using var capture = captures.Open(parsed);
            Print(capture.Contents.Warnings, "warning");

            var (start, end) = captures.Part(parsed, capture);
            var decoding = new CaptureDecoding(capture, signal, start, end);
            Print(capture.Warnings.Except(capture.Contents.Warnings), "warning");
            terminal.Output.WriteLine(decoding.Ask(source).ToJsonString());
            Print(decoding.Remarks(), "note");
            return 0;
        });
        return command;

        void Print(IEnumerable<string> lines, string kind)
        {
            foreach (string line in lines)
            {
                terminal.Error.WriteLine($"{kind}: {PlainText.Line(line)}");
            }
        }
    }
}
