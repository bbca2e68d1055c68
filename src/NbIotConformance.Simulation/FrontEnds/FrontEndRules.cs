using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Simulation.FrontEnds;

/// <summary>Which front ends the harness can serve without changing the SNR, and which cases each of them can carry.</summary>
public static class FrontEndRules
{
    public const int LowestRateHz = NbIotCarrier.WidthHz, HighestRateHz = 4 * SampleRates.HighestHz;

    // At the highest level, full scale is 5.6 standard deviations of I or Q. At the lowest, rounding adds 0.02 dB to the noise.
    private const double HighestIntegerNoiseDbfs = -12, LowestIntegerNoiseDbfs = -75;
    private const double WidestFloatNoiseDbfs = 120;
    private const int LongestMs = 1000;

    /// <summary>One sentence on what cannot be served, or null.</summary>
    public static string? Problem(int sampleRateHz, ReceiverFrontEnd? frontEnd)
    {
        double roomHz = (sampleRateHz - NbIotCarrier.WidthHz) / 2.0;
        return frontEnd switch
        {
            _ when sampleRateHz is < LowestRateHz or > HighestRateHz =>
                $"the sample rate is {sampleRateHz} Hz; it must be a whole number from {LowestRateHz} to {HighestRateHz}.",
            null => null,
            _ when !Enum.IsDefined(frontEnd.SampleType) => $"sampleType is {frontEnd.SampleType}; it must be cf32 or sc16.",
            _ when !(Math.Abs(frontEnd.CarrierOffsetHz) <= roomHz) =>
                $"a carrier at {Numbers.Show(frontEnd.CarrierOffsetHz)} Hz does not fit a rate of {sampleRateHz} Hz, "
                + $"so raise the rate or keep carrierOffsetHz within {Numbers.Show(roomHz)} of 0.",
            { SampleType: SampleFormat.Sc16, NoiseDbfs: not (>= LowestIntegerNoiseDbfs and <= HighestIntegerNoiseDbfs) } =>
                $"at {Numbers.Show(frontEnd.NoiseDbfs)} dBFS {IntegerHarm(frontEnd.NoiseDbfs)}, "
                + $"so set noiseDbfs from {Numbers.Show(LowestIntegerNoiseDbfs)} to {Numbers.Show(HighestIntegerNoiseDbfs)}.",
            { NoiseDbfs: not (>= -WidestFloatNoiseDbfs and <= WidestFloatNoiseDbfs) } =>
                $"noiseDbfs is {Numbers.Show(frontEnd.NoiseDbfs)}; it must be from -{WidestFloatNoiseDbfs} to {WidestFloatNoiseDbfs}.",
            { LeadInMs: not (>= 0 and <= LongestMs) } => $"leadInMs is {Numbers.Show(frontEnd.LeadInMs)}; it must be from 0 to {LongestMs}.",
            { BlockMs: < 1 or > LongestMs } => $"blockMs is {frontEnd.BlockMs}; it must be from 1 to {LongestMs}.",
            { Cell: not null, Stream: false } => $"{CellKeys.Name} gives the cell of a stream, so set stream too, or leave it out.",
            _ => null,
        };
    }

    /// <summary>Why a scenario would not reach the receiver as its case describes it, or null.</summary>
    public static string? WhyNotCarried(Scenario scenario, int sampleRateHz, ReceiverFrontEnd? frontEnd)
    {
        double carrierHz = frontEnd?.CarrierOffsetHz ?? 0;
        if (scenario.Blocker is { } blocker && !(blocker.Fits(sampleRateHz) && blocker.Fits(sampleRateHz, carrierHz)))
        {
            return blocker.Fits(sampleRateHz)
                ? $"Beside this receiver's carrier the interferer lies at {Numbers.Show((blocker.OffsetHz + carrierHz) / 1e3)} kHz, "
                    + $"outside the band that {sampleRateHz} Hz samples."
                : blocker.WhyNotAt(sampleRateHz);
        }

        if (scenario.Recording is not null && sampleRateHz < SampleRates.LowestHz)
        {
            return $"A recorded burst needs a rate of {SampleRates.LowestHz} Hz or more, since resampling would weaken the carrier's outer tones.";
        }

        double noiseDbfs = (frontEnd?.NoiseDbfs ?? 0) + scenario.Impairments.GainDb;
        return frontEnd is { SampleType: SampleFormat.Sc16 } && noiseDbfs is < LowestIntegerNoiseDbfs or > HighestIntegerNoiseDbfs
            ? $"The case's gain puts the noise at {Numbers.Show(noiseDbfs)} dBFS, where {IntegerHarm(noiseDbfs)}."
            : null;
    }

    /// <summary>Why the cell that a receiver declares has no place for a scenario's burst, as a sentence, or null.</summary>
    public static string? ProblemInCell(Scenario scenario, ReceiverFrontEnd? frontEnd) =>
        frontEnd?.Cell is { } cell && CellFit.Of(scenario.Signal.Config).ProblemIn(scenario.Signal, cell) is { } problem
            ? $"For {problem.Key}, use {Wording.Or(problem.Choices, problem.Rule)}."
            : null;

    /// <summary>The longest request of a scenario, without its lead-in. It may wait for the receiver's own cell.</summary>
    public static long WindowTs(Scenario scenario, ReceiverFrontEnd? frontEnd) => frontEnd?.Cell is { } cell
        ? Transmitter.LongestWindowTs(scenario.Signal with { Config = CellFit.Of(scenario.Signal.Config).InCell(scenario.Signal.Config, cell) })
        : scenario.WindowTs;

    /// <summary>The samples that come before a burst's nominal start.</summary>
    public static int LeadInSamples(int sampleRateHz, ReceiverFrontEnd? frontEnd) =>
        (int)Math.Ceiling(Math.Round(LeadInMs(frontEnd) * sampleRateHz / 1000, 6));

    // On a stream, the frame before a burst belongs to its trial too, so that a receiver that looks back answers alike in every run.
    public static double LeadInMs(ReceiverFrontEnd? frontEnd) =>
        Math.Max(frontEnd?.LeadInMs ?? 0, frontEnd is { Stream: true } ? FrameClock.FrameMs : 0);

    private static string IntegerHarm(double noiseDbfs) =>
        noiseDbfs > HighestIntegerNoiseDbfs ? "16 bits would clip the noise" : "rounding to 16 bits would add to the noise";
}
