using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.FrontEnds;

internal sealed class FrontEndMarginTests
{
    // Short bursts and easy limits keep the trials at 7.68 MHz cheap.
    private const string EachChannel = """
        source: a test
        defaults: {antennas: 1, propagation: {profile: awgn}}
        cases:
          - id: test/nprach
            kind: nprach-detection
            signal: {channel: nprach, format: "0", repetitions: 1, cellId: 3}
            propagation: {delayUs: 30}
            snrDb: 6
            limits: {detection: 0.7, falseAlarm: 0.1}
          - id: test/npusch1
            kind: npusch-throughput
            signal: {channel: npusch1, frc: A16-5, repetitions: 1, cellId: 3, rnti: 1}
            snrDb: 6
            limits: {throughput: 0.7}
          - id: test/npusch2
            kind: npusch-ack
            signal: {channel: npusch2, spacingKhz: 15, firstTone: 2, repetitions: 1, cellId: 3, rnti: 1}
            snrDb: 6
            limits: {missedAck: 0.2, dtxToAck: 0.1}
        """;

    [Test]
    [Category(Categories.Long)]
    public void The_reference_receiver_has_the_same_margins_on_bursts_off_centre_in_integers_and_on_a_stream()
    {
        var plain = Margins("reference", SampleRates.LowestHz);
        var others = Margins($"reference:sampleType=sc16,carrierOffsetHz={DeliveredSamplesTests.Block22Hz}", 7_680_000)
            .Concat(Margins("reference:stream=true", SampleRates.LowestHz));

        foreach (var (other, own) in others.Zip(plain.Concat(plain)))
        {
            (other.HighDb - other.LowDb).Should().BeLessThan(0.8);
            (other.LowDb <= own.HighDb && own.LowDb <= other.HighDb).Should().BeTrue($"{other.Db} dB must be near {own.Db} dB");
        }
    }

    private static List<Margin> Margins(string spec, int rateHz)
    {
        var receiver = ReceiverSpecs.Open(spec, new HostingOptions(rateHz, ReceiverSource.DefaultTimeout));
        return [.. new RunOptions(FakeRuns.Cases(EachChannel), receiver) { Margin = true }.Execute().Cases.Select(result => result.Margin!)];
    }
}
