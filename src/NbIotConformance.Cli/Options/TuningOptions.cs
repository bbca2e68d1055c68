using System.CommandLine;
using NbIotConformance.Captures.Metadata;

namespace NbIotConformance.Cli.Options;

/// <summary>The options that correct what a capture says of itself. They serve `run` on annotated recordings too.</summary>
internal sealed class TuningOptions
{
    private readonly Option<double?> carrierOffset = NumberOptions.Real(
        "--carrier-offset-hz", "HZ", "Where the NB-IoT carrier's centre lies in the capture [default: 0]", -CaptureLimits.HighestRateHz,
        CaptureLimits.HighestRateHz);

    private readonly Option<bool> mirrored =
        new("--mirrored") { Description = "Undoes a mirrored spectrum (I and Q swapped) before the carrier offset applies" };

    private readonly Option<double?> forcedRate = NumberOptions.Real(
        "--force-sample-rate", "HZ", "The true rate of a capture that states a wrong one", CaptureLimits.LowestRateHz, CaptureLimits.HighestRateHz);

    private readonly Option<string?> forcedFormat =
        new("--force-format") { Description = "The true sample type of a capture that states a wrong one", HelpName = "F" };

    private readonly Option<string?> member = new("--member")
    {
        Description = "The recording of an archive, the MATLAB or NumPy variable or the VITA 49 stream to read where there are several",
        HelpName = "NAME",
    };

    public TuningOptions(Command command) => Array.ForEach<Option>([carrierOffset, mirrored, forcedRate, forcedFormat, member], command.Add);

    public CaptureOptions Read(ParseResult parsed) => new()
    {
        CarrierOffsetHz = parsed.GetValue(carrierOffset),
        Mirrored = parsed.GetValue(mirrored),
        ForcedSampleRateHz = parsed.GetValue(forcedRate),
        ForcedFormat = parsed.GetValue(forcedFormat),
        Member = parsed.GetValue(member),
    };
}
