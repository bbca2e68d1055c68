using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Blocking;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Tests.Simulation;

/// <summary>The interferer alone, measured from the samples of a trial.</summary>
[Category(Categories.Simd)]
internal sealed class BlockerTests
{
    // The class with the strongest interferer: -28 dBm, over noise of -174 + 13 dBm/Hz.
    private const string Home = "selectivity/36.104/adjacent-channel/home-a14-1-300khz-above";
    private const double OverNoiseDbHz = -28 + 174 - 13;

    [TestCase(300, 960_000)]
    [TestCase(-300, 960_000)]
    [TestCase(200, 960_000)]
    [TestCase(300, 30_720_000)]
    [TestCase(-440, 1_920_000)]
    [TestCase(620, 1_920_000)]
    [TestCase(800, 3_840_000)]
    [TestCase(-980, 3_840_000)]
    [TestCase(1160, 3_840_000)]
    [TestCase(2060, 7_680_000)]
    [TestCase(-2960, 7_680_000)]
    [TestCase(200, 1_000_000)]
    [TestCase(-620, 2_500_001)]
    [TestCase(980, 2_880_000)]
    public void It_has_its_power_and_place_and_leaks_far_under_the_noise(int offsetKhz, int rateHz)
    {
        var samples = Alone(offsetKhz, rateHz, number: 0);

        // The noise that is left out has a power of 1 over the whole rate.
        double powerDb = Decibels.FromPower(samples.Average(sample => (double)sample.Power));
        (powerDb + Decibels.FromPower(rateHz)).Should().BeApproximately(OverNoiseDbHz, 0.1);

        // The window's own leakage must be far below what is measured.
        int length = 1 << BitOperations.Log2((uint)samples.Length);
        Complex[] spectrum = [.. samples.Take(length).Select((sample, n) => (Complex)sample * Math.Pow(double.SinPi((double)n / length), 4))];
        Fourier.Forward(spectrum, FourierOptions.Matlab);
        double PowerWithin(double centreHz, double halfWidthHz) => spectrum
            .Where((_, bin) => Math.Abs(((double)(bin < length / 2 ? bin : bin - length) * rateHz / length) - centreHz) <= halfWidthHz)
            .Sum(value => value.Magnitude * value.Magnitude);

        double total = PowerWithin(0, rateHz), leakageDb = Decibels.FromPower(PowerWithin(0, 90_000) / total);
        double overNoiseDb = OverNoiseDbHz + leakageDb - Decibels.FromPower(180_000);
        TestContext.Out.WriteLine($"Leakage {leakageDb:F1} dB, which is {overNoiseDb:F1} dB over the noise");
        overNoiseDb.Should().BeLessThan(-10);
        leakageDb.Should().BeLessThan(-BlockerGenerator.LeakageRatioDb);
        (PowerWithin(1e3 * offsetKhz, 90_000) / total).Should().BeInRange(0.97, 1);
        (PowerWithin(1e3 * offsetKhz, 45_000) / total).Should().BeApproximately(0.5, 0.07);
    }

    [Test]
    public void Its_timing_is_spread_over_a_slot()
    {
        const int RateHz = 960_000, Slot = RateHz / 2000, Trials = 80;

        // Only the pilot repeats from slot to slot, so the products of samples one slot apart add up where it lies.
        int QuarterOfPilot(int number)
        {
            var samples = Alone(300, RateHz, number);
            var folded = new Iq[Slot];
            for (int n = Slot; n < samples.Length; n++)
            {
                folded[n % Slot] += samples[n] * samples[n - Slot].Conjugate();
            }

            return 4 * Enumerable.Range(0, Slot).MaxBy(n => folded[n].Power) / Slot;
        }

        Enumerable.Range(0, Trials).CountBy(QuarterOfPilot).Should().HaveCount(4)
            .And.OnlyContain(quarter => quarter.Value >= 8 && quarter.Value <= 32);
    }

    private static Iq[] Alone(int offsetKhz, int rateHz, int number)
    {
        var testCase = new CaseSelection(Product.Catalog, [Home]).With([$"blocker.offsetKhz={offsetKhz}", "impairments.noise=false"]).Cases.Single();
        return new Trial().Draw(TrialSource.NoiseOnly(testCase.Plan.Scenario!), seed: 1, number, atSnrDb: 0).MakeRequest(rateHz).AllSamples.ToArray();
    }
}
