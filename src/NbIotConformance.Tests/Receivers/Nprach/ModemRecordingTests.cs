using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;

namespace NbIotConformance.Tests.Receivers.Nprach;

/// <summary>A commercial modem on a live network, recorded at 640 kHz by Daniel Estévez (CC BY 4.0).</summary>
internal sealed class ModemRecordingTests
{
    private const int PreambleStart = 30320;
    private const int PreambleSamples = 28672;
    private const double UsPerSample = 1e6 / 640_000;

    private static readonly NprachConfig Resource = new() { Repetitions = 8, CellId = 145, SubcarrierOffset = 36 };

    [Test]
    public void Preamble_7_alone_is_found_and_its_delay_follows_the_start(
        [Values("reference", "differential", "differential-extended")] string receiver, [Values(240_000, 1_920_000)] int sampleRateHz)
    {
        using var capture = Open();
        var bench = new NprachBench(receiver, Resource, antennas: 1, sampleRateHz);
        var extractor = new CarrierExtractor(capture, sampleRateHz);
        foreach (int early in receiver == "reference" ? [-30, -10, -3, -1, 0, 5, 20, 40, 60] : new[] { -1, 0, 5, 20, 40 })
        {
            extractor.Extract(PreambleStart - early, bench.Samples);
            bench.Receive().ToArray().Select(detection => detection.Preamble).Should().Equal([7], "{0} samples early", early);
            bench.ErrorUs(7, early * UsPerSample).Should().BeInRange(-2, 2, "{0} samples early", early);
        }
    }

    [Test]
    public void Nothing_is_found_between_the_bursts_or_on_the_npusch([Values(0, 12, 24, 36)] int subcarrierOffset)
    {
        using var capture = Open();
        var bench = new NprachBench("reference", Resource with { SubcarrierOffset = subcarrierOffset }, antennas: 1);
        var extractor = new CarrierExtractor(capture, bench.SampleRateHz);
        for (int start = PreambleStart + PreambleSamples; start < capture.Samples - PreambleSamples; start += 4999)
        {
            extractor.Extract(start, bench.Samples);
            bench.Receive().Length.Should().Be(0, "sample {0} starts no preamble", start);
        }
    }

    private static Capture Open() => Capture.Open(
        Needs.Shared("captures/over-the-air/V16-beacon-NB-IoT-uplink.sigmf-meta"), new CaptureOptions { CarrierOffsetHz = -25779.5 });
}
