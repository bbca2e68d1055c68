using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Phy;

namespace NbIotConformance.Harness.Links;

/// <summary>Keeps one request within the memory limit, which depends on the receiver's rate and so cannot be checked with the case file.</summary>
internal static class RequestSize
{
    public static void Check(TestCase testCase, int sampleRateHz)
    {
        long samples = testCase.Plan.Scenario is { } scenario ? scenario.WindowTs / BasicTime.TsPerSample(sampleRateHz) * scenario.Antennas : 0;
        if (samples > InputLimits.RequestSamples)
        {
            throw testCase.Place.Error(
                $"at {sampleRateHz} Hz one request of case {Node.Quote(testCase.Id)} holds {samples} samples, more than the limit of {InputLimits.RequestSamples}. "
                + "Use a lower sample rate, fewer antennas or a shorter burst.");
        }
    }
}
