using System.Security.Cryptography;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Tests.Captures;

namespace NbIotConformance.Tests.Cases;

internal sealed class RecordedCaseTests
{
    private const string Grant = Air.ThreeTones + ", rnti: 1";
    private const string Sent = Grant + ", payload: " + Air.Payload;
    private const string Preamble = Air.Preamble + ", cellId: 1";

    private static readonly string Hash = Convert.ToHexStringLower(SHA256.HashData(Convert.FromHexString(Air.Payload)));

    [Test]
    public void A_recording_is_one_trial_that_passes_only_with_the_truth()
    {
        using var folder = new TempFolder();
        Record(folder);
        string file = Cases(
            folder,
            $"capture: {{startSample: 1000}}, signal: {{{Sent}}}",
            $"signal: {{{Grant}, payloadSha256: {Hash}}}",
            $"capture: {{startSample: 5000}}, signal: {{{Preamble}, preamble: 4}}",
            $"capture: {{startSample: 20000}}, noiseOnly: true, signal: {{{Grant}}}",
            $"capture: {{startSample: 1000}}, signal: {{{Grant}, payload: ff23456789abcdef102132}}",
            $"capture: {{startSample: 5000}}, signal: {{{Preamble}, preamble: 5}}",
            $"capture: {{startSample: 20000}}, signal: {{{Sent}}}");

        var outcome = Nbiot.Run("run", file, "--out", folder.PathOf("out"), "--trials", "3", "--jobs", "1");

        var results = Nbiot.Results(folder.PathOf("out"));
        var cases = results.GetProperty("cases").EnumerateArray().ToList();
        outcome.ExitCode.Should().Be(1, outcome.ToString());
        cases.Select(row => row.GetProperty("verdict").GetString()).Should().Equal("pass", "pass", "pass", "pass", "fail", "fail", "fail");
        cases.Should().OnlyContain(
            row => row.GetProperty("checks")[0].GetProperty("trials").GetInt32() == 1 && row.GetRawText().Contains("no statistical claim"));
        cases[5].GetRawText().Should().Contain("answered preamble 4").And.Contain("Check the truth");
        cases[6].GetRawText().Should().Contain("startSample: 1000");
        results.GetProperty("inputs").GetRawText()
            .Should().Contain(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(folder.PathOf("air.sigmf-data")))));
    }

    [TestCase("capture: {startSample: 1000}, signal: {" + Grant + "}", "payload is missing*cannot be drawn")]
    [TestCase("capture: {startSample: 23500}, signal: {" + Sent + "}", "runs past the end")]
    [TestCase("capture: {startSample: 1000.5}, signal: {" + Sent + "}", "whole number")]
    [TestCase("capture: {path: absent.cf32}, signal: {" + Sent + "}", "no such file")]
    [TestCase("capture: {sampleRateHz: 1e6}, signal: {" + Sent + "}", "contradicts")]
    [TestCase("capture: {startSampel: 1}, signal: {" + Sent + "}", "Did you mean 'startSample'")]
    [TestCase("capture: {startSample: 1000, mirrored: true}, signal: {" + Sent + "}", "does not describe*mirrored: false")]
    [TestCase("capture: {carrierOffsetHz: 50000}, signal: {" + Sent + "}", "no such burst*carrierOffsetHz: 0")]
    [TestCase("antennas: 2, signal: {" + Sent + "}", "antennas is '2'*1")]
    [TestCase("kind: npusch-throughput, snrDb: 25, signal: {" + Sent + "}", "snrDb is '25'*cannot support*own SNR is *at most")]
    [TestCase("kind: npusch-throughput, snrDb: 0, harqTransmissions: 4, signal: {" + Sent + "}", "cannot be retransmitted")]
    [TestCase("kind: npusch-throughput, snrDb: 0, capture: {startSample: 20000}, signal: {" + Sent
        + "}", "no such burst at sample 20000*startSample: 1000")]
    [TestCase(
        "kind: npusch-throughput, snrDb: 0, signal: {" + Air.ThreeTones + ", rnti: 2, payload: " + Air.Payload + "}", "does not decode even without")]
    public void A_fault_of_the_input_is_refused_before_any_receiver_runs(string row, string cause)
    {
        using var folder = new TempFolder();
        Record(folder);

        FluentActions.Invoking(() => new CaseSelection(Product.Catalog, [Cases(folder, row)]))
            .Should().Throw<InputException>().WithMessage($"*cases.yaml, line*{cause}*");
    }

    [Test]
    public void A_burst_with_lost_samples_is_refused()
    {
        using var folder = new TempFolder();
        var data = Files.Bytes(new Air(240_000, 0.02).With(Sent, 1000).Samples);
        folder.SigMf(Files.Meta(
            ", \"core:sample_rate\": 240000", """{"core:sample_start": 0}, {"core:sample_start": 1500, "core:global_index": 1600}"""), data, "air");

        FluentActions.Invoking(() => new CaseSelection(Product.Catalog, [Cases(folder, $"capture: {{startSample: 1000}}, signal: {{{Sent}}}")]))
            .Should().Throw<InputException>().WithMessage("*lost 100 samples within the burst*");
    }

    [Test]
    public void With_added_noise_a_recorded_burst_gets_a_verdict_up_to_the_snr_that_it_supports()
    {
        using var folder = new TempFolder();
        Record(folder);
        string Case(string hash) => Cases(folder, $"kind: npusch-throughput, snrDb: 8, antennas: 2, signal: {{{Grant}, payloadSha256: {hash}}}");
        Outcome Run(string hash, params string[] options) => Nbiot.Run(["run", Case(hash), "--out", folder.PathOf("out"), "--jobs", "1", .. options]);

        (Run(Hash).ExitCode, Run(Hash, "--snr", "-15").ExitCode, Run(new string('f', 64)).ExitCode).Should().Be((0, 1, 1));
        Run(Hash, "--snr", "25").Should().Match<Outcome>(outcome => outcome.ExitCode == 2 && outcome.Error.Contains("cannot support"));
        new CaseSelection(Product.Catalog, [Case(Hash)]).Cases[0].Plan.Scenario!.Signal.Payload.Should().Equal(Convert.FromHexString(Air.Payload));
    }

    [TestCase(Sent, "npusch-throughput", 640_000)]
    [TestCase(Air.Ack + ", rnti: 1, harqAck: ack", "npusch-ack", 1_920_000)]
    [TestCase(Preamble + ", preamble: 4", "nprach-detection", 2_048_000)]
    public void A_recorded_burst_is_sent_on_time_on_frequency_and_at_the_snr_asked_for(string keys, string kind, int recordedHz)
    {
        const int RateHz = 1_920_000;
        const double OwnSnrDb = 20, AskedDb = 9;
        using var folder = new TempFolder();
        new Air(recordedHz, 0.12).With(keys, (recordedHz / 20) + (recordedHz / 50_000), OwnSnrDb, offsetHz: 100_090).Save(folder);
        string row = $"kind: {kind}, snrDb: 0, capture: {{startSample: {recordedHz / 20}, carrierOffsetHz: 100000}}, signal: {{{keys}}}";
        var recording = (RecordedBurst)new CaseSelection(Product.Catalog, [Cases(folder, row)]).Cases[0].Plan.Scenario!.Recording!;
        var burst = Air.BurstOf(keys);
        var ideal = Synthesizer.Render(burst, RateHz);
        var sent = new Iq[ideal.Length];

        double added =
            recording.Add(new Arrival(FadingChannel.Ideal()) { Amplitude = SnrScale.Amplitude(AskedDb, burst.OccupiedHz, RateHz) }, RateHz, sent);

        // Any error of time or frequency would take power out of this correlation with the true waveform.
        double signal = IqMath.Correlate(sent, ideal).Power / IqMath.Energy(ideal) / ideal.Length;
        double noise = (added * burst.OccupiedHz / RateHz) + (signal / Decibels.ToPower(OwnSnrDb));
        Decibels.FromPower(signal / noise).Should().BeApproximately(AskedDb, 0.15);
        recording.OwnSnrDb.Should().BeApproximately(OwnSnrDb, 0.5);
        recording.Aligned.WhileOn().Should().HaveCount(ideal.Length);
    }

    [Test]
    [Category(Categories.Long)]
    public void A_recorded_burst_needs_the_snr_that_the_transmitters_does()
    {
        using var folder = new TempFolder();
        new Air(1_920_000, 0.05).With(Sent, 30_000, snrDb: 17, offsetHz: 60).Save(folder);
        const string Row = "kind: npusch-throughput, snrDb: 5, antennas: 2, propagation: {profile: etu, dopplerHz: 5}, signal: {" + Sent + "}";

        Nbiot.Run("run", Cases(folder, Row, Row + ", capture: null"), "--margin", "--out", folder.PathOf("out"), "--jobs", "1");

        var required = Nbiot.Results(folder.PathOf("out")).GetProperty("cases").EnumerateArray()
            .Select(row => row.GetProperty("margin").GetProperty("requiredSnrDb").GetDouble()).ToList();
        required[0].Should().BeApproximately(required[1], 0.6);
    }

    [Test]
    public void Annotations_with_signal_keys_run_without_a_case_file()
    {
        using var folder = new TempFolder();
        static CaptureAnnotation At(long start, string keys) => new(start, null) { Signal = SignalJson.ToJson(Air.Signal(keys)) };
        new Air(480_000, 0.05).With(Sent, 1000, offsetHz: 50_000).With(Preamble + ", preamble: 4", 5000, offsetHz: 50_000).Save(
            folder, "lab/day", new(0, 5), At(1000, Sent), At(5000, Preamble + ", preamble: 4"),
            At(20_000, Grant) with { Label = AnnotatedRecording.NoiseOnlyLabel });
        string plain = new Air(240_000, 0.01).Save(folder, "lab/plain");
        string blind = new Air(240_000, 0.01).Save(folder, "blind", At(0, Grant));

        var outcome = Nbiot.Run("run", folder.PathOf("lab"), "--carrier-offset-hz", "50000", "--out", folder.PathOf("out"), "--jobs", "1");

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        Nbiot.Results(folder.PathOf("out")).GetProperty("cases").EnumerateArray().Select(row => row.GetProperty("id").GetString())
            .Should().Equal("day/1", "day/2", "day/3");
        var testCase = new CaseSelection(Product.Catalog, [folder.PathOf("lab/day.sigmf-data")], captureOptions: new() { CarrierOffsetHz = 50_000 })
            .Cases[0];
        AnnotatedRecording.OptionsOf(testCase).Where(pair => pair.Value is not null).Should().Equal(("--carrier-offset-hz", "50000"));
        Nbiot.Run("list", folder.PathOf("lab/day.sigmf-meta")).Error.Should().Match("*annotation 1*carrier offset is about 500*");
        Nbiot.Run("list", plain).Error.Should().Contain("no annotation holds signal keys");
        Nbiot.Run("list", blind).Error.Should().Contain("payload is missing");
        Nbiot.Run("list", "36.104/nprach/fdd-f0-r8-awgn", "--mirrored").Error.Should().Contain("apply to annotated SigMF recordings");
    }

    [TestCase("detection")]
    [TestCase("falseAlarm")]
    public void A_replayed_trial_runs_again_from_its_file(string check)
    {
        using var folder = new TempFolder();
        string path = folder.PathOf("trial.sigmf-meta");
        Nbiot.Run("replay", "36.104/nprach/fdd-f0-r8-awgn", "--check", check, "--trial", "3", "--out", path).ExitCode.Should().Be(0);

        var results = FakeRuns.Of(new CaseSelection(Product.Catalog, [path]), BuiltInReceivers.Create().Receive).Execute();

        results.Check("answer").Value.Should().Be(1);
    }

    private static void Record(TempFolder folder) => new Air(240_000, 0.1).With(Sent, 1000).With(Preamble + ", preamble: 4", 5000).Save(folder);

    private static string Cases(TempFolder folder, params string[] rows) => folder.Write(
        "cases.yaml",
        "kind: recording\ndefaults: {capture: {path: air.sigmf-meta}}\ncases:\n" + string.Concat(
            rows.Select((row, index) => $"  - {{id: c{index}, {row}}}\n")));
}
