using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Phy.Propagation;

[Category(Categories.Simd)]
internal sealed class GaussianNoiseTests
{
    private const int Count = 1 << 20;

    private static readonly Lazy<Iq[]> Noise = new(() =>
    {
        var samples = new Iq[Count];
        GaussianNoise.Fill(samples, power: 2, new RandomStream(1));
        return samples;
    });

    [Test]
    public void Its_distribution_is_normal_into_the_tails([Values(-4, -3, -1.5, -0.5, 0, 1, 2, 3, 4)] double level)
    {
        double share = Normal.CDF(0, 1, level);
        double below = Noise.Value.Sum(sample => (sample.I < level ? 1 : 0) + (sample.Q < level ? 1 : 0));
        below.Should().BeApproximately(2 * Count * share, 4 * Math.Sqrt(2 * Count * share * (1 - share)));
    }

    // Lags 4 and 8 pair the two halves of one Box-Muller draw, and two draws of one lane.
    [Test]
    public void It_is_white_and_circular_and_its_power_has_no_pattern([Values(0, 1, 4, 8, 64)] int lag)
    {
        var samples = Noise.Value;
        System.Numerics.Complex correlation = 0, pseudo = 0;
        double powers = 0;
        for (int n = 0; n < Count; n++)
        {
            Iq a = samples[n], b = samples[(n + lag) % Count];
            correlation += a * b.Conjugate();
            pseudo += a * b;
            powers += a.Power * b.Power;
        }

        (correlation / (2.0 * Count)).Magnitude.Should().BeApproximately(lag == 0 ? 1 : 0, 4 / Math.Sqrt(Count));
        (pseudo / (2.0 * Count)).Magnitude.Should().BeLessThan(5 / Math.Sqrt(Count));
        (powers / (4.0 * Count)).Should().BeApproximately(lag == 0 ? 2 : 1, 18 / Math.Sqrt(Count));
    }

    [Test]
    public void Adding_is_filling_plus_what_was_there_at_any_length([Values(1, 8, 21)] int length)
    {
        Iq[] filled = new Iq[length], added = [.. Enumerable.Repeat(new Iq(3, -2), length)];
        GaussianNoise.Fill(filled, 1, new RandomStream(7));
        GaussianNoise.Add(added, 1, new RandomStream(7));
        filled.Should().NotContain(default(Iq));
        added.Zip(filled, (sum, noise) => (sum - noise - new Iq(3, -2)).Power).Should().OnlyContain(error => error < 1e-10);
    }

    // Stored results replay by seed, so the stream itself is fixed. The indices lie in the first block, the second, and the last few samples.
    [TestCase(0, 0.11685419f, -0.99752164f)]
    [TestCase(515, 0.75411016f, -0.475191f)]
    [TestCase(1299, -1.11085f, -0.21987514f)]
    public void The_stream_keeps_its_values(int index, float real, float imaginary)
    {
        var samples = new Iq[1300];
        GaussianNoise.Fill(samples, 1, new RandomStream(7));
        (samples[index] - new Iq(real, imaginary)).Power.Should().BeLessThan(1e-10f);
    }

    [Test]
    public void Neighbouring_seeds_streams_and_trials_are_unrelated()
    {
        var firsts = Enumerable.Range(0, 4096).Select(i => new RandomStream(i % 16, (ulong)(i / 16 % 16), i / 256).NextDouble()).ToList();
        firsts.Distinct().Count().Should().Be(4096);
        firsts.Average().Should().BeApproximately(0.5, 4 / Math.Sqrt(12 * 4096));
    }

    [Test]
    public void The_fast_functions_agree_with_the_frameworks()
    {
        for (float x = 1e-10f; x < 1e3; x *= 1.07f)
        {
            VectorMath.Log(Vector256.Create(x))[3].Should().BeApproximately(MathF.Log(x), 4e-6f);
            var (sin, cos) = VectorMath.SinCosOfTurns(Vector256.Create(-x));
            double.Hypot(sin[0] - Math.Sin(-Math.Tau * x), cos[7] - Math.Cos(Math.Tau * x)).Should().BeLessThan(5e-6);
        }
    }
}
