using System.CommandLine;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Cli.Options;

/// <summary>The form of an export's samples: as a receiver's greeting declares it, or as keys for one that cannot be attached.</summary>
internal sealed class FrontEndOptions
{
    private readonly Option<string?> keys = new("--front-end")
    {
        Description = "The samples' form, as in sampleType=sc16,noiseDbfs=-30,carrierOffsetHz=360000,leadInMs=8. --receiver takes it from a greeting",
        HelpName = "KEYS",
    };

    private readonly ReceiverOptions receiver;

    public FrontEndOptions(Command command)
    {
        command.Add(keys);
        receiver = new ReceiverOptions(command, "Writes the samples at the rate and in the form that this receiver declares");
    }

    /// <param name="parsed">The command line.</param>
    /// <param name="sampleRateHz">What --sample-rate gave.</param>
    public (int SampleRateHz, ReceiverFrontEnd? FrontEnd) Read(ParseResult parsed, long? sampleRateHz)
    {
        if (!receiver.IsGiven(parsed))
        {
            int rateHz = (int)(sampleRateHz ?? SampleRates.LowestHz);
            return (rateHz, AsBursts(FrontEndKeys.Read(parsed.GetValue(keys) is { } text ? FrontEndKeys.Split(text) : [], rateHz, keys.Name)));
        }

        if (parsed.GetValue(keys) is not null)
        {
            throw new InputException("--front-end and --receiver both give the form of the samples. Leave one of them out.");
        }

        using var pool = new TrialPool(receiver.Open(parsed, sampleRateHz), seed: 0, jobs: 1, CancellationToken.None);
        var info = pool.Greet();
        return (info.SampleRateHz, AsBursts(info.FrontEnd));
    }

    // An export has a file for each trial. `play` makes a timeline.
    private static ReceiverFrontEnd? AsBursts(ReceiverFrontEnd? frontEnd) => frontEnd is null ? null : frontEnd with { Stream = false, Cell = null };
}
