using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Tests.Captures;
using NbIotConformance.Vectors.Golden;

namespace NbIotConformance.Tests.FrontEnds;

internal sealed class FrontEndCommandTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5", Data = "36.104/npusch1/a16-5-r2-etu1";
    private const string Streaming = "reference:stream=true,sampleType=sc16,carrierOffsetHz=22500";

    [TestCase("reference:carrierOffsetHz=30001", "*a carrier at 30001 Hz does not fit a rate of 240000 Hz*within 30000 of 0.*")]
    [TestCase("reference:sampleType=sc16,noiseDbfs=-6", "*at -6 dBFS 16 bits would clip the noise*from -75 to -12.*")]
    [TestCase("reference:sampleType=sc16,noiseDbfs=-90", "*rounding to 16 bits would add to the noise*")]
    [TestCase("reference:sampleType=sc12", "*sampleType is 'sc12'; it must be cf32 or sc16.*")]
    [TestCase("reference:leadInMs=-1", "*leadInMs is -1; it must be from 0 to 1000.*")]
    [TestCase("reference:stream=true,blockMs=0", "*blockMs is 0; it must be from 1 to 1000.*")]
    public void A_front_end_that_cannot_be_served_is_refused_in_one_sentence(string receiver, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", Ack, "--receiver", receiver, "--out", folder.Root);

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Match(message).And.NotContain(". ");
    }

    [Test]
    public void Reports_record_the_front_end_and_the_speed_and_name_a_baseline_with_another_front_end()
    {
        using var folder = new TempFolder();
        string[] run = ["run", Data, "--trials", "5", "--jobs", "1", "--out"];
        Nbiot.Run([.. run, folder.PathOf("plain")]);
        Nbiot.Run([.. run, folder.PathOf("other"), "--receiver", Streaming, "--baseline", folder.PathOf("plain/results.json")]);

        // The reports are written again from the stored results, so this covers reading them too.
        Nbiot.Run("report", folder.PathOf("other/results.json"), "--out", folder.PathOf("again")).ExitCode.Should().NotBe(2);
        foreach (string report in (string[])["report.html", "summary.md", "junit.xml", "results.csv"])
        {
            File.ReadAllText(folder.PathOf($"again/{report}")).Should().Contain("the carrier at 22500 Hz")
                .And.Contain("made with another front end: plain bursts").And.Contain(report == "results.csv" ? "timesRealTime" : "times real time");
        }

        var result = Nbiot.Results(folder.PathOf("plain")).GetProperty("cases")[0];
        double airSeconds = result.GetProperty("speed").GetProperty("airSeconds").GetDouble();
        (airSeconds / (0.002 + (1 / 15e3))).Should().BeInRange(5 * 14, 5 * 17, "a trial has 14 to 17 transmissions of 2 ms and a symbol");
    }

    [Test]
    public void A_slow_receiver_has_its_speed_reported_and_loses_nothing()
    {
        int calls = 0;
        void Dawdle(FakeStation station, StreamGrant grant, StreamResults results)
        {
            Thread.Sleep(++calls == 2 ? 120 : 0);
            results.Add(grant.Number);
        }

        var cases = new CaseSelection(Product.Catalog, [Ack]).With(["signal.frame=2"]);
        var results = (FakeStation.Run(cases, () => new FakeStation(new(), Dawdle)) with { Trials = 1 }).Execute();

        results.ExitCode.Should().NotBe(4);
        var speed = results.Cases[0].Speed!.Value;
        speed.AirSeconds.Should().BeApproximately(0.19, 1e-9, "the bursts start at 20 and 180 ms");
        speed.SlowestReplySeconds.Should().BeInRange(0.11, speed.ProcessingSeconds);
    }

    [Test]
    public void A_failed_trial_of_a_stream_replays_and_its_file_decodes()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", Ack, "--receiver", Streaming, "--snr", "-6", "--trials", "12", "--out", folder.Root);
        var failed = Nbiot.Results(folder.Root).GetProperty("cases")[0].GetProperty("replays")[0].GetProperty("trials").EnumerateArray()
            .Select(trial => trial.GetInt32()).ToList();
        Outcome Replay(int trial, string snrDb) => Nbiot.Run(
            "replay", Ack, "--trial", trial.ToString(CultureInfo.InvariantCulture), "--snr", snrDb, "--receiver", Streaming,
            "--out", folder.PathOf("trial.sigmf-meta"));

        Enumerable.Range(0, 12).Where(trial => Replay(trial, "-6").ExitCode == 1).Should().Equal(failed).And.HaveCountLessThan(12);
        Replay(0, "20");
        Nbiot.Run("run", folder.PathOf("trial.sigmf-meta"), "--out", folder.PathOf("again")).ExitCode.Should().Be(0);
    }

    [Test]
    public void Shards_of_a_stream_add_up_to_the_whole_run()
    {
        using var folder = new TempFolder();
        string[] run = ["run", Ack, "--receiver", Streaming, "--snr", "-3", "--trials", "60", "--out"];
        Nbiot.Run([.. run, folder.PathOf("whole")]);
        Nbiot.Run([.. run, folder.PathOf("1"), "--shard", "1/2"]);
        Nbiot.Run([.. run, folder.PathOf("2"), "--shard", "2/2"]);
        Nbiot.Run("report", folder.PathOf("1/results.json"), folder.PathOf("2/results.json"), "--out", folder.PathOf("merged"));
        JsonElement Case(string name) => Nbiot.Results(folder.PathOf(name)).GetProperty("cases")[0];

        Case("merged").GetProperty("evidence").GetRawText().Should().Be(Case("whole").GetProperty("evidence").GetRawText());
        Case("merged").GetProperty("speed").GetProperty("airSeconds").GetDouble().Should()
            .BeInRange(9.5, 12.5, "each of 120 trials waits about 90 ms for its place");
    }

    [TestCase(180_000)]
    [TestCase(250_007)]
    [TestCase(1_920_000)]
    public void A_golden_input_keeps_its_timing_and_its_noise_at_any_rate(int rateHz)
    {
        const double ToneHz = 30_123, Amplitude = 10;
        Iq[] tone = [.. Enumerable.Range(0, 5000).Select(n => Iq.FromTurns(ToneHz * n / 240e3) * (float)(Amplitude * NoisyInput.NoiseRms))];
        var input = new NoisyInput("tone", new(new NprachConfig()), Antennas: 1, ToaUs: 0);

        var samples = input.Decode(NoisyInput.Encode(tone, 1), rateHz);

        // The tone keeps its ratio to the noise in each hertz, so against noise of power 1 it falls as the rate rises.
        samples.Length.Should().Be((int)Math.Ceiling(5000.0 * rateHz / 240e3));
        int from = samples.Length * 3 / 4, count = samples.Length / 8;
        Iq[] expected = [.. Enumerable.Range(from, count).Select(n => Iq.FromTurns(ToneHz * n / rateHz))];
        var gain = IqMath.Correlate(samples.AsSpan(from, count), expected) * (float)(1 / (count * Amplitude * Math.Sqrt(240e3 / rateHz)));
        gain.I.Should().BeApproximately(1, 0.02f);
        gain.Q.Should().BeApproximately(0, 0.02f);
    }

    [Test]
    [Category(Categories.Long)]
    public void The_golden_inputs_reach_a_receiver_on_its_stream()
    {
        Nbiot.Run("golden", "check", "--receiver", Streaming).ExitCode.Should().Be(0);
    }

    // At 15 dB in a 32nd of the band, the tone adds 3 dB to the noise. At 90 dB its peak is held to 0.7.
    [TestCase(15, -37)]
    [TestCase(90, -3.1)]
    public void A_recorded_burst_has_its_noise_brought_to_the_level_unless_it_would_clip(double snrDb, double burstDbfs)
    {
        using var folder = new TempFolder();
        string capture = new Air(480_000, 0.2).With(Air.OneTone + ", rnti: 1, payload: " + Air.Payload, 30_000, snrDb: snrDb).Save(folder);
        var cases = FakeRuns.Cases($$"""
            kind: recording
            source: a test
            cases:
              - {id: test/one, capture: {path: '{{capture}}', startSample: 30000}, signal: { {{Air.OneTone}}, rnti: 1, payload: {{Air.Payload}}} }
            """);
        (double LeadIn, double Burst, float Peak) got = default;
        void Measure(ReceiverRequest request, ReceiverReply reply)
        {
            Iq[] leadIn = request.AllSamples[..request.StartSample].ToArray(), burst = request.AllSamples[request.StartSample..].ToArray();
            got = (leadIn.Average(sample => sample.Power), burst.Average(sample => sample.Power), burst.Max(sample => Math.Abs(sample.I)));
        }

        var frontEnd = new ReceiverFrontEnd { SampleType = SampleFormat.Sc16, NoiseDbfs = -40, LeadInMs = 8 };
        var receiver = new FakeReceiver(Measure) { Info = new("fake", "1", [UplinkChannel.Npusch1], 480_000) { FrontEnd = frontEnd } };
        FakeStation.Run(cases, () => receiver).Execute().Verdict.Should().Be(Verdict.Fail);

        Decibels.FromPower(got.LeadIn).Should().BeApproximately(-40, 0.3);
        Decibels.FromPower(got.Burst).Should().BeApproximately(burstDbfs, 0.5);
        got.Peak.Should().BeLessThan(0.71f);
    }

    [Test]
    public void An_export_has_the_declared_form_and_its_report_records_it()
    {
        using var folder = new TempFolder();
        string export = folder.PathOf("export");
        Nbiot.Run("export", Ack, "--trials", "4", "--out", export, "--receiver", $"{Streaming},noiseDbfs=-40,leadInMs=50").ExitCode.Should().Be(0);
        var manifest = Vectors.Vendor.Manifest(export);
        (manifest.GetProperty("startSample").GetInt32(), manifest.GetProperty("carrierOffsetHz").GetInt32()).Should().Be((12_000, 22_500));

        var trials = manifest.GetProperty("trials").EnumerateArray().ToList();
        short[] values = MemoryMarshal.Cast<byte,
            short>(File.ReadAllBytes(Path.Combine(export, trials[0].GetProperty("data").GetString()!))).ToArray();
        Decibels.FromPower(2 * values.Take(4 * 12_000).Average(value => Math.Pow(value / 32767.0, 2))).Should().BeApproximately(-40, 0.1);

        string answers = folder.Write(
            "answers.csv", "trial,harqAck\n" + string.Concat(trials.Select(trial => $"{trial.GetProperty("id").GetString()},dtx\n")));
        Nbiot.Run("score", export, answers, "--out", folder.PathOf("scored")).Output.Should().Contain("-40 dBFS, the carrier at 22500 Hz");
    }

    [TestCase("480000", true)]
    [TestCase("500000", false)]
    public void The_report_of_an_export_offers_a_replay_only_where_it_has_the_same_rate(string rateHz, bool isOffered)
    {
        using var folder = new TempFolder();
        string export = folder.PathOf("export");
        Nbiot.Run("export", Ack, "--trials", "6", "--out", export, "--sample-rate", rateHz).ExitCode.Should().Be(0);
        var ids = Vectors.Vendor.Manifest(export).GetProperty("trials").EnumerateArray().Select(trial => trial.GetProperty("id").GetString());
        string answers = folder.Write("answers.csv", "trial,harqAck\n" + string.Concat(ids.Select(id => $"{id},dtx\n")));

        Nbiot.Run("score", export, answers, "--out", folder.PathOf("scored")).ExitCode.Should().Be(1);

        File.ReadAllText(Path.Combine(folder.PathOf("scored"), "results.json")).Contains("nbiot replay").Should().Be(isOffered);
    }

    [Test]
    public void An_export_that_would_clip_is_refused_and_leaves_nothing()
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run(
            "export", Ack, "--set", "snrDb=40", "--trials", "4", "--out", folder.PathOf("export"), "--front-end", "sampleType=sc16,noiseDbfs=-12");

        (outcome.ExitCode, File.Exists(folder.PathOf("export.key.json"))).Should().Be((2, false));
        outcome.Error.Should().Contain("would clip a trial");
    }
}
