using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.Statistics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Nprach.Differential;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Tests.Receivers.Nprach;

internal sealed class DifferentialDetectorTests
{
    [Test]
    [Category(Categories.Simd)]
    public void The_pruned_transform_equals_a_256_point_fft_with_quadratic_interpolation()
    {
        const int Points = 256, LongestHop = 11;
        var byHop = new Iq[(2 * LongestHop) + 1];
        GaussianNoise.Fill(byHop, 1, new RandomStream(5));
        var padded = new Complex[Points];
        for (int i = 0; i < byHop.Length; i++)
        {
            padded[i] = byHop[i];
        }

        Fourier.Forward(padded, FourierOptions.NoScaling);
        double Power(int bin) => Math.Pow(padded[(bin + Points) % Points].Magnitude, 2);
        int top = Enumerable.Range(-3, Points).MaxBy(Power);
        double shift = (Power(top + 1) - Power(top - 1)) / (2 * ((2 * Power(top)) - Power(top - 1) - Power(top + 1)));

        var spectrum = new DelaySpectrum(new Occasion(NprachBench.Resource("fdd-1", 8), SampleRates.LowestHz), LongestHop);
        spectrum.Add(byHop);
        spectrum.Peak().Power.Should().BeApproximately(Power(top), 1e-4 * Power(top));
        spectrum.Peak().DelayS.Should().BeApproximately((top + shift) / Points / 3750, 1e-9);
    }

    // The hops of the paper's figures 3 and 7, and the places in v that it gives for them.
    [TestCase(false, new[] { -3, -1, 1, 6 })]
    [TestCase(true, new[] { -6, -4, -2, 2, 5, 7, 12 })]
    public void Products_go_to_the_places_of_the_papers_example(bool extended, int[] hops)
    {
        var pairs = new PairSet(new Occasion(NprachBench.Resource("fdd-0", 2), SampleRates.LowestHz), extended);
        var byHop = new Iq[(2 * pairs.LongestHop) + 1];
        pairs.Multiply([.. Enumerable.Repeat(new Iq(1, 0), 8)], places: [0, 1, 7, 6, 3, 2, 8, 9], byHop);
        Enumerable.Range(0, byHop.Length).Where(i => byHop[i].Power > 0).Select(i => i - pairs.LongestHop).Should().Equal(hops);
        byHop.Sum(value => value.I).Should().Be(extended ? 13 : 7);
    }

    [Test]
    public void A_frequency_offset_beyond_any_search_does_not_move_the_delay([Values("differential", "differential-extended")] string receiver)
    {
        double[] errorsUs = new NprachBench(receiver, NprachBench.Resource("fdd-0", 8)).Run(20, snrDb: 20, offsetHz: 400).ErrorsUs;
        errorsUs.RootMeanSquare().Should().BeInRange(0.03, 0.3);
    }

    // 99 % at the requirement, and not at the SNRs of the paper's Table II, which its own method does not reach.
    [TestCase(false, -2.1, -7.68)]
    [TestCase(true, 6.1, -2.56)]
    public void The_minimum_method_conforms_but_falls_short_of_the_published_figure(bool fading, double requiredDb, double publishedDb)
    {
        var bench = new NprachBench("differential", NprachBench.Resource("fdd-0", 8)) { Profile = fading ? DelayProfile.Epa : DelayProfile.Awgn };
        bench.Run(1000, requiredDb, fading ? 200 : 0).Misses.Should().BeLessThan(10);
        bench.Run(500, publishedDb, fading ? 200 : 0).Misses.Should().BeInRange(15, 200);
    }

    [Test]
    public void Hops_across_pauses_settle_the_delay_in_tdd() =>
        new NprachBench("differential", NprachBench.Resource("tdd-1", 8)).Run(500, snrDb: 2.5).Misses.Should().BeLessThan(5);

    [Test]
    public void What_the_method_cannot_do_is_declined()
    {
        var receiver = BuiltInReceivers.Create("differential");
        foreach (var signal in new SignalConfig[] { NprachBench.Resource("tdd-0", 1), new Npusch2Config() })
        {
            var reply = new ReceiverReply();
            receiver.Receive(new ReceiverRequest(signal, SampleRates.LowestHz, 1, new Iq[100]), reply);
            reply.Unsupported.Should().NotBeNull();
        }
    }
}
