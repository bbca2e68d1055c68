namespace NbIotConformance.Tests.Receivers.Npusch;

internal sealed class PostponedReceptionTests
{
    private const double AllowedLossDb = 0.3;

    private static readonly CellResources Cell = [new() { Format = NprachFormat.Format1, Subcarriers = 48 }];

    // Each SNR lies on the steep part of its curve, where 0.3 dB moves the throughput by about 0.15.
    [TestCase("A16-5", 16, -14.2)]
    [TestCase("A16-2", 1, -7.4)]
    [TestCase("A16-1", 1, -7.4)]
    [Category(Categories.Long)]
    public void Format_1_loses_less_than_three_tenths_of_a_decibel_and_gains_no_more(string name, int repetitions, double snrDb)
    {
        var plain = Grants.Of(name, repetitions);
        double postponed = new NpuschLink(snrDb).Throughput(plain with { NprachResources = Cell }, trials: 1500);
        postponed.Should().BeInRange(
            new NpuschLink(snrDb - AllowedLossDb).Throughput(plain, trials: 1500),
            new NpuschLink(snrDb + AllowedLossDb).Throughput(plain, trials: 1500));
    }

    // The threshold is meant for 0.1 %, whatever the pauses. Rice's formula is an upper bound, so the rate lies somewhat below it.
    [TestCase(15_000, 1, 14, null)]
    [TestCase(15_000, 16, 0, null)]
    [TestCase(3750, 2, 3, null)]
    [TestCase(15_000, 8, 4, 8)]
    [Category(Categories.Long)]
    public void Noise_is_taken_for_a_postponed_ACK_no_more_often_than_for_another(int spacingHz, int repetitions, int slot, int? segmentMs)
    {
        var resource = Grants.Ack(spacingHz, repetitions) with { Slot = slot, SegmentMs = segmentMs, NprachResources = Cell };
        new NpuschLink(snrDb: 0).Share(resource, HarqAck.Dtx, HarqAck.Ack, trials: 20_000).Should()
            .BeInRange(0.0002, segmentMs is null ? 0.0016 : 0.005);
    }

    [TestCase("A16-5", 16, null)]
    [TestCase("A16-3", 8, 8)]
    [TestCase("A16-1", 2, 32)]
    public void Format_1_is_decoded_through_its_pauses_at_an_offset(string name, int repetitions, int? segmentMs)
    {
        var grant = Grants.Of(name, repetitions) with { Frame = 1023, SegmentMs = segmentMs, NprachResources = Grants.BusyCell };
        new NpuschLink(snrDb: -3) { OffsetHz = 170 }.Throughput(grant, trials: 10).Should().Be(1);
    }

    [TestCase(null)]
    [TestCase(8)]
    public void Format_2_is_told_apart_through_its_pauses_at_an_offset(int? segmentMs)
    {
        var resource = Grants.Ack(15_000, 16) with { Frame = 1, SegmentMs = segmentMs, NprachResources = Grants.BusyCell };
        var link = new NpuschLink(snrDb: -6) { OffsetHz = -170 };
        (link.Share(resource, HarqAck.Ack, HarqAck.Ack, trials: 10), link.Share(resource, HarqAck.Nack, HarqAck.Nack, trials: 10)).Should()
            .Be((1, 1));
    }
}
