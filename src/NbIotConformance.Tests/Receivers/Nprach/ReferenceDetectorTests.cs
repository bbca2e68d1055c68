using MathNet.Numerics.Statistics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Tests.Receivers.Nprach;

internal sealed class ReferenceDetectorTests
{
    private const string Reference = "reference";

    // In TDD format 0 a detector that dropped the prefix would be 26 % above the bound.
    [TestCase("fdd-0", 0)]
    [TestCase("fdd-1", 200)]
    [TestCase("tdd-0", -200)]
    public void Timing_is_unbiased_and_meets_the_Cramer_Rao_bound(string format, double offsetHz)
    {
        const double SnrDb = 0;
        var bench = new NprachBench(Reference, NprachBench.Resource(format, 8));
        var shape = bench.Layout.Format;
        double energy = Decibels.ToPower(SnrDb) * bench.Antennas * bench.Layout.Groups * shape.GroupTs / shape.SymbolTs;
        double boundUs = Math.Sqrt(Enumerable.Range(0, 12).Average(preamble =>
        {
            var tonesHz = Enumerable.Range(0, bench.Layout.Groups).Select(group => 3750.0 * bench.Layout.Subcarrier(preamble, group));
            return 1e12 / (2 * energy * Math.Tau * Math.Tau * tonesHz.PopulationVariance());
        }));

        double[] errorsUs = bench.Run(1000, SnrDb, offsetHz).ErrorsUs;
        (errorsUs.RootMeanSquare() / boundUs).Should().BeInRange(0.93, 1.1);
        (errorsUs.Mean() / boundUs).Should().BeInRange(-0.1, 0.1);
    }

    // The first SNR of each row is this project's target, and the second is half a dB past a detector that knows the frequency.
    [TestCase(8, false, -8.0, -9.5, 6000)]
    [TestCase(8, true, 0.5, -2.2, 12000)]
    [TestCase(32, false, -13.8, -15.3, 3000)]
    [TestCase(32, true, -6.0, -8.3, 3000)]
    [Category(Categories.Long)]
    public void Sensitivity_lies_between_the_target_and_the_ideal(int repetitions, bool fading, double targetDb, double tooGoodDb, int trials)
    {
        var profile = fading ? DelayProfile.Epa : DelayProfile.Awgn;
        var bench = new NprachBench(Reference, NprachBench.Resource("fdd-0", repetitions)) { Profile = profile };
        bench.Run(trials, targetDb, fading ? 200 : 0).Misses.Should().BeInRange(trials / 1000, trials / 100);
        bench.Run(trials, tooGoodDb, fading ? 200 : 0).Misses.Should().BeGreaterThan(trials / 100);
    }

    [Test]
    public void A_weak_preamble_is_timed_beside_one_20_dB_stronger([Values("fdd-0", "fdd-2", "tdd-0a")] string format)
    {
        var bench = new NprachBench(Reference, NprachBench.Resource(format, 8));
        for (int trial = 0; trial < 8; trial++)
        {
            bench.Noise();
            double delayUs = bench.Add(trial, snrDb: 4, offsetHz: 200);
            bench.Add(trial + 1, snrDb: 24, offsetHz: trial % 2 == 0 ? 200 : -240);
            bench.Receive().Length.Should().Be(2);
            bench.ErrorUs(trial, delayUs).Should().BeInRange(-2.5, 2.5);
        }
    }

    [Test]
    public void A_strong_preamble_in_fast_multipath_has_no_ghost([Values("fdd-0", "fdd-2", "tdd-0a")] string format, [Values(2, 8)] int repetitions)
    {
        var bench = new NprachBench(Reference, NprachBench.Resource(format, repetitions)) { Profile = DelayProfile.Etu, DopplerHz = 5 };
        var run = bench.Run(20, snrDb: 50, offsetHz: 230);
        run.Extras.Should().Be(0);
        run.ErrorsUs.Should().OnlyContain(error => Math.Abs(error) < 5);
    }

    [Test]
    public void One_repetition_is_enough_in_every_tdd_format([Values("tdd-0", "tdd-1", "tdd-2")] string format) =>
        new NprachBench(Reference, NprachBench.Resource(format, 1)).Run(20, snrDb: 35, offsetHz: 100).Misses.Should().Be(0);

    [Test]
    public void A_strong_preamble_outside_the_range_is_not_timed_by_a_sidelobe([Values(-45, -20, 90, 120)] double delayUs)
    {
        var bench = new NprachBench(Reference, NprachBench.Resource("fdd-0", 8));
        bench.Noise();
        bench.Add(2, snrDb: 30, offsetHz: 50, delayUs);
        bench.Receive().Length.Should().Be(1);
        bench.ErrorUs(2, delayUs).Should().BeInRange(-1, 1);
    }

    // The SNRs are those of TS 36.104 for 8 repetitions in AWGN.
    [TestCase("fdd-0", -2.1, 290)]
    [TestCase("fdd-0", -2.1, -500)]
    [TestCase("fdd-1", -2.1, 1400)]
    [TestCase("fdd-2", -1.0, -290)]
    [TestCase("fdd-2", -1.0, 480)]
    [TestCase("tdd-1a", 1.0, 290)]
    public void Past_its_range_of_offsets_it_still_meets_the_standard(string format, double snrDb, double offsetHz)
    {
        var run = new NprachBench(Reference, NprachBench.Resource(format, 8)).Run(20, snrDb, offsetHz);
        (run.Misses, run.Extras).Should().Be((0, 0));
    }

    [Test]
    public void A_strong_preamble_past_the_range_has_no_ghost([Values("fdd-0", "tdd-0", "tdd-1a")] string format, [Values(270, -700)] double offsetHz)
    {
        var run = new NprachBench(Reference, NprachBench.Resource(format, 8)).Run(10, snrDb: 30, offsetHz);
        (run.Misses, run.Extras).Should().Be((0, 0));
    }

    [Test]
    public void A_wider_range_gives_back_the_sensitivity_past_the_usual_one()
    {
        int Misses(string receiver) => new NprachBench(receiver, NprachBench.Resource("fdd-0", 8)).Run(200, snrDb: -8, offsetHz: 400).Misses;
        Misses(Reference).Should().BeInRange(40, 120);
        Misses("reference:nprachOffsetHz=450").Should().BeInRange(0, 4);
    }

    // The resource spans the lowest three tones at 15 kHz and the lowest twelve at 3.75 kHz.
    [TestCase(15_000, 1, 1)]
    [TestCase(15_000, 1, 3)]
    [TestCase(15_000, 12, 0)]
    [TestCase(3750, 1, 5)]
    public void A_strong_npusch_raises_no_alarm(int spacingHz, int tones, int firstTone)
    {
        var bench = new NprachBench(Reference, NprachBench.Resource("fdd-0", 8));
        for (int trial = 0; trial < 60; trial++)
        {
            FillWithNpusch(bench, new Npusch1Config { SpacingHz = spacingHz, Tones = tones, FirstTone = firstTone });
            bench.Receive().Length.Should().Be(0);
        }
    }

    [TestCase(3750, 12, Modulation.Bpsk, 240_000)]
    [TestCase(3750, 5, Modulation.Qpsk, 240_000)]
    [TestCase(3750, 12, Modulation.Qpsk, 1_920_000)]
    [TestCase(15_000, 4, Modulation.Qpsk, 240_000)]
    [Category(Categories.Simd)]
    public void A_preamble_is_timed_beside_a_single_tone_30_dB_stronger(int spacingHz, int firstTone, Modulation modulation, int sampleRateHz)
    {
        var bench = new NprachBench(Reference, NprachBench.Resource("fdd-0", 8), antennas: 2, sampleRateHz);
        for (int preamble = 0; preamble < 6; preamble++)
        {
            FillWithNpusch(bench, new Npusch1Config { SpacingHz = spacingHz, FirstTone = firstTone, Modulation = modulation });
            double delayUs = bench.Add(preamble, snrDb: 0, offsetHz: 100);
            bench.Receive().Length.Should().Be(1);
            bench.ErrorUs(preamble, delayUs).Should().BeInRange(-2.5, 2.5);
        }
    }

    private static void FillWithNpusch(NprachBench bench, Npusch1Config config)
    {
        var burst = new Burst();
        byte[] payload = new byte[4];
        bench.Random.Fill(payload);
        int repetitions = config.Tones > 1 ? 64 : config.SpacingHz / 1875;
        new NpuschTransmitter().Transmit(config with { TbsBits = 32, Repetitions = repetitions, Rnti = 1 + bench.Random.Next(999) }, payload, burst);
        bench.Noise();
        bench.Add(burst, snrDb: 30, bench.Random.NextDouble(-200, 200), bench.Random.NextDouble(0, 300));
    }
}
