using System.CommandLine;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting;
using NbIotConformance.Receivers;

namespace NbIotConformance.Cli.Options;

/// <summary>--receiver and --timeout. The command adds --sample-rate itself, since for captures that means the file's rate.</summary>
internal sealed class ReceiverOptions
{
    private readonly Option<string?> receiver = new("--receiver")
    {
        Description = $"A built-in name (see `list --receivers`), exec:COMMAND or dotnet:ASSEMBLY[#TYPE] [default: {ReceiverCatalog.DefaultName}]",
        HelpName = "R",
    };

    private readonly Option<double?> timeout = Timeout();

    public ReceiverOptions(Command command, string? help = null)
    {
        receiver.Description = help ?? receiver.Description;
        command.Add(receiver);
        command.Add(timeout);
    }

    public static Option<double?> Timeout() =>
        NumberOptions.Real("--timeout", "SECONDS", "How long a receiver may take over one reply [default: 30]", 0.001, 86_400);

    public static Option<long?> SampleRate() => NumberOptions.Whole(
        "--sample-rate", "HZ", "The rate for a built-in receiver: 240000 times a power of two [default: 240000]",
        SampleRates.LowestHz, SampleRates.HighestHz);

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(receiver) is not null;

    /// <param name="parsed">The command line.</param>
    /// <param name="sampleRateHz">The rate for a built-in receiver, if the user chose one.</param>
    /// <param name="logFolder">Where an outside program's standard error goes; null sends it to this process's.</param>
    public ReceiverSource Open(ParseResult parsed, long? sampleRateHz = null, string? logFolder = null) => ReceiverSpecs.Open(
        parsed.GetValue(receiver) ?? ReceiverCatalog.DefaultName,
        new HostingOptions(
            (int?)sampleRateHz, parsed.GetValue(timeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : ReceiverSource.DefaultTimeout, logFolder));
}
