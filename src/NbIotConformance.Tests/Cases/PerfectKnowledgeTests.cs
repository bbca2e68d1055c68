using System.Text.Json;
using NbIotConformance.Cases.Kinds.Npusch;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Tests.Cases;

internal sealed class PerfectKnowledgeTests
{
    private const string Twelve = "signal: {frc: A16-5, repetitions: 1, cellId: 0, rnti: 1}";

    // What is left of each element after the true gain times what was sent must be the true noise, and nothing else.
    [TestCase("A16-1", 8, 0)]
    [TestCase("A16-2", 32, 1.5)]
    [TestCase("A16-4", 8, -1)]
    public void The_true_gains_leave_only_the_true_noise(string frc, int repetitions, double delayUs)
    {
        var plan = PlanOf($"signal: {{frc: {frc}, repetitions: {repetitions}, cellId: 5, rnti: 1, firstTone: 6}}, "
            + $"propagation: {{profile: epa, dopplerHz: 20, delayUs: {JsonSerializer.Serialize(delayUs)}}}");
        ReceivedGrid grid = new();
        var trial = new Trial().Draw(plan.Series[0].Source!, seed: 1, number: 0, atSnrDb: 15);
        new SymbolDemodulator().Demodulate(trial.MakeRequest(1_920_000), grid);

        var (transmitter, truth) = (new NpuschTransmitter(), new ChannelEstimate());
        transmitter.Transmit((Npusch1Config)trial.Config, trial.Truth.Payload, new Burst());
        new TrueChannel { Arrival = trial.Arrival, SampleRateHz = 1_920_000 }.Estimate(grid, truth.ResetFor(grid));
        Enumerable.Range(0, grid.Length).Average(at => (grid.Antenna(1)[at] - (truth.Gains(1)[at] * transmitter.Grid[at])).Power)
            .Should().BeApproximately(truth.NoisePowers[1], 0.1f * truth.NoisePowers[1]);
    }

    [Test]
    public void A_known_offset_and_delay_cost_nothing()
    {
        double BerWith(string propagation)
        {
            var series = PlanOf($"{Twelve}, harqTransmissions: 2, propagation: {{{propagation}}}").Series[0];
            var bench = new Bench(new ReceiverConnection(ReceiverSource.None));
            var tally = new Tally();
            for (int number = 0; number < 300; number++)
            {
                tally.Merge(bench.Run(series with { Responder = PerfectKnowledge.Answer }, seed: 1, number, snrDb: -5.3));
            }

            return ((RateCheck)series.Checks[0]).RateIn(tally).Value;
        }

        double plain = BerWith("");
        plain.Should().BeInRange(0.01, 0.2);
        BerWith("frequencyOffsetHz: 1234, delayUs: 20").Should().BeApproximately(plain, 0.03);
    }

    // A separate Monte-Carlo model, with a fresh fade for each block, is good to about 0.5 dB; the search adds 0.3 dB.
    [TestCase("a16-2-r1-etu1", -5.0)]
    [TestCase("a16-3-r2-etu1", -6.3)]
    [TestCase("a16-4-r2-etu1", -3.3)]
    [TestCase("a16-5-r2-etu1", -2.6)]
    [TestCase("a16-5-r16-etu1", -11.5)]
    [Category(Categories.Long)]
    public void The_bound_agrees_with_an_independent_model(string row, double modelDb)
    {
        var outcome = Nbiot.Run("bound", $"36.104/npusch1/{row}", "--set", "fading=per-block", "--json", "--jobs", "1");
        JsonElement.Parse(outcome.Output)[0].GetProperty("idealSnrDb").GetDouble().Should().BeApproximately(modelDb, 0.8);
    }

    // 32 bits and a CRC on 192 BPSK symbols: at -3.3 dB, Eb/N0 is 2 dB, about what so short a turbo code needs for 5 % block errors.
    [Test]
    public void The_bound_is_given_as_JSON_with_its_interval()
    {
        var outcome = Nbiot.Run("bound", "sensitivity/36.104/reference/wide-area-a14-1", "--json", "--jobs", "1");
        var row = JsonElement.Parse(outcome.Output)[0];
        double[] figuresDb = [.. ((string[])["lowDb", "idealSnrDb", "highDb"]).Select(key => row.GetProperty(key).GetDouble())];
        figuresDb.Should().BeInAscendingOrder().And.OnlyContain(db => Math.Abs(db + 3.3) < 1);
    }

    [Test]
    public void It_is_labelled_as_a_bound_and_gets_no_verdict()
    {
        var outcome = Nbiot.Run("bound", "sensitivity/36.104/reference/wide-area-a14-1", "36.104/nprach/fdd-f0-r8-epa1", "--jobs", "1");
        outcome.ExitCode.Should().Be(0);
        outcome.Output.Should().Contain("is a bound, not a receiver").And.Contain("No bound: it is for NPUSCH format 1")
            .And.NotContainEquivalentOf("pass");

        using var folder = new TempFolder();
        Nbiot.Run("run", "ber", "--receiver", PerfectKnowledge.Name, "--out", folder.Root).ExitCode.Should().Be(2);
    }

    [Test]
    public void Cases_whose_channel_it_cannot_know_are_refused()
    {
        Nbiot.Run("bound", "papr").ExitCode.Should().Be(2);
        var plan = PlanOf(Twelve + ", impairments: {clockErrorPpm: 5}");
        TrueChannel.Objection(plan.Scenario!).Should().Contain("impairments");
    }

    private static CasePlan PlanOf(string keys) => FakeRuns.Cases($"cases: [{{id: t, kind: npusch-ber, snrDb: 0, {keys}}}]").Cases[0].Plan;
}
