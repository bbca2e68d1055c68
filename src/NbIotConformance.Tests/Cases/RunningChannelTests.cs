using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Cases;

/// <summary>Throughput with `fading: running`, against what one long run would give.</summary>
internal sealed class RunningChannelTests
{
    private const string Yaml = """
        cases:
          - {id: t, kind: npusch-throughput, antennas: 1, snrDb: 60, harqTransmissions: 4, propagation: {profile: flat, dopplerHz: 1},
             signal: {channel: npusch1, spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 40, resourceUnits: 1, repetitions: 1,
                      cellId: 0, rnti: 1, payload: '0102030405'}}
        """;

    // Of the 240 samples of that burst at 60 dB, without fading.
    private const double MeanEnergy = 1e6 * 180;

    private static readonly byte[] Payload = [1, 2, 3, 4, 5];

    // A row's SNR here is near its crossing. The longer rows get fewer transmissions, and so more room for chance, than the shortest.
    [TestCase("a16-5-r2-etu1", -3, 120_000)]
    [TestCase("a16-3-r16-etu1", -14, 12_000)]
    [TestCase("a16-1-r64-etu1", -22, 600)]
    [Category(Categories.Long)]
    public void It_is_within_a_point_of_one_unbroken_run(string row, double snrDb, int transmissions)
    {
        transmissions *= int.TryParse(Environment.GetEnvironmentVariable("NBIOT_TRIALS_FACTOR"), out int factor) ? factor : 1;
        var cases = new CaseSelection(Product.Catalog, [$"36.104/npusch1/{row}"]);
        var unbroken = Task.Run(() => new UnbrokenRun(cases.Cases[0].Plan.Scenario!.Signal, snrDb, seed: 1).Measure(transmissions));
        var options =
            new RunOptions(cases, new("reference", () => BuiltInReceivers.Create())) { SnrDb = snrDb, Trials = transmissions / 12, Jobs = 1 };
        var rate = cases.Cases[0].Plan.MarginCheck!.RateIn(Tally.From(options.Execute().Cases[0].Evidence[0]));
        var (expected, error) = unbroken.Result;
        error = double.Hypot(error, Math.Sqrt(rate.ResidualVariance) / rate.Units);

        TestContext.Out.WriteLine($"{row}: {1 - rate.Value:P2} against {expected:P2} unbroken, with a standard error of {error:P2}");
        expected.Should().BeInRange(0.5, 0.92);
        (1 - rate.Value).Should().BeApproximately(expected, Math.Max(0.01, 2.5 * error));
    }

    // Where each transmission sees many fades, only the start and end of a stretch could bias it. Renewal theory gives the long run.
    [TestCase(0.55, 0.95, 1.0, 1.0)]
    [TestCase(0.1, 0.6, 0.9, 1.0)]
    [TestCase(0.0, 1.0, 1.0, 1.0)]
    [TestCase(0.0, 0.0, 0.3, 0.7)]
    [Category(Categories.Long)]
    public void Without_slow_fading_it_is_the_rate_of_renewals(double first, double second, double third, double fourth)
    {
        double[] chances = [first, second, third, fourth];
        double[] reached = [.. Enumerable.Range(0, 5).Select(attempt => chances.Take(attempt).Aggregate(1.0, (left, chance) => left * (1 - chance)))];
        var (random, attempt) = (new Random(1), 0);
        var options = FakeRuns.Of(Yaml, (request, reply) =>
        {
            attempt = request.NewData ? 0 : attempt + 1;
            reply.AddBlock(random.NextDouble() < chances[attempt], Payload);
        });

        (options with { Trials = 4000 }).Execute().Check("throughput").Value.Should().BeApproximately((1 - reached[4]) / reached[..4].Sum(), 0.005);
    }

    [TestCase("running", 0.69, 0.71)]
    [TestCase("per-block", 0.35, 0.5)]
    public void A_fresh_fade_for_each_block_counts_the_deep_ones_again_and_again(string fading, double lowest, double highest) =>
        (FakeRuns.Of(FakeRuns.Cases(Yaml).With([$"fading={fading}"]), AtSeventyPercent) with { Trials = 12_000, Jobs = 2 })
            .Execute().Check("throughput").Value.Should().BeInRange(lowest, highest);

    [Test]
    [Category(Categories.Long)]
    public void A_receiver_exactly_at_70_percent_passes_in_at_most_5_percent_of_seeds()
    {
        const int Seeds = 200;
        var options = FakeRuns.Of(Yaml, AtSeventyPercent) with { Jobs = 2 };
        var verdicts = Enumerable.Range(1, Seeds).Select(seed => (options with { Seed = seed }).Execute().Verdict).ToList();

        TestContext.Out.WriteLine(string.Join(", ", verdicts.CountBy(verdict => verdict)));
        verdicts.Count(verdict => verdict == Verdict.Pass).Should().BeInRange(1, Seeds / 20);
        verdicts.Count(verdict => verdict == Verdict.Fail).Should().BeLessThanOrEqualTo(1);
    }

    // Rayleigh power is exponential, so it is over this threshold for exactly 70 % of the time.
    private static void AtSeventyPercent(ReceiverRequest request, ReceiverReply reply) =>
        reply.AddBlock(IqMath.Energy(request.Antenna(0)) > -Math.Log(0.7) * MeanEnergy, Payload);
}
