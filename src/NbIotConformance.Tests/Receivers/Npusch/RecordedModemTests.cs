using System.Security.Cryptography;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Receivers.Npusch;

/// <summary>Every NPUSCH burst in Daniel Estévez's recording of a commercial modem (CC BY 4.0), at the slowest rate and the standard one.</summary>
[TestFixture(SampleRates.LowestHz)]
[TestFixture(SampleRates.StandardHz)]
internal sealed class RecordedModemTests(int rateHz)
{
    // Hashes are those of the published payloads. The other grants were found by a search on the CRC, and the CRC is their proof.
    [TestCase(107_117, 0, 8, 1, 7, 88, 3, 2, "460b78df4819767afbb32b23e3f4a284737aed9b24d0d3ca0691f7c9733f2bab")]
    [TestCase(251_753, 1, 0, 1, 11, 1736, 10, 1, null)]
    [TestCase(313_193, 0, 12, 1, 11, 144, 1, 1, null)]
    [TestCase(329_193, 1, 2, 3, 9, 224, 1, 1, "ffb3cda35b94aa1bf413a1e398507e4e668f95fc8cc6c5e1d32903ed2a88e8aa")]
    [TestCase(387_432, 0, 4, 6, 6, 1544, 6, 1, null)]
    [TestCase(471_271, 1, 6, 12, 0, 224, 1, 1, "373536c8b50deff68300b803be7c7fd9c741a188d88ce0a2e241f20f0aa8bba3")]
    public void A_data_burst_decodes(int start, int frame, int slot, int tones, int firstTone, int tbs, int units, int repetitions, string? sha256)
    {
        var grant = new Npusch1Config { Tones = tones, FirstTone = firstTone, TbsBits = tbs, ResourceUnits = units, Repetitions = repetitions };
        var reply = Receive(start, frame, slot, grant);
        reply.CrcOk(0).Should().BeTrue();
        reply.Payload(0).ToArray().Should().Contain(value => value != 0, "zeros pass the CRC at any size");
        if (sha256 is not null)
        {
            Convert.ToHexStringLower(SHA256.HashData(reply.Payload(0))).Should().Be(sha256);
        }
    }

    [TestCase(229_995, 1, 12, 8)]
    [TestCase(366_313, 0, 18, 2)]
    [TestCase(457_192, 1, 2, 2)]
    public void An_acknowledgement_is_heard(int start, int frame, int slot, int repetitions) =>
        Receive(start, frame, slot, new Npusch2Config { Repetitions = repetitions }).HarqAck.Should().Be(HarqAck.Ack);

    [Test]
    public void The_silence_between_bursts_is_DTX() =>
        Receive(200_000, 1, 12, new Npusch2Config { Repetitions = 8 }).HarqAck.Should().Be(HarqAck.Dtx);

    [Test]
    public void A_padded_block_read_with_the_wrong_size_fails_its_CRC([Values(152, 328, 600, 1000)] int tbs) =>
        Receive(387_432, 0, 4, new Npusch1Config { Tones = 6, FirstTone = 6, TbsBits = tbs, ResourceUnits = 6 }).CrcOk(0).Should().BeFalse();

    private ReceiverReply Receive(int start, int frame, int slot, NpuschConfig config)
    {
        config = config with { CellId = 145, Rnti = 53_958, Frame = frame, Slot = slot };
        string path = Needs.Shared("captures/over-the-air/V16-beacon-NB-IoT-uplink.sigmf-meta");
        using var capture = Capture.Open(path, new CaptureOptions { CarrierOffsetHz = -25_779.5 });
        var samples = new Iq[BasicTime.SamplesBefore(NpuschTransmitter.DurationTs(config) + ReceiveWindow.TailTs(config), rateHz)];
        new CarrierExtractor(capture, rateHz).Extract(start, samples);
        var reply = new ReceiverReply();
        BuiltInReceivers.Create(sampleRateHz: rateHz).Receive(new ReceiverRequest(config, rateHz, 1, samples), reply);
        return reply;
    }
}
