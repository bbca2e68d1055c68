using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Nprach.Differential;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Tests.Receivers.Nprach;

/// <summary>The settings of the differential receivers: the paper's threshold, and the false-alarm aim.</summary>
internal sealed class FixedThresholdTests
{
    private const string Fixed = "differential:threshold=fixed";

    // The levels are Chernoff bounds, so the rate lies somewhat under its aim of 100 in these trials.
    [TestCase(Fixed, "fdd-0", 1)]
    [TestCase(Fixed, "fdd-1", 2)]
    [TestCase(Fixed, "fdd-0", 4)]
    [TestCase("differential-extended:threshold=fixed", "fdd-0", 2)]
    [TestCase("differential:threshold=adaptive", "fdd-0", 2)]
    public void False_alarms_follow_their_aim(string receiver, string format, int antennas) =>
        new NprachBench($"{receiver},falseAlarm=0.05", NprachBench.Resource(format, 4), antennas).FalseAlarms(2000).Should().BeInRange(20, 125);

    [Test]
    public void Twelve_users_leave_the_noise_estimate_as_it_is()
    {
        var config = NprachBench.Resource("fdd-1", 32);
        var bench = new NprachBench(Fixed, config, antennas: 1);
        var occasion = new Occasion(config, bench.SampleRateHz);
        var grid = new ToneGrid(occasion, sumSymbols: true);
        var noise = new SymbolDifferenceNoise(occasion, grid);
        double ScaledCellPower()
        {
            var samples = new CleanSamples(bench.Samples, 1);
            var cells = new Iq[occasion.Groups];
            grid.Analyse(samples);
            noise.Measure(samples);
            return Enumerable.Range(0, 12).Average(preamble =>
            {
                noise.Gather(preamble, cells);
                return IqMath.Energy(cells) / cells.Length;
            });
        }

        bench.Noise();
        ScaledCellPower().Should().BeApproximately(1, 0.1);
        for (int preamble = 0; preamble < 12; preamble++)
        {
            bench.Add(preamble, snrDb: 20, offsetHz: preamble % 2 == 0 ? 200 : -200);
        }

        // Five symbols at 20 dB sum to 500 times the noise, less the 1 dB that the offset costs.
        ScaledCellPower().Should().BeInRange(360, 440);
    }

    [TestCase(1e-6f)]
    [TestCase(1e6f)]
    public void Eleven_weak_users_are_found_at_any_level_and_the_free_preamble_is_not(float gain)
    {
        var bench = new NprachBench(Fixed, NprachBench.Resource("fdd-1", 8));
        bench.Noise();
        for (int preamble = 0; preamble < 11; preamble++)
        {
            bench.Add(preamble, snrDb: -3, offsetHz: 100);
        }

        IqMath.Scale(bench.Samples, gain);
        bench.Receive().ToArray().Select(detection => detection.Preamble).Should().Equal(Enumerable.Range(0, 11));
        bench.Silence();
        bench.Receive().Length.Should().Be(0);
    }

    [Test]
    public void A_group_of_too_few_symbols_is_declined()
    {
        var cases = new CaseSelection(Product.Catalog, ["36.104/nprach/tdd-f0-r8-awgn"]);
        var results = FakeRuns.Of(cases, BuiltInReceivers.Create(Fixed).Receive).Execute();
        results.Cases.Single().Reason.Should().Contain("too few symbols");
    }

    [Test]
    public void A_steady_occasion_allocates_nothing()
    {
        var bench = new NprachBench(Fixed, NprachBench.Resource("fdd-0", 8));
        bench.Noise();
        bench.Receive();
        Allocation.EachTime(() => bench.Receive()).Should().Be(0);
    }

    [TestCase("differential:threshold=paper", "adaptive or fixed")]
    [TestCase("differential:falseAlarm=0", "to 0.1")]
    public void A_bad_setting_is_refused(string spec, string allowed) =>
        FluentActions.Invoking(() => BuiltInReceivers.Create(spec)).Should().Throw<ArgumentException>().WithMessage($"*{allowed}*");
}
