using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Tests.Cases;

/// <summary>The scoring of the NPUSCH kinds, with scripted receivers that are told the payload by the test.</summary>
internal sealed class NpuschKindTests
{
    private static readonly byte[] Payload = [1, 2, 3, 4, 5];

    // In a script, R is the right block, W a wrong one with a good CRC, r the right one with a bad CRC, and - no answer.
    [TestCase("R", 1.0, 1)]
    [TestCase("-R", 0.5, 2)]
    [TestCase("rrrR", 0.25, 4)]
    [TestCase("----R", 0.0, 4)]
    [TestCase("WR", 0.0, 1)]
    public void Throughput_is_blocks_delivered_over_transmissions_sent(string script, double throughput, int requests)
    {
        int sent = 0;
        var results = RunHarq("transportBlocks: 1, payload: '0102030405'", (_, reply) => Play(script[sent++], reply));
        (results.Check("throughput").Value, sent).Should().Be((throughput, requests));
    }

    [Test]
    public void Of_two_blocks_the_one_already_delivered_is_not_counted_again()
    {
        int sent = 0;
        var results = RunHarq("transportBlocks: 2, payload: '01020304050102030405'", (_, reply) =>
        {
            Play("Rrr"[sent], reply);
            Play("rrR"[sent++], reply);
        });
        (results.Check("throughput").Value, results.Check("throughput").Trials, sent).Should().Be((0.5, 1, 3));
    }

    [Test]
    public void Retransmissions_alternate_the_redundancy_version_and_start_20_ms_after_the_last_ended()
    {
        var seen = new List<(int, int, int, bool)>();
        RunHarq("frame: 1022, slot: 18", (request, _) =>
        {
            var grant = (Npusch1Config)request.Signal;
            seen.Add((grant.Rv, grant.Frame, grant.Slot, request.NewData));
        });
        seen.Should().Equal((0, 1022, 18, true), (2, 1, 6, false), (0, 3, 14, false), (2, 6, 2, false));
    }

    // The first samples of two transmissions 24 ms apart: their powers correlate as J0(2 pi 5 Hz 24 ms) squared.
    [Test]
    public void Fading_runs_on_between_transmissions_and_not_between_trials()
    {
        var powers = new List<double>();
        var options = FakeRuns.Of(
            "cases: [{id: t, kind: npusch-throughput, antennas: 1, snrDb: 60, harqTransmissions: 2, fading: per-block, "
            + "propagation: {profile: flat, dopplerHz: 5}, "
            + "signal: {frc: A16-3, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}}]",
            (request, _) => powers.Add(IqMath.Energy(request.Antenna(0).Slice(53, 16))));
        (options with { Trials = 5000 }).Execute();
        double Correlation(int first) => MathNet.Numerics.Statistics.Correlation.Pearson(
            Enumerable.Range(0, 4999).Select(trial => powers[first + (2 * trial)]),
            Enumerable.Range(0, 4999).Select(trial => powers[first + (2 * trial) + 1]));
        Correlation(0).Should().BeApproximately(0.7445, 0.04);
        Correlation(1).Should().BeApproximately(0, 0.06);
    }

    [Test]
    public void A_good_CRC_over_a_wrong_payload_scores_nothing()
    {
        var result = FakeRuns.Of(new CaseSelection(Product.Catalog, ["36.104/npusch1/a16-3-r2-etu1"]), (_, reply) => Play('W', reply)).Execute()
            .Cases[0];
        (result.Verdict, result.Checks[0].Value).Should().Be((Verdict.Fail, 0));
        result.Details.Diagnoses.Single().Should().Contain("good CRC");
    }

    [TestCase(HarqAck.Ack, Verdict.Pass, Verdict.Fail)]
    [TestCase(HarqAck.Nack, Verdict.Fail, Verdict.Pass)]
    [TestCase(HarqAck.Dtx, Verdict.Fail, Verdict.Pass)]
    public void No_constant_HARQ_answer_passes(HarqAck answer, Verdict missedAck, Verdict dtxToAck)
    {
        var results = FakeRuns.Of(new CaseSelection(Product.Catalog, ["36.104/npusch2/15khz-r1-epa5"]), (_, reply) => reply.HarqAck = answer)
            .Execute();
        (results.Check("missedAck").Verdict, results.Check("dtxToAck").Verdict, results.ExitCode).Should().Be((missedAck, dtxToAck, 1));
        results.Cases[0].Details.Diagnoses.Should().ContainSingle();
    }

    private static void Play(char step, ReceiverReply reply) => reply.AddBlock(crcOk: step is 'R' or 'W', step is 'R' or 'r' ? Payload : new byte[5]);

    private static RunResults RunHarq(string keys, Answer answer)
    {
        const string Grant = "channel: npusch1, spacingKhz: 15, tones: 3, firstTone: 0, modulation: qpsk, tbs: 40, resourceUnits: 1, repetitions: 1";
        string yaml = $"cases: [{{id: t, kind: npusch-throughput, snrDb: 0, harqTransmissions: 4, fading: per-block, "
            + $"signal: {{{Grant}, cellId: 0, rnti: 1, {keys}}}}}]";
        return (FakeRuns.Of(yaml, answer) with { Trials = 1 }).Execute();
    }
}
