using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Cli.Commands;

internal sealed class ServeCommand : ToolCommand
{
    public override IReadOnlyList<string> Examples { get; } = ["nbiot run --receiver 'exec:nbiot serve --receiver dotnet:bin/MyReceiver.dll'"];

    public override Command Build(Terminal terminal)
    {
        var spec = new Option<string?>("--receiver")
        {
            Description = $"A built-in name or dotnet:ASSEMBLY[#TYPE] [default: {ReceiverCatalog.DefaultName}]",
            HelpName = "R",
        };
        var sampleRate = ReceiverOptions.SampleRate();
        var command = new Command("serve", "Runs a receiver behind the exec: protocol, in a process of its own") { spec, sampleRate };
        command.SetAction(parsed =>
        {
            // What a plug-in prints must not get among the replies.
            Console.SetOut(Console.Error);
            var options = new HostingOptions((int?)parsed.GetValue(sampleRate), ReceiverSource.DefaultTimeout);
            using var receiver = new ReceiverConnection(ReceiverSpecs.Open(parsed.GetValue(spec) ?? ReceiverCatalog.DefaultName, options));
            using Stream input = new BufferedStream(Console.OpenStandardInput()), output = Console.OpenStandardOutput();
            new ProtocolServer(receiver, input, output).Serve();
            return ExitCodes.Passed;
        });
        return command;
    }
}
