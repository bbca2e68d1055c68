using System.Text.Json;
using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Tests.Cli;

/// <summary>Satellite and selectivity cases, as users run them.</summary>
internal sealed class SatelliteAndSelectivityTests
{
    private const string Adjacent = "selectivity/36.104/adjacent-channel/wide-area-a14-1-300khz-above";
    private const string Data = "36.108/npusch1/12-tones-2rx-tdlc5";
    private const string Ack = "36.108/npusch2/3.75khz-1rx-tdla100";
    private const string Preamble = "36.108/nprach/f0-r8-1rx-tdla100";

    [TestCase(Data, "square brackets")]
    [TestCase(Adjacent, "necessary and not sufficient")]
    public void Every_report_carries_the_notice(string row, string words)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", row, "--jobs", "1", "--out", folder.Root);
        outcome.ExitCode.Should().Be(0);
        outcome.Output.Should().Contain(words);
        foreach (string name in "results.json report.html junit.xml summary.md results.csv".Split(' '))
        {
            File.ReadAllText(folder.PathOf(name)).Should().Contain(words, name);
        }
    }

    [Test]
    public void A_declaration_selects_by_class_and_antennas()
    {
        using var folder = new TempFolder();
        string station = folder.Write("station.yaml", "class: leo\nantennas: 1\nspacingKhz: 15\nnprachFormats: ['1']");
        Nbiot.Run("run", "36.181", "selectivity/*adjacent*", "--declare", station, "--trials", "1", "--jobs", "1", "--out", folder.Root);
        var applicable = Nbiot.Results(folder.Root).GetProperty("cases").EnumerateArray().Where(row => row.GetProperty("applicable").GetBoolean());
        applicable.Select(row => row.GetProperty("id").GetString()!).Should().HaveCount(2 + 2 + 1 + 4)
            .And.OnlyContain(id => id.Contains("1rx") || id.Contains("leo-a14-1"));
    }

    [Test]
    public void A_receiver_whose_rate_cannot_hold_the_interferer_skips_the_row()
    {
        using var folder = new TempFolder();
        const string Blocking = "selectivity/36.104/narrowband-blocking/wide-area-a14-1-440khz-above";
        Nbiot.Run("run", Adjacent, Blocking, "--sample-rate", "960000", "--jobs", "1", "--out", folder.Root).ExitCode.Should().Be(3);
        var cases = Nbiot.Results(folder.Root).GetProperty("cases");
        cases.EnumerateArray().Select(row => row.GetProperty("verdict").GetString()).Should().Equal("pass", "skipped");
        cases[1].GetProperty("reason").GetString().Should().Contain("1920000 Hz");
    }

    [Test]
    public void The_margin_is_how_much_stronger_the_interferer_may_be()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", Adjacent, "--margin", "--jobs", "1", "--out", folder.Root).ExitCode.Should().Be(0);
        var margin = Nbiot.Results(folder.Root).GetProperty("cases")[0].GetProperty("margin");
        double marginDb = margin.GetProperty("db").GetDouble();
        margin.GetProperty("interfererDbm").GetDouble().Should().BeApproximately(-52 + marginDb, 0.01);
        Nbiot.Run("report", folder.Root, "--out", folder.PathOf("again")).ExitCode.Should().Be(0);

        int ExitCodeAt(double dbm) => Nbiot.Run(
            "run", Adjacent, "--set", FormattableString.Invariant($"blocker.levelDbm={dbm}"), "--jobs", "1", "--out", folder.PathOf("at")).ExitCode;
        (ExitCodeAt(-52 + marginDb - 2), ExitCodeAt(-52 + marginDb + 2)).Should().Be((0, 1));
    }

    [TestCase(Data, "signal.repetitions=64", "signal.segmentMs=16", "signal.segmentGap=two-slots", "snrDb=-10")]
    [TestCase("36.108/npusch1/3.75khz-2rx-tdlc5", "signal.repetitions=8", "signal.segmentMs=64", "signal.segmentGap=slot", "snrDb=-6.5")]
    [TestCase("36.108/npusch2/15khz-2rx-tdla100", "signal.repetitions=32", "signal.segmentMs=16", "signal.segmentGap=symbol", "snrDb=-2")]
    public void The_reference_receiver_follows_a_burst_of_several_segments(string row, params string[] keys)
    {
        using var folder = new TempFolder();
        Nbiot.Run(["run", row, .. keys.SelectMany(key => new[] { "--set", key }), "--jobs", "1", "--out", folder.Root]).ExitCode.Should().Be(0);
    }

    [Test]
    [Category(Categories.Long)]
    public void Perfect_knowledge_loses_nothing_to_the_drift()
    {
        double BoundDb(params string[] keys)
        {
            string[] awgn = ["propagation.profile=awgn", "propagation.dopplerHz=0", "harqTransmissions=1", "signal.repetitions=4", .. keys];
            var outcome = Nbiot.Run(["bound", Data, .. awgn.SelectMany(key => new[] { "--set", key }), "--json", "--jobs", "1"]);
            return JsonElement.Parse(outcome.Output)[0].GetProperty("idealSnrDb").GetDouble();
        }

        BoundDb("signal.segmentMs=2", "propagation.drift.frequencyHzPerS=10000", "propagation.drift.delayUsPerS=100")
            .Should().BeApproximately(BoundDb("signal.segmentMs=null", "propagation.drift=null"), 0.3);
    }

    [TestCase(Data, "signal.segmentMs=100", "2, 4, 8, 16, 32, 64, 128 or 256")]
    [TestCase(Data, "signal.segmentMs=512", "2, 4, 8, 16, 32, 64, 128 or 256")]
    [TestCase(Data, "signal.segmentMs=null", "signal.segmentMs only")]
    [TestCase(Ack, "signal={segmentMs: 2, segmentGap: slot}", "a gap shorter than the segment")]
    [TestCase("36.104/npusch2/15khz-r1-epa5", "signal.segmentGap=slot", "give segmentMs")]
    [TestCase(Preamble, "signal.segmentRepetitions=1", "2, 4, 8, 16, 32 or 64")]
    [TestCase(Preamble, "signal={format: '2', segmentRepetitions: 32}", "1, 2, 4, 8 or 16")]
    [TestCase(Preamble, "signal.duplex=tdd", "fdd only")]
    [TestCase(Adjacent, "blocker.offsetKhz=20000", "200 to 13734 on either side")]
    [TestCase(Adjacent, "blocker.offsetKhz=-100", "200 to 13734 on either side")]
    [TestCase(Adjacent, "blocker.levelDbm=30", "at most 22")]
    [TestCase(Data, "blocker={offsetKhz: 300, levelDbm: -50}", "signalDbm")]
    [TestCase("papers/phase-noise/ber-against-snr", "setup.profile=ntn-tdlc5", "flat or ntn-tdla100")]
    public void A_key_that_cannot_be_exits_2_with_what_is_allowed(string row, string key, string allowed)
    {
        var outcome = Nbiot.Run("list", row, "--set", key);
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain(allowed);
    }

    [Test]
    public void An_interferer_outside_the_sampled_band_is_a_mistake_in_a_users_case_and_in_an_export()
    {
        using var folder = new TempFolder();
        string file = folder.Write("own.yaml", """
            cases:
              - id: lab/far
                kind: npusch-throughput
                signal: {frc: A14-1, repetitions: 1, cellId: 0, rnti: 1, firstTone: 0}
                level: {signalDbm: -110}
                blocker: {offsetKhz: 500, levelDbm: -50}
            """);
        var outcome = Nbiot.Run("run", file, "--sample-rate", "960000", "--out", folder.PathOf("run"));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().ContainAll("own.yaml", "1920000 Hz or more", "within 342");

        outcome = Nbiot.Run("export", Adjacent, "--out", folder.PathOf("export"));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("960000 Hz or more");
    }

    // At -25 dBm, rounding would raise the noise by 5 dB. The Home rows have the strongest interferers of the tables.
    [TestCase("selectivity/36.104/*/home-*-440khz-above", "antennas=1", "sc16", 1_920_000, 0)]
    [TestCase("selectivity/36.104/adjacent-channel/home-*", "antennas=1", "sc16", 960_000, 0)]
    [TestCase(Adjacent, "blocker.levelDbm=-25", "sc16", 960_000, 2)]
    [TestCase(Adjacent, "blocker.levelDbm=-25", "cf32", 960_000, 0)]
    public void An_export_refuses_16_bits_where_rounding_would_add_to_the_noise(string rows, string key, string format, int rateHz, int exitCode)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run(
            "export", rows, "--set", key, "--format", format, "--sample-rate", $"{rateHz}", "--dry-run", "--out", folder.PathOf("export"));
        outcome.ExitCode.Should().Be(exitCode, outcome.Error);
        outcome.Error.Contains("--format cf32").Should().Be(exitCode == 2);
    }

    // Three eighths of this burst are silent. Counted in its mean, they would give a constant envelope a PAPR of 2 dB.
    [Test]
    public void Segment_gaps_are_no_part_of_a_bursts_power()
    {
        const string Signal = "{channel: npusch2, spacingKhz: 15, firstTone: 0, repetitions: 4, cellId: 0, rnti: 1, harqAck: ack, "
            + "segmentMs: 2, segmentGap: two-slots}";
        using var folder = new TempFolder();
        Nbiot.Run("generate", folder.Write("signal.yaml", Signal), "--out", folder.PathOf("burst.sigmf-meta")).ExitCode.Should().Be(0);
        string file = folder.Write("own.yaml", $$"""
            kind: papr
            defaults:
              signal: {{Signal}}
              limits: {paprDb: 0.1, percentile: 90}
            cases:
              - id: lab/generated
              - id: lab/recorded
                capture: {path: burst.sigmf-meta, startSample: 0}
            """);
        var outcome = Nbiot.Run("run", file, "--jobs", "1", "--out", folder.PathOf("run"));
        outcome.ExitCode.Should().Be(0, outcome.Output + outcome.Error);
    }
}
