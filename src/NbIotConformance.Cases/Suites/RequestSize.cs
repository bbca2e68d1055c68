using NbIotConformance.Phy.Blocking;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Cases.Suites;

/// <summary>Checks what cannot be checked with the case file: the size of a request at the receiver's rate, and --snr.</summary>
public static class RequestSize
{
    /// <summary>
    /// For a receiver under test, which skips a built-in row whose interferer it cannot hold. In a user's own case that is a mistake.
    /// </summary>
    /// <param name="testCase">The case.</param>
    /// <param name="receiver">Its own rate and its front end count.</param>
    /// <param name="followsRate">Whether it takes a higher one where a case needs it.</param>
    /// <param name="snrDb">The SNR that replaces the case's own, if any.</param>
    public static void CheckForReceiver(TestCase testCase, ReceiverInfo receiver, bool followsRate, double? snrDb)
    {
        int sampleRateHz = receiver.SampleRateHz;
        bool isRaised = testCase.Plan.Scenario?.Blocker is not null
            && (followsRate || testCase.IsBuiltIn || testCase.IsStandardRow());
        Check(testCase, isRaised ? Math.Max(sampleRateHz, testCase.Plan.Scenario!.Blocker!.LowestRateHz) : sampleRateHz, snrDb, receiver.FrontEnd);
    }

    /// <param name="testCase">The case.</param>
    /// <param name="sampleRateHz">The receiver's rate.</param>
    /// <param name="snrDb">The SNR that replaces the case's own, if any. A recording's noise bounds it.</param>
    /// <param name="frontEnd">A lead-in makes a request longer, and a stream's block may be longer still.</param>
    public static void Check(TestCase testCase, int sampleRateHz, double? snrDb = null, ReceiverFrontEnd? frontEnd = null)
    {
        if (testCase.Plan is { SnrDb: not null, Scenario.Recording: { } recording } && snrDb > recording.HighestSnrDb)
        {
            throw testCase.Place.Error(
                $"--snr is {Numbers.Show(snrDb.Value)}, which the recording of case {Quoting.Quote(testCase.Id)} cannot support: "
                + $"it has noise of its own. Use at most {Numbers.Show(recording.HighestSnrDb)} dB, or a cleaner recording.");
        }

        if (testCase.Plan.Scenario?.Blocker is { } blocker && !blocker.Fits(sampleRateHz))
        {
            double furthestHz = BlockerGenerator.FurthestOffsetHz(sampleRateHz);
            throw testCase.Place.Error(
                $"case {Quoting.Quote(testCase.Id)} cannot be sampled. {blocker.WhyNotAt(sampleRateHz)} Use such a rate (--sample-rate)"
                + (furthestHz < BlockerGenerator.NearestOffsetHz ? "." : $", or a blocker.offsetKhz within {Numbers.Show(furthestHz / 1e3)} of 0."));
        }

        if (testCase.Plan.Scenario is { } inCell && FrontEndRules.ProblemInCell(inCell, frontEnd) is { } problem)
        {
            throw new InputException($"The receiver's cell has no place for case {Quoting.Quote(testCase.Id)}. {problem}");
        }

        long windowTs = testCase.Plan.Scenario is { } scenario ? FrontEndRules.WindowTs(scenario, frontEnd) : 0;
        long burst = (long)((double)windowTs * sampleRateHz / BasicTime.TsPerSecond) + FrontEndRules.LeadInSamples(sampleRateHz, frontEnd);
        long block = frontEnd is { Stream: true } ? (long)frontEnd.BlockMs * sampleRateHz / 1000 : 0;
        long samples = Math.Max(burst, block) * (testCase.Plan.Scenario?.Antennas ?? 0);
        if (samples > SignalLimits.RequestSamples)
        {
            throw testCase.Place.Error(
                $"at {sampleRateHz} Hz one request of case {Quoting.Quote(testCase.Id)} holds {samples} samples, "
                + $"more than the limit of {SignalLimits.RequestSamples}. Use a lower sample rate, fewer antennas or a shorter burst.");
        }
    }
}
