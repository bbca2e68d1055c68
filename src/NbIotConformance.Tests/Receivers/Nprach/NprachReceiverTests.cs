using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Receivers.Nprach;

/// <summary>What every built-in NPRACH receiver must do.</summary>
[TestFixture("reference")]
[TestFixture("differential")]
[TestFixture("differential-extended")]
internal sealed class NprachReceiverTests(string receiver)
{
    private static readonly string[] Formats = ["fdd-0", "fdd-1", "fdd-2", "tdd-0", "tdd-1", "tdd-2", "tdd-0a", "tdd-1a"];

    private static NprachConfig Usual => NprachBench.Resource("fdd-0", 8);

    [Test]
    [Category(Categories.Simd)]
    public void A_clean_preamble_is_found_alone_and_timed_at_both_ends_of_both_ranges([ValueSource(nameof(Formats))] string format)
    {
        var bench = new NprachBench(receiver, NprachBench.Resource(format, 4) with { CellId = 77 });
        foreach (var (delayUs, offsetHz) in new[] { (0, 250), (bench.LongestDelayUs, -250), (-2, 0), (bench.LongestDelayUs / 3, 111) })
        {
            ExpectOnly(bench, bench.Random.Next(bench.Layout.Config.Subcarriers), delayUs, offsetHz);
        }
    }

    [Test]
    public void Every_rate_gives_the_same_delay([ValueSource(typeof(SampleRates), nameof(SampleRates.All))] int sampleRateHz) =>
        ExpectOnly(new NprachBench(receiver, NprachBench.Resource("tdd-0", 2), antennas: 1, sampleRateHz), preamble: 5, delayUs: 91.3, offsetHz: 120);

    [TestCase("fdd-0", 48, 0, 1)]
    [TestCase("fdd-1", 24, 18, 8)]
    [TestCase("fdd-0", 12, 34, 3)]
    [TestCase("fdd-2", 144, 0, 1)]
    public void Every_preamble_of_a_wide_or_shifted_resource_is_told_apart(string format, int subcarriers, int offset, int antennas)
    {
        var config = NprachBench.Resource(format, 1) with { Subcarriers = subcarriers, SubcarrierOffset = offset, CellId = 503 };
        var bench = new NprachBench(receiver, config, antennas);
        for (int preamble = 0; preamble < subcarriers; preamble += subcarriers > 48 ? 13 : 1)
        {
            ExpectOnly(bench, preamble, delayUs: 40, offsetHz: -150);
        }
    }

    [TestCase("fdd-0", 128, 1)]
    [TestCase("fdd-2", 32, 1)]
    [TestCase("tdd-0", 64, 3)]
    [TestCase("tdd-1a", 32, 4)]
    public void Long_preambles_are_followed_across_gaps_and_fading(string format, int repetitions, int ulDlConfiguration)
    {
        var config = NprachBench.Resource(format, repetitions) with { UlDlConfiguration = ulDlConfiguration };
        var run = new NprachBench(receiver, config) { Profile = DelayProfile.Epa, DopplerHz = 5 }.Run(trials: 3, snrDb: 6, offsetHz: 200);
        (run.Misses, run.Extras).Should().Be((0, 0));
    }

    [TestCase(-120)]
    [TestCase(40)]
    [TestCase(120)]
    public void The_input_level_changes_nothing(double gainDb)
    {
        var bench = new NprachBench(receiver, Usual);
        bench.Noise();
        bench.Add(3, snrDb: 0, offsetHz: 80);
        double toaUs = bench.Receive().ToArray().Single().ToaUs;
        IqMath.Scale(bench.Samples, (float)Decibels.ToAmplitude(gainDb));
        bench.Receive().ToArray().Should().ContainSingle().Which.ToaUs.Should().BeApproximately(toaUs, 0.01);
    }

    [TestCase(0f, false)]
    [TestCase(0.37f, false)]
    [TestCase(300f, true)]
    [TestCase(float.NaN, false)]
    [TestCase(float.PositiveInfinity, true)]
    public void A_constant_is_no_preamble(float level, bool noisy)
    {
        var bench = new NprachBench(receiver, Usual with { SubcarrierOffset = 18 });
        if (noisy)
        {
            bench.Noise();
        }

        AddConstant(bench.Samples, level);
        bench.Receive().Length.Should().Be(0);
    }

    [TestCase(0f)]
    [TestCase(float.NaN)]
    public void A_preamble_is_found_under_dc_with_one_antenna_dead(float deadLevel)
    {
        var bench = new NprachBench(receiver, Usual with { SubcarrierOffset = 18 });
        bench.Noise();
        double delayUs = bench.Add(6, snrDb: 5);
        AddConstant(bench.Samples, 100);
        bench.Samples.AsSpan(0, bench.Samples.Length / 2).Fill(new Iq(deadLevel, deadLevel));
        bench.Receive().Length.Should().Be(1);
        bench.ErrorUs(6, delayUs).Should().BeInRange(-2, 2);
    }

    [Test]
    public void Twelve_users_with_their_own_delays_and_offsets_are_all_found([Values("fdd-0", "fdd-2", "tdd-1")] string format)
    {
        var bench = new NprachBench(receiver, NprachBench.Resource(format, 8));
        bench.Noise();
        double[] delaysUs = [.. Enumerable.Range(0, 12).Select(preamble => bench.Add(preamble, snrDb: 10, bench.Random.NextDouble(-200, 200)))];
        bench.Receive().Length.Should().Be(12);
        delaysUs.Select((delayUs, preamble) => bench.ErrorUs(preamble, delayUs)).Should().OnlyContain(error => Math.Abs(error) < 2);
    }

    [Test]
    public void An_answer_does_not_depend_on_earlier_requests()
    {
        var used = BuiltInReceivers.Create(receiver);
        foreach (var (config, antennas) in new[] { (Usual, 4), (Usual with { CellId = 9 }, 1), (Usual with { Repetitions = 4 }, 2), (Usual, 2) })
        {
            NprachBench fresh = new(receiver, config, antennas), reused = new(receiver, config, antennas) { Receiver = used };
            reused.Run(3, snrDb: 3).ErrorsUs.Should().Equal(fresh.Run(3, snrDb: 3).ErrorsUs).And.OnlyContain(error => Math.Abs(error) < 3);
        }
    }

    [Test]
    public void Samples_that_stop_early_are_taken_as_silence()
    {
        var bench = new NprachBench(receiver, Usual, antennas: 1);
        bench.Add(4, snrDb: 0, delayUs: 20);
        var reply = new ReceiverReply();
        bench.Receiver.Receive(new ReceiverRequest(Usual, bench.SampleRateHz, 1, bench.Samples.AsSpan(0, bench.Samples.Length * 3 / 4)), reply);
        reply.Detections.ToArray().Should().ContainSingle().Which.Preamble.Should().Be(4);
    }

    [Test]
    public void A_resource_that_the_standard_does_not_have_is_declined()
    {
        var reply = new ReceiverReply();
        BuiltInReceivers.Create(receiver).Receive(new ReceiverRequest(Usual with { Subcarriers = 13 }, SampleRates.LowestHz, 1, new Iq[9]), reply);
        reply.Unsupported.Should().Contain("subcarriers");
    }

    [Test]
    public void A_steady_trial_allocates_nothing_even_in_another_cell()
    {
        NprachBench first = new(receiver, Usual), second = new(receiver, Usual with { CellId = 1 }) { Receiver = first.Receiver };
        first.Run(3, snrDb: 10);
        second.Run(3, snrDb: 10);
        int detections = 0;
        long bytes = Allocation.EachTime(() => detections = first.Receive().Length + second.Receive().Length);
        (bytes, detections).Should().Be((0, 2));
    }

    // The design rate is 1e-4, and a threshold 1 dB off moves it some thirty times.
    [TestCase("fdd-0", 2, 2)]
    [TestCase("tdd-0a", 2, 1)]
    [Category(Categories.Long)]
    public void False_alarms_come_about_once_in_ten_thousand_occasions(string format, int repetitions, int antennas)
    {
        new NprachBench(receiver, NprachBench.Resource(format, repetitions), antennas).FalseAlarms(120_000).Should().BeInRange(2, 24);
    }

    private static void AddConstant(Span<Iq> samples, float level)
    {
        foreach (ref var sample in samples)
        {
            sample += new Iq(level, -level / 3);
        }
    }

    private static void ExpectOnly(NprachBench bench, int preamble, double delayUs, double offsetHz)
    {
        bench.Silence();
        bench.Add(preamble, snrDb: 0, offsetHz, delayUs);
        bench.Receive().ToArray().Select(detection => detection.Preamble).Should().Equal(preamble);
        bench.ErrorUs(preamble, delayUs).Should().BeInRange(-0.3, 0.3);
    }
}
