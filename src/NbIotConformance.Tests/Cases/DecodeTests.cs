using System.Globalization;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Formats.SigMf;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Tests.Captures;

namespace NbIotConformance.Tests.Cases;

internal sealed class DecodeTests
{
    private const string Wide = "channel: npusch1, spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 88, resourceUnits: 1, cellId: 9";
    private const string Narrow =
        "channel: npusch1, spacingKhz: 3.75, tones: 1, firstTone: 30, modulation: bpsk, tbs: 16, resourceUnits: 1, cellId: 9";

    [TestCase(Air.OneTone, 8)]
    [TestCase(Air.ThreeTones, 2)]
    [TestCase(Wide + ", repetitions: 8, groupHopping: true", 1)]
    [TestCase(Narrow + ", repetitions: 1", 24)]
    [Category(Categories.Simd)]
    public void A_weak_grant_is_found_among_stronger_ones_with_the_same_pilots(string keys, int toleranceSamples)
    {
        using var folder = new TempFolder();
        var air = new Air(480_000, 0.16).With(keys + ", rnti: 2", 1000).With(keys + ", rnti: 1, frame: 1", 20_000)
            .With(keys + ", rnti: 1", 39_001, snrDb: 10, offsetHz: 120).With(keys + ", rnti: 3", 58_000);

        var (reply, notes) = Air.Decode(folder, air.Save(folder), keys + ", rnti: 1");

        (Air.PayloadOf(reply) is not null, notes).Should().Be((true, ""));
        reply.GetProperty("startSample").GetInt32().Should().BeCloseTo(39_001, (uint)toleranceSamples);
    }

    [Test]
    public void A_short_grant_is_found_beside_a_long_one_that_matches_at_every_slot()
    {
        using var folder = new TempFolder();
        var air = new Air(240_000, 0.2).With(Wide + ", repetitions: 128, rnti: 2", 1000).With(Wide + ", repetitions: 1, rnti: 1", 40_000, snrDb: 12);

        Air.Decode(folder, air.Save(folder), Wide + ", repetitions: 1, rnti: 1").Reply.GetProperty("startSample").GetInt32().Should().Be(40_000);
    }

    [Test]
    public void A_burst_below_the_noise_is_found_on_two_antennas_in_two_files()
    {
        using var folder = new TempFolder();
        const string Keys = Wide + ", repetitions: 32, rnti: 1, payload: " + Air.Payload;
        string[] paths =
            [.. Enumerable.Range(1, 2).Select(seed => new Air(240_000, 0.3, seed).With(Keys, 33_000, snrDb: -9).Save(folder, $"rx{seed}"))];

        var (reply, _) = Air.Decode(folder, paths[0], Keys, paths[1]);

        (Air.PayloadOf(reply), reply.GetProperty("startSample").GetInt32()).Should().Be((Air.Payload, 33_000));
    }

    [Test]
    public void An_acknowledgement_is_told_from_another_users()
    {
        using var folder = new TempFolder();
        var air = new Air(240_000, 0.1).With(Air.Ack + ", rnti: 2, harqAck: ack", 2000).With(Air.Ack + ", rnti: 1, harqAck: nack", 15_000, snrDb: 10);
        string path = air.Save(folder);

        var (reply, _) = Air.Decode(folder, path, Air.Ack + ", rnti: 1");
        var (absent, notes) = Air.Decode(folder, path, Air.Ack + ", rnti: 3");

        (reply.GetProperty("harqAck").GetString(), absent.GetProperty("harqAck").GetString()).Should().Be(("nack", "dtx"));
        reply.GetProperty("startSample").GetInt32().Should().BeCloseTo(15_000, 2);
        notes.Should().Contain("found no such burst").And.NotContain("decodes with");
    }

    [TestCase(Air.Preamble)]
    [TestCase("channel: nprach, format: '1', repetitions: 4, subcarriers: 48")]
    [TestCase("channel: nprach, format: '2', repetitions: 2")]
    [TestCase("channel: nprach, duplex: tdd, format: '0', repetitions: 4")]
    [Category(Categories.Simd)]
    public void A_preamble_is_told_from_another_cells_and_from_another_preamble(string keys)
    {
        using var folder = new TempFolder();
        string path = new Air(480_000, 0.2).With(keys + ", cellId: 1, preamble: 5", 2000)
            .With(keys + ", cellId: 2, preamble: 9", 30_000).With(keys + ", cellId: 2, preamble: 5", 60_000, snrDb: 20, offsetHz: -150).Save(folder);

        var (reply, notes) = Air.Decode(folder, path, keys + ", cellId: 2, preamble: 5");

        (reply.GetProperty("detections").EnumerateArray().Single().GetProperty("preamble").GetInt32(), notes).Should().Be((5, ""));
        reply.GetProperty("startSample").GetInt32().Should().BeCloseTo(60_000, 1);
    }

    [TestCase(4, false)]
    [TestCase(32, true)]
    public void A_short_preamble_does_not_pass_for_a_long_one(int sentRepetitions, bool isFound)
    {
        const string Keys = "channel: nprach, format: '0', cellId: 1, repetitions: ";
        using var capture = new Air(240_000, 0.2).With(Keys + sentRepetitions, 2000, snrDb: isFound ? -6 : 20).AsCapture();

        var found = new BurstLocator(capture, Air.Signal(Keys + 32)).Locate(capture.Tuning, 0, capture.Samples);

        (found is not null).Should().Be(isFound);
    }

    [TestCase(Air.OneTone + ", rnti: 1")]
    [TestCase(Air.Ack + ", rnti: 1")]
    [TestCase(Air.Preamble + ", cellId: 1")]
    public void Nothing_is_found_in_noise_or_silence(string keys)
    {
        using Capture noise = new Air(240_000, 0.5).AsCapture(), silence = new Air(240_000, 0.05).Changed(_ => default).AsCapture();

        ((Capture[])[noise, silence])
            .Should().AllSatisfy(capture => new BurstLocator(capture, Air.Signal(keys)).Locate(capture.Tuning, 0, capture.Samples).Should().BeNull());
    }

    [TestCase(Air.OneTone + ", rnti: 1", true, 0, 0, "mirrored")]
    [TestCase(Air.OneTone + ", rnti: 1", false, 123_400, 0, "carrier offset")]
    [TestCase(Air.OneTone + ", rnti: 1", false, 0, 1_024_000, "sample rate is 960000")]
    [TestCase(Air.ThreeTones + ", rnti: 1", false, 1500, 0, "carrier offset")]
    [TestCase(Air.ThreeTones + ", rnti: 1", true, -200_000, 1_920_000, "mirrored*sample rate is 960000*carrier offset")]
    [TestCase(Narrow + ", repetitions: 1, rnti: 1", false, -50_000, 0, "carrier offset")]
    [TestCase(Air.Ack + ", rnti: 1", false, 15_000, 0, "carrier offset")]
    [TestCase(Air.Preamble + ", cellId: 1", true, 0, 0, "mirrored")]
    [TestCase(Air.Preamble + ", cellId: 1", false, 3750, 0, "carrier offset")]
    [TestCase("channel: nprach, format: '0', repetitions: 8, cellId: 1", false, -7500, 0, "carrier offset")]
    [Category(Categories.Long)]
    public void The_cause_of_a_failure_is_named_with_options_that_correct_it(
        string keys, bool mirrored, double offsetHz, int claimedHz, string causes)
    {
        using var folder = new TempFolder();
        var air = new Air(960_000, 0.06).With(keys, 9600, snrDb: 25, offsetHz).Changed(sample => mirrored ? new Iq(sample.Q, sample.I) : sample);
        string path = SigMfWriter.Write(folder.PathOf("air"), Waveform.Of(air.Samples, 1, claimedHz > 0 ? claimedHz : air.RateHz));

        string note = Air.Decode(folder, path, keys).Notes.Trim().Split('\n')[^1];
        string[] options = note.Split("decodes with ")[^1].Split(' ');

        note.Should().Match($"*{causes}*");
        options.Count(word => word.StartsWith("--", StringComparison.Ordinal)).Should().Be(causes.Split('*').Length, note);
        var (reply, notes) = Air.Decode(folder, path, keys, options);
        (Math.Abs(reply.GetProperty("startSample").GetInt32() - 9600) < 30, notes).Should().Be((true, ""));
        string namedHz = options.SkipWhile(word => word != "--carrier-offset-hz").ElementAtOrDefault(1) ?? "0";
        double.Parse(namedHz, CultureInfo.InvariantCulture).Should().BeApproximately(offsetHz, 40);
    }

    [Test]
    public void A_wrong_start_a_wrong_key_and_a_wrong_truth_are_told_apart()
    {
        using var folder = new TempFolder();
        string path = new Air(240_000, 0.05).With(Air.ThreeTones + ", rnti: 1", 6000).Save(folder);

        Air.Decode(folder, path, Air.ThreeTones + ", rnti: 1", "--start-sample", "100").Notes.Should()
            .EndWith("--start-sample 6000" + Environment.NewLine);
        Air.Decode(folder, path, Air.ThreeTones + ", rnti: 2").Notes.Should().Contain("rnti is 1, not 2");
        Air.Decode(folder, path, Air.ThreeTones + ", rnti: 1, payload: " + Air.Payload).Notes.Should().Contain("not the truth");
        Air.Decode(folder, path, Air.ThreeTones + ", rnti: 1", "--samples", "5000").Notes.Should().Contain("found no such burst");
    }

    [TestCase("--start-sample 11500", "runs past the end*960 samples*ends at 12000")]
    [TestCase("--start-sample 6000 --samples 500", "chosen part ends at 6500")]
    [TestCase("--carrier-offset-hz 832e6", "outside the ±120000 Hz")]
    [TestCase("--start-sample 6000 --force-sample-rate 1920000", "runs past the end*sample rate is 240000")]
    public void A_burst_that_the_capture_cannot_hold_exits_2(string options, string cause)
    {
        using var folder = new TempFolder();
        string path = new Air(240_000, 0.05).With(Air.ThreeTones + ", rnti: 1", 6000).Save(folder);

        var outcome = Nbiot.Run(["decode", path, "--signal", folder.Write("s.yaml", $"{{{Air.ThreeTones}, rnti: 1}}"), .. options.Split(' ')]);

        (outcome.ExitCode, outcome.Output).Should().Be((2, ""));
        outcome.Error.Should().Match($"*{cause}*");
    }

    [Test]
    public void A_receiver_gets_its_own_rate_and_its_faults_are_its_own()
    {
        using var capture = new Air(640_000, 0.02).With(Air.ThreeTones + ", rnti: 1", 3000).AsCapture();
        var decoding = new CaptureDecoding(capture, Air.Signal(Air.ThreeTones + ", rnti: 1"), startSample: null, capture.Samples);
        static ReceiverSource Fake(Answer answer) => new("fake", () => new FakeReceiver(answer, 1_920_000));

        var declined = decoding.Ask(Fake((request, reply) => reply.Decline($"{request.SampleCount} at {request.SampleRateHz}")));

        declined.ToJsonString().Should().Be("""{"unsupported":"7808 at 1920000","startSample":3000}""");
        decoding.Invoking(them => them.Ask(Fake((_, _) => throw new InvalidOperationException()))).Should().Throw<ReceiverException>();
        decoding.Ask(Fake((_, _) => { }));
        decoding.Remarks().Should().ContainSingle().Which.Should().Contain("reference receiver decodes these samples");
    }
}
