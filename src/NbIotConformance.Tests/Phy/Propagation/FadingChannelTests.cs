using System.Globalization;
using System.Numerics;
using MathNet.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Phy.Propagation;

internal sealed class FadingChannelTests
{
    private const int Draws = 20_000;

    // Four standard errors of a mean of unit variance.
    private static readonly double Tolerance = 4 / Math.Sqrt(Draws);

    [Test]
    public void Profiles_equal_the_tables_of_the_standard()
    {
        foreach (var model in Needs.SharedTable("spec/requirements/36104_delay_profiles.csv").GroupBy(row => row["model"]))
        {
            var profile = DelayProfile.All.Single(known => known.Name.Equals(model.Key, StringComparison.OrdinalIgnoreCase));
            double[] powers = [.. model.Select(row => Math.Pow(10, double.Parse(row["power_db"], CultureInfo.InvariantCulture) / 10))];
            profile.DelaysUs.Should().Equal(model.Select(row => double.Parse(row["delay_ns"], CultureInfo.InvariantCulture) / 1000));
            profile.Powers.Should().Equal(powers, (ours, theirs) => Math.Abs(ours - (theirs / powers.Sum())) < 1e-12);
        }
    }

    // TS 36.101 Table B.2.1-1 gives these RMS delay spreads, rounded.
    [TestCase("epa", 43, 0)]
    [TestCase("eva", 357, 0)]
    [TestCase("etu", 991, 0.2)]
    public void Profiles_have_their_published_delay_spread(string name, double spreadNs, double strongestUs)
    {
        var profile = DelayProfile.All.Single(known => known.Name == name);
        double Moment(int order) => profile.Powers.Zip(profile.DelaysUs, (power, delay) => power * Math.Pow(1000 * delay, order)).Sum();
        Math.Sqrt(Moment(2) - (Moment(1) * Moment(1))).Should().BeApproximately(spreadNs, 1);
        profile.StrongestTapUs.Should().Be(strongestUs);
    }

    [Test]
    public void Taps_have_their_powers_and_are_independent([Values("epa", "eva", "etu")] string name)
    {
        var profile = DelayProfile.All.Single(known => known.Name == name);
        var draws = Sample(profile, 0, [0.3]);
        for (int path = 0; path < 2 * profile.Taps; path++)
        {
            double power = profile.Powers[path % profile.Taps];
            draws.Average(taps => taps[path].Power / power).Should().BeApproximately(1, Tolerance);
            foreach (int other in new[] { path + 1, path + profile.Taps }.Where(other => other < 2 * profile.Taps))
            {
                (Correlation(draws, path, other).Magnitude / Math.Sqrt(power * profile.Powers[other % profile.Taps])).Should().BeLessThan(Tolerance);
            }
        }
    }

    [Test]
    [Category(Categories.Simd)]
    public void A_tap_is_Rayleigh_down_to_deep_fades()
    {
        var draws = Sample(DelayProfile.Flat, 0, [1.7]);
        foreach (double level in new[] { 0.003, 0.03, 0.3, 1, 4 })
        {
            double share = 1 - Math.Exp(-level);
            draws.Average(taps => taps[0].Power < level ? 1.0 : 0).Should().BeApproximately(share, Tolerance * Math.Sqrt(share * (1 - share)));
        }
    }

    [Test]
    public void Its_autocorrelation_is_the_Bessel_function([Values(0.01, 0.04, 0.0765, 0.12, 0.5, 3)] double lagS)
    {
        var correlation = Correlation(Sample(DelayProfile.Flat, 0, [2, 2 + lagS]), 0, 2);
        (correlation - SpecialFunctions.BesselJ(0, Math.Tau * 5 * lagS)).Magnitude.Should().BeLessThan(Tolerance);
    }

    [Test]
    public void Antennas_have_the_correlation_asked_for_and_keep_their_power()
    {
        var draws = Sample(DelayProfile.Flat, 0.9, [0]);
        (Correlation(draws, 0, 1) - 0.9).Magnitude.Should().BeLessThan(Tolerance);
        Correlation(draws, 1, 1).Real.Should().BeApproximately(1, Tolerance);
    }

    [Test]
    public void Awgn_turns_each_antenna_by_its_own_phase_and_nothing_else()
    {
        var draws = Sample(DelayProfile.Awgn, 0, [0, 9]);
        draws.Should().OnlyContain(taps => Math.Abs(taps[0].Power - 1) < 1e-6 && taps[0] == taps[2]);
        Correlation(draws, 0, 1).Magnitude.Should().BeLessThan(Tolerance);
    }

    private static Complex Correlation(Iq[][] draws, int one, int other) =>
        draws.Aggregate(Complex.Zero, (sum, taps) => sum + (taps[one] * taps[other].Conjugate())) / draws.Length;

    // For each draw, the taps of two antennas at each of the times.
    private static Iq[][] Sample(DelayProfile profile, double correlation, double[] timesS)
    {
        var (channel, random) = (new FadingChannel(), new RandomStream(1));
        return [.. Enumerable.Range(0, Draws).Select(_ =>
        {
            channel.Draw(profile, dopplerHz: 5, antennas: 2, random, correlation);
            var taps = new Iq[timesS.Length * 2 * profile.Taps];
            for (int i = 0; i < timesS.Length; i++)
            {
                channel.TapsAt(timesS[i], taps.AsSpan(i * 2 * profile.Taps));
            }

            return taps;
        })];
    }
}
