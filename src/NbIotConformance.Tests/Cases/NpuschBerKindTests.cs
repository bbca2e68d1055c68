using System.Security.Cryptography;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Library;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Cases;

internal sealed class NpuschBerKindTests
{
    private const string Grant = "frc: A16-3, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0";

    [TestCase("0102030405", false, 0, 0)]
    [TestCase("8102030406", true, 3.0 / 40, 1)]
    [TestCase("01020304", true, 0.5, 1)]
    [TestCase("010203040506", true, 0.5, 1)]
    [TestCase(null, false, 0.5, 1)]
    public void Bits_are_compared_whatever_the_CRC_says_and_no_answer_is_guessing(string? answer, bool crcOk, double ber, double bler)
    {
        var result = Run($"signal: {{{Grant}, payload: '0102030405'}}", trials: 1, (_, reply) =>
        {
            if (answer is not null)
            {
                reply.AddBlock(crcOk, Convert.FromHexString(answer));
            }
        });
        (result.Checks.Single().Value, result.Quantity("bler")).Should().Be((ber, bler));
    }

    [TestCase(5, "good CRC")]
    [TestCase(8, "wrong length")]
    public void A_constant_answer_fails_at_one_half_and_is_told_why(int bytes, string diagnosis)
    {
        var result = Run($"signal: {{{Grant}}}", trials: 300, (_, reply) => reply.AddBlock(true, new byte[bytes]));
        result.Verdict.Should().Be(Verdict.Fail);
        result.Checks[0].Value.Should().BeApproximately(0.5, 0.02);
        result.Details.Diagnoses.Single().Should().Contain(diagnosis);
    }

    [Test]
    public void With_HARQ_each_block_is_scored_when_it_is_acknowledged_or_at_the_end()
    {
        int sent = 0;
        string keys = "harqTransmissions: 3, signal: {channel: npusch1, spacingKhz: 15, tones: 3, firstTone: 0, modulation: qpsk, tbs: 16, "
            + "resourceUnits: 1, repetitions: 1, cellId: 0, rnti: 1, transportBlocks: 2, payload: '00000000'}";
        var result = Run(keys, trials: 1, (_, reply) =>
        {
            reply.AddBlock(crcOk: ++sent == 2, sent == 2 ? [0, 0] : [255, 255]);
            reply.AddBlock(crcOk: false, sent == 3 ? [0, 1] : [255, 255]);
        });
        (sent, result.Checks[0].Value, result.Quantity("bler")).Should().Be((3, 1.0 / 32, 0.5));
    }

    // Whole blocks go wrong at exactly the limit. Counted as independent bits, about 40 % of these runs would pass.
    [Test]
    public void Errors_that_come_in_blocks_do_not_pass_by_luck()
    {
        var random = new RandomStream(3);
        var check = FakeRuns.Cases($"cases: [{{id: t, kind: npusch-ber, snrDb: 0, signal: {{{Grant}}}}}]").Cases[0].Plan.Series[0].Checks[0];
        int passes = Enumerable.Range(0, 400).Count(_ =>
        {
            var tally = new Tally();
            for (int trial = 0; trial < 100; trial++)
            {
                ((RateCheck)check).Record(tally, random.Next(10) == 0 ? 40 : 0, 40);
            }

            return check.Decide(tally) == Verdict.Pass;
        });
        passes.Should().BeLessThanOrEqualTo(20);
    }

    [Test]
    public void A_limit_that_guessing_meets_is_refused() =>
        FluentActions.Invoking(() => Run($"signal: {{{Grant}}}, limits: {{ber: 0.5}}", 1, (_, _) => { }))
            .Should().Throw<InputException>().WithMessage("*limits.ber is*guessing*");

    [Test]
    public void A_capture_needs_a_payload_or_a_hash_that_it_decodes_to()
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("burst.sigmf-meta");
        Nbiot.Run("generate", folder.Write("signal.yaml", $"{{{Grant}, payload: '0102030405'}}"), "--out", path).ExitCode.Should().Be(0);
        CaseResult WithHashOf(byte[] payload) => Run(
            $"signal: {{{Grant}, payloadSha256: '{Convert.ToHexString(SHA256.HashData(payload))}'}}, capture: {{path: '{path}', startSample: 0}}",
            trials: null,
            BuiltInReceivers.Create().Receive);
        WithHashOf([1, 2, 3, 4, 5]).Verdict.Should().Be(Verdict.Pass);
        FluentActions.Invoking(() => WithHashOf([0])).Should().Throw<InputException>().WithMessage("*cannot be counted against a hash*");

        // The library must not show a stand-in for a payload that it does not know.
        string unknown = folder.Write(
            "unknown.yaml",
            $"cases: [{{id: a, kind: npusch-throughput, snrDb: 0, signal: {{{Grant}, payloadSha256: '{new string('e', 64)}'}}, "
            + $"capture: {{path: '{path}', startSample: 0}}}}]");
        NbIotConformance.Library.HarnessCase.Load(unknown)[0].Draw(0).Payload.Length.Should().Be(0);
    }

    [Test]
    public void Rows_lie_5_dB_over_their_bound_and_no_limit_is_shown_as_the_standard_s()
    {
        Product.Catalog.Load("ber").Should().HaveCount(5 + 11)
            .And.OnlyContain(row => Math.Abs(row.Plan.SnrDb!.Value - row.IdealSnrDb!.Value - 5) < 1e-9);
        Product.Catalog.Load("ber").Concat(Product.Catalog.Load("papr")).Should()
            .OnlyContain(row => !row.IsStandardRow() && row.Source != "not stated");
    }

    private static CaseResult Run(string keys, long? trials, Answer answer) =>
        (FakeRuns.Of($"cases: [{{id: t, kind: npusch-ber, snrDb: 5, {keys}}}]", answer) with { Trials = trials }).Execute().Cases.Single();
}
