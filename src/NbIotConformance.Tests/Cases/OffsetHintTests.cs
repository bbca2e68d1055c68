using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Tests.Captures;

namespace NbIotConformance.Tests.Cases;

internal sealed class OffsetHintTests
{
    private const string Detection = "nprach-detection, antennas: 2, snrDb: 6";
    private const string Data = "channel: npusch1, modulation: qpsk, tbs: 88, resourceUnits: 1, repetitions: 1, cellId: 9, rnti: 1, ";
    private const string OneTone = Air.OneTone + ", rnti: 1, payload: " + Air.Payload;

    [TestCase(OneTone)]
    [TestCase(Data + "spacingKhz: 3.75, tones: 1, firstTone: 20")]
    [TestCase(Data + "spacingKhz: 15, tones: 3, firstTone: 3")]
    [TestCase(Data + "spacingKhz: 15, tones: 12, firstTone: 0")]
    [TestCase(Air.Ack + ", rnti: 1")]
    [TestCase("channel: npusch2, spacingKhz: 3.75, firstTone: 40, repetitions: 1, cellId: 9, rnti: 1")]
    [TestCase("channel: nprach, format: '0', repetitions: 8, cellId: 1")]
    [Category(Categories.Long)]
    public void Across_the_band_the_hint_is_right_or_absent(string keys)
    {
        const int Trials = 20;
        var (random, hints) = (new RandomStream(1, RandomStream.StreamOf(keys)), 0);
        for (int trial = 0; trial < Trials; trial++)
        {
            var known = new KnownSignal(Air.Signal(keys).Config);
            int rateHz = trial % 2 == 0 ? 240_000 : 960_000, roomHz = rateHz - (known.Tones * known.SpacingHz);
            double offsetHz = random.Next(roomHz) - (roomHz / 2) - known.CentreHz, lengthS = 0.005 + (known.DurationS * (1.1 + random.Next(3)));
            using var capture = new Air(rateHz, lengthS, trial).With(keys, rateHz / 400, snrDb: 20 + random.Next(30), offsetHz).AsCapture();

            var hint = new CaptureDiagnosis(new BurstLocator(capture, Air.Signal(keys)), capture.Tuning, null, capture.Samples).Find();

            // A correction that changes nothing is not shown.
            hint = hint?.AsOptions is null && Math.Abs(offsetHz) > 300 ? null : hint;
            hints += hint is null ? 0 : 1;
            TestContext.Out.WriteLine($"{rateHz} Hz, {lengthS:F3} s, {offsetHz} Hz off: {hint?.Found.Tuning}");
            hint?.Found.Tuning.CarrierOffsetHz.Should().BeApproximately(offsetHz, 300);
        }

        hints.Should().BeGreaterThanOrEqualTo(Trials * 95 / 100);
    }

    [TestCase("recording")]
    [TestCase("npusch-throughput, antennas: 2, snrDb: 0")]
    public void A_case_at_an_alias_is_refused(string kind)
    {
        using var folder = new TempFolder();
        string path = new Air(240_000, 0.03).With(OneTone, 600, snrDb: 45, offsetHz: 28_000).Save(folder);
        Outcome Run(int offsetHz) => Nbiot.Run(
            "run", "--out", folder.PathOf("out"), "--jobs", "1", "--trials", "2", folder.Write("case.yaml", $$$"""
                cases: [{id: a, source: s, kind: {{{kind}}}, signal: { {{{OneTone}}} },
                  capture: {path: air.sigmf-meta, startSample: 600, carrierOffsetHz: {{{offsetHz}}} }}]
                """));

        Run(14_000).Error.Should().MatchRegex(@"alias.*carrierOffsetHz: (2799|2800)\d");
        Run(28_000).ExitCode.Should().NotBe(2);
        Air.Decode(folder, path, OneTone).Notes.Should().MatchRegex(@"--carrier-offset-hz (2799|2800)\d");
    }

    [Test]
    [Category(Categories.Long)]
    public void A_preamble_over_1_kHz_off_is_refused_with_its_offset(
        [Values("recording", Detection)] string kind, [Values(1100, 1200, 1300, -1400, 2000)] int offsetHz)
    {
        var outcome = RunMistuned(kind, offsetHz);
        outcome.ExitCode.Should().Be(2, outcome.Output);
        SuggestedHz(outcome.Error).Should().BeCloseTo(offsetHz, 10);
    }

    [Test]
    public void A_smaller_offset_is_named_if_a_recording_fails([Values(400, 900)] int offsetHz)
    {
        var recording = RunMistuned("recording", offsetHz);
        recording.ExitCode.Should().Be(1, recording.Error);
        SuggestedHz(recording.Output).Should().BeCloseTo(offsetHz, 10);
        recording.Output.Should().NotContain("startSample");
    }

    [Test]
    public void It_is_taken_out_of_a_preamble_that_is_sent_through_fresh_noise([Values(300, 400, -600, 714, 900)] int offsetHz) =>
        RunMistuned(Detection, offsetHz).Output.Should().Contain("detection 100 %");

    [Test]
    public void Without_a_start_decode_gives_a_mistuned_preamble_its_true_start_and_offset([Values(400, -600, 714, 900, 1400, -1500)] int offsetHz)
    {
        using var folder = new TempFolder();
        const string Keys = "channel: nprach, format: '0', repetitions: 8, cellId: 1";
        string path = new Air(240_000, 0.07).With(Keys + ", preamble: 3", 600, snrDb: 40, offsetHz).Save(folder);

        var outcome = Nbiot.Run("decode", path, "--signal", folder.Write("signal.yaml", $"{{{Keys}}}"));

        JsonElement.Parse(outcome.Output).GetProperty("startSample").GetInt32().Should().BeCloseTo(600, 1);
        int.Parse(Regex.Match(outcome.Error, @"--carrier-offset-hz (-?\d+)").Groups[1].Value, CultureInfo.InvariantCulture).Should()
            .BeCloseTo(offsetHz, 10);
    }

    [TestCase("24000")]
    [TestCase("52000")]
    public void The_nearest_alias_is_named(string offsetHz) =>
        Nbiot.Run(
            "decode", Needs.Shared("inputs/one-tone-38khz-off.cf32"), "--sample-rate", "240000", "--signal", Needs.Shared("inputs/one-tone.json"),
            "--carrier-offset-hz", offsetHz).Error.Should().MatchRegex(@"sidelobe.*--carrier-offset-hz (3799|3800)\d");

    [TestCase(Air.OneTone, "firstTone: 8", "firstTone: 9")]
    [TestCase(Air.Ack, "firstTone: 2", "firstTone: 3")]
    public void A_stronger_neighbour_is_no_alias(string keys, string own, string neighbour)
    {
        using var folder = new TempFolder();
        string path = new Air(240_000, 0.03).With(keys + ", rnti: 1", 600, snrDb: 20)
            .With(keys.Replace(own, neighbour, StringComparison.Ordinal) + ", rnti: 2", 600, snrDb: 35).Save(folder);

        Air.Decode(folder, path, keys + ", rnti: 1", "--start-sample", "600").Notes.Should().BeEmpty();
    }

    [TestCase(2500, 1000)]
    [TestCase(7500, 9000)]
    [TestCase(15_000, 17_000)]
    public void Of_repeated_bursts_the_nearest_is_named(int given, int nearest)
    {
        using var folder = new TempFolder();
        const string Keys = Air.ThreeTones + ", rnti: 1, payload: " + Air.Payload;
        string path = new Air(240_000, 0.1).With(Keys, 1000).With(Keys, 9000).With(Keys, 17_000).Save(folder);

        Air.Decode(folder, path, Keys, "--start-sample", $"{given}").Notes.Should().Contain($"--start-sample {nearest}");
    }

    // The receiver follows the offsets that the standard asks for, and no more.
    private static Outcome RunMistuned(string kind, int offsetHz)
    {
        using var folder = new TempFolder();
        const string Keys = "channel: nprach, format: '0', repetitions: 8, cellId: 1, preamble: 3";
        new Air(240_000, 0.07).With(Keys, 600, snrDb: 40, offsetHz).Save(folder);
        string cases = folder.Write("case.yaml", $$$"""
            cases: [{id: a, source: s, kind: {{{kind}}}, signal: { {{{Keys}}} }, capture: {path: air.sigmf-meta, startSample: 600}}]
            """);
        return Nbiot.Run("run", cases, "--receiver", "reference:nprachLimitHz=255", "--trials", "20", "--jobs", "1", "--out", folder.PathOf("out"));
    }

    private static int SuggestedHz(string text) =>
        int.Parse(text.Split("carrierOffsetHz: ")[1].Split(',', '\n')[0], System.Globalization.CultureInfo.InvariantCulture);
}
