using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Bringup;

/// <summary>Tells the steps that 16 bits cannot hold. What the harness's own saturation destroys is no fault of the receiver.</summary>
internal static class Headroom
{
    // A mean power at which hardly a 16-bit value saturates.
    private const double HighestDbfs = -9;

    /// <summary>The level of <paramref name="working"/> counts as safe, since the receiver passed it.</summary>
    public static bool WouldClip(ReceiverInfo receiver, TestCase step, TestCase working) =>
        receiver.FrontEnd is { SampleType: SampleFormat.Sc16 } frontEnd
        && OverNoiseDb(step, receiver.SampleRateHz) > Math.Max(HighestDbfs - frontEnd.NoiseDbfs, OverNoiseDb(working, receiver.SampleRateHz));

    // The power of a case's samples over that of the declared noise.
    private static double OverNoiseDb(TestCase testCase, int rateHz)
    {
        var scenario = testCase.Plan.Scenario!;
        double amplitude = scenario.SnrDb is { } snrDb ? SnrScale.Amplitude(snrDb, scenario.OccupiedHz, rateHz) : 0;
        return scenario.Impairments.GainDb + Decibels.FromPower(1 + (amplitude * amplitude));
    }
}
