using NbIotConformance.Phy;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Suites;

/// <summary>Checks what cannot be checked with the case file: the size of a request at the receiver's rate, and --snr.</summary>
public static class RequestSize
{
    /// <param name="testCase">The case.</param>
    /// <param name="sampleRateHz">The receiver's rate.</param>
    /// <param name="snrDb">The SNR that replaces the case's own, if any. A recording's noise bounds it.</param>
    public static void Check(TestCase testCase, int sampleRateHz, double? snrDb = null)
    {
        if (testCase.Plan is { SnrDb: not null, Scenario.Recording: { } recording } && snrDb > recording.HighestSnrDb)
        {
            throw testCase.Place.Error(
                $"--snr is {Numbers.Show(snrDb.Value)}, which the recording of case {Quoting.Quote(testCase.Id)} cannot support: "
                + $"it has noise of its own. Use at most {Numbers.Show(recording.HighestSnrDb)} dB, or a cleaner recording.");
        }

        long samples = testCase.Plan.Scenario is { } scenario ? scenario.WindowTs / BasicTime.TsPerSample(sampleRateHz) * scenario.Antennas : 0;
        if (samples > InputLimits.RequestSamples)
        {
            throw testCase.Place.Error(
                $"at {sampleRateHz} Hz one request of case {Quoting.Quote(testCase.Id)} holds {samples} samples, "
                + $"more than the limit of {InputLimits.RequestSamples}. Use a lower sample rate, fewer antennas or a shorter burst.");
        }
    }
}
