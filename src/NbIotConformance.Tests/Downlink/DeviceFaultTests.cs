using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Golden;
using static NbIotConformance.Tests.Downlink.Carriers;

namespace NbIotConformance.Tests.Downlink;

/// <summary>Faults of a device's receiver, each caught by a case that the same receiver passes without it.</summary>
internal sealed class DeviceFaultTests
{
    [TestCase(DeviceFault.NoNewScrambling, "36.101/npdsch/nb6-r32-epa5")]
    [TestCase(DeviceFault.FourCrsPortsTakenForTwo, "36.101/npdsch/nb5-r1-epa5")]
    [TestCase(DeviceFault.SecondPortIgnored, "36.101/npdsch/nb5-r1-epa5")]
    [TestCase(DeviceFault.PrefixWithoutSign, "36.101/npdsch/nb9-r1-epa5")]
    [TestCase(DeviceFault.NoCombining, "robustness/npdsch/soft-combining")]
    public void A_case_catches_it(DeviceFault fault, string id)
    {
        Verdict VerdictOn(DeviceFault own) => new RunOptions(new CaseSelection(Product.Catalog, [id]), PlainDevice.Source(own)).Execute().Verdict;

        (VerdictOn(DeviceFault.None), VerdictOn(fault)).Should().Be((Verdict.Pass, Verdict.Fail));
    }

    [Test]
    public void The_golden_check_names_a_transmitter_whose_prefix_is_a_plain_copy()
    {
        var golden = new GoldenSet(folder: null);
        var vector = golden.Vectors.Single(known => known.Name == "npdsch-16qam");
        var stages = Stage.AllOf(vector.Signal, vector.SampleRateHz);
        var samples = stages[^1].Values;
        for (int l = 0, start = 0; l < 14; start += l % 7 == 0 ? 138 : 137, l++)
        {
            samples.AsSpan(start + 128, l % 7 == 0 ? 10 : 9).CopyTo(samples.AsSpan(start));
        }

        new GoldenCheck(golden).Compare(vector, stages, golden.Tolerance).Detail.Should().Match("*stage samples: sample 0 *cyclic prefix without*");
    }

    [TestCase("false-grants-in-the-next-rnti", 1)]
    [TestCase("false-grants-in-other-grants", 0x8000)]
    public void A_mask_that_ignores_a_bit_of_the_rnti_finds_false_grants(string name, int ignoredBit)
    {
        var results = Run($"robustness/npdcch/{name}", (reference, request, reply) =>
        {
            var other = (NpdcchConfig)request.Signal with { Rnti = ((NpdcchConfig)request.Signal).Rnti ^ ignoredBit };
            reference.Receive(new ReceiverRequest(other, request.SampleRateHz, request.Antennas, request.AllSamples), reply);
        });

        results.Verdict.Should().Be(Verdict.Fail);
        results.Cases[0].Details.Diagnoses.Should().ContainMatch("*traffic of other devices*");
    }

    [TestCase("36.101/npdcch/nb4-r64-epa5")]
    [TestCase("36.101/npbch/nb1-epa1")]
    public void A_good_crc_over_a_payload_that_is_padded_on_the_left_is_a_miss(string id)
    {
        var results = Run(id, (reference, request, reply) =>
        {
            var own = new ReceiverReply();
            reference.Receive(request, own);
            byte[] bytes = [0, .. own.Payload(0)];
            reply.AddBlock(own.CrcOk(0), [.. bytes.Zip(bytes.Skip(1), (high, low) => (byte)((high << 7) | (low >> 1)))]);
        });

        results.Verdict.Should().Be(Verdict.Fail);
        results.Cases[0].Details.Diagnoses.Should().ContainMatch("*zeros pad the payload on the right*");
    }

    [TestCase(true, 0, 2, true)]
    [TestCase(true, 2, 0, true)]
    [TestCase(false, 0, 0, false)]
    [TestCase(true, 3, 0, false)]
    public void A_mib_counts_under_a_good_crc_at_any_place_among_the_ttis(bool crcOk, int failedBefore, int tti, bool counts)
    {
        var signal = Signal("channel: npbch, cellId: 0, ttis: 3, payload: '0080C00000'");
        var reply = new ReceiverReply();
        Enumerable.Range(0, failedBefore).ToList().ForEach(_ => reply.AddBlock(crcOk: false, []));
        reply.AddBlock(crcOk, Truth.Of(signal).Block(tti));

        Replies.IsTruth(signal, reply).Should().Be(counts);
    }

    private static RunResults Run(string id, Action<IReceiver, ReceiverRequest, ReceiverReply> answer)
    {
        var reference = BuiltInReceivers.CreateForDevice();
        var source = new ReceiverSource(
            "fake", () => new FakeReceiver((request, reply) => answer(reference, request, reply)) { Info = reference.Info });
        return new RunOptions(new CaseSelection(Product.Catalog, [id]), source) { Jobs = 1 }.Execute();
    }
}
