using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Simulation;

/// <summary>What reaches a receiver, measured from its samples alone.</summary>
internal sealed class TrialTests
{
    private const string Preamble = "signal: {channel: nprach, format: '0', repetitions: 1, cellId: 0, preamble: 0}";

    [TestCase(-10, 240_000)]
    [TestCase(0, 240_000)]
    [TestCase(10, 240_000)]
    [TestCase(-10, 1_920_000, Category = Categories.Long)]
    [TestCase(0, 1_920_000, Category = Categories.Long)]
    [TestCase(10, 1_920_000, Category = Categories.Long)]
    public void The_SNR_in_the_occupied_subcarrier_is_the_one_set(int snrDb, int rateHz)
    {
        // Each group is correlated with its tone, and each symbol with an empty subcarrier, which gives the noise.
        int size = rateHz / 3750, trials = snrDb < 0 ? 50_000 : 10_000;
        var empty = Tone(10.5 / size, size);
        double signalAndNoise = 0, noise = 0;
        var tones = new[] { 0, 1, 7, 6 }.Select(hop => Tone((hop - 23.5) / size, 5 * size)).ToArray();
        Watch($"{Preamble}, propagation: {{delayUs: 33.1}}, snrDb: {snrDb}", trials, rateHz, request =>
        {
            for (int antenna = 0; antenna < 2; antenna++)
            {
                for (int group = 0; group < 4; group++)
                {
                    var window = request.Antenna(antenna).Slice((size / 4) + (group * size * 21 / 4), 5 * size);
                    signalAndNoise += IqMath.Correlate(window, tones[group]).Power / 5;
                    for (int symbol = 0; symbol < 5; symbol++)
                    {
                        noise += IqMath.Correlate(window.Slice(symbol * size, size), empty).Power / 5;
                    }
                }
            }
        });
        Decibels.FromPower((signalAndNoise - noise) / 5 / noise).Should().BeApproximately(snrDb, 0.05);
    }

    [Test]
    public void A_request_has_the_contracts_length_with_or_without_a_burst_at_any_delay()
    {
        var lengths = new HashSet<int>();
        Watch(Preamble.Replace("repetitions: 1", "repetitions: 8") + ", snrDb: 0, limits: {falseAlarm: 0.1}", 8, 1_920_000, request =>
            lengths.Add(request.SampleCount));
        lengths.Should().Equal(86_528);
    }

    [Test]
    public void Noise_is_independent_between_antennas_and_between_trials()
    {
        var seen = new List<Iq[]>();
        Watch(Preamble + ", snrDb: -100", 2, 1_920_000, request => seen.AddRange(request.Antenna(0).ToArray(), request.Antenna(1).ToArray()));
        foreach (var other in seen.Skip(1))
        {
            (Math.Sqrt(IqMath.Correlate(seen[0], other).Power) / other.Length).Should().BeLessThan(4 / Math.Sqrt(other.Length));
        }
    }

    // Powers per sample at 240 kHz, where the noise has 1 and a preamble at 30 dB has 15.6 for 21 parts in 22 of the window.
    [TestCase("{}", 15.91, 15.91)]
    [TestCase("{gainDb: -40}", 15.91e-4, 15.91e-4)]
    [TestCase("{noise: false}", 14.91, 14.91)]
    [TestCase("{antennaImbalanceDb: 10}", 15.91, 2.49)]
    [TestCase("{dcDb: 10}", 23.41, 23.41)]
    [TestCase("{otherUsers: [{count: 2}, {relativeDb: 3.01}]}", 75.57, 75.57)]
    [TestCase("{adcBits: 1, clipDb: 0}", 3.98, 3.98)]
    [TestCase("{frequencyDriftHzPerS: 50, clockErrorPpm: 20, iqGainDb: 1}", 15.91, 15.91)]
    [TestCase("{interferers: [{snrDb: 20, signal: {channel: npusch2, spacingKhz: 15, firstTone: 11, repetitions: 4, cellId: 0, rnti: random}}]}",
        22.16, 22.16)]
    public void Impairments_arrive_at_their_stated_level(string impairments, double firstAntenna, double secondAntenna)
    {
        var powers = new double[2];
        Watch($"{Preamble}, snrDb: 30, impairments: {impairments}", 100, 240_000, request =>
        {
            powers[0] += IqMath.Energy(request.Antenna(0)) / request.SampleCount / 100;
            powers[1] += IqMath.Energy(request.Antenna(1)) / request.SampleCount / 100;
        });
        (powers[0] / firstAntenna).Should().BeApproximately(1, 0.01);
        (powers[1] / secondAntenna).Should().BeApproximately(1, 0.01);
    }

    [Test]
    public void A_positive_offset_raises_the_frequency_and_phase_noise_spreads_it()
    {
        var turn = Complex.Zero;
        Watch($"{Preamble}, snrDb: 30, impairments: {{noise: false}}, propagation: {{delayUs: 0, frequencyOffsetHz: 200, phaseNoiseHz: 100}}",
            2000, 240_000, request =>
            turn += request.Antenna(0)[128] * request.Antenna(0)[0].Conjugate() * (1 / request.Antenna(0)[0].Power / 2000));
        (turn.Phase / Math.Tau * 1875).Should().BeApproximately(200, 15);
        turn.Magnitude.Should().BeApproximately(Math.Exp(-Math.PI * 100 / 1875), 0.02);
    }

    [Test]
    public void Random_keys_take_every_allowed_value()
    {
        var grants = new List<Npusch1Config>();
        const string Keys = "cellId: random, rnti: random, firstTone: random, slot: random, frame: random, groupHopping: random";
        Watch($"kind: npusch-throughput, snrDb: 0, limits: ~, signal: {{frc: A16-3, repetitions: 1, {Keys}}}", 300, 240_000, request =>
            grants.Add((Npusch1Config)request.Signal));
        grants.Should().OnlyContain(grant => NpuschRules.Check(grant) == null);
        grants.Select(grant => (grant.FirstTone, grant.GroupHopping)).Distinct().Should().HaveCount(8);
        grants.Select(grant => grant.Slot).Distinct().Should().HaveCount(10);
        grants.Select(grant => grant.CellId).Distinct().Count().Should().BeInRange(200, 250);
    }

    [TestCase("36.104/nprach/fdd-f0-r8-epa1")]
    [TestCase("36.104/nprach/tdd-f0a-r8-awgn")]
    [TestCase("36.104/npusch1/a16-3-r2-etu1")]
    [TestCase("36.104/npusch2/15khz-r1-epa5")]
    [TestCase("36.108/npusch2/15khz-1rx-tdla100")]
    [TestCase("36.108/npusch1/12-tones-1rx-tdlc5")]
    [TestCase("selectivity/36.108/adjacent-channel/leo-a14-1-300khz-below")]
    public void A_steady_trial_with_the_reference_receiver_allocates_nothing(string id)
    {
        var plan = new CaseSelection(Product.Catalog, [id]).Cases.Single().Plan;
        using var port = new ReceiverConnection(new ReceiverSource("reference", () => BuiltInReceivers.Create()) { FollowsRate = true });
        var (trial, series) = (new Bench(port), plan.Series.ToArray());
        long AllocatedByTrials()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int number = 0; number < 60; number++)
            {
                trial.Run(series[number % series.Length], seed: 1, number, plan.SnrDb!.Value - 3);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AllocatedByTrials().Should().BePositive("the first trials make their buffers");
        Allocation.EachTime(() => AllocatedByTrials()).Should().Be(0);
    }

    private delegate void Look(ReceiverRequest request);

    private static Iq[] Tone(double turnsPerSample, int length) => [.. Enumerable.Range(0, length).Select(n => Iq.FromTurns(n * turnsPerSample))];

    private static void Watch(string keys, int trials, int rateHz, Look look)
    {
        string yaml = $"defaults: {{kind: nprach-detection, limits: {{detection: 0.9}}}}\ncases: [{{id: t, {keys}}}]";
        (FakeRuns.Of(yaml, (request, _) => look(request), rateHz) with { Trials = trials }).Execute().ExitCode.Should().NotBe(4);
    }
}
