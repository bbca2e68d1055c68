using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Tests.Vectors;

internal sealed class PlaybackTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5", Data = "36.104/npusch1/a16-5-r2-etu1", Preamble = "36.104/nprach/fdd-f0-r8-awgn";

    [TestCase("36.141/nprach/fdd-f0-r8-awgn", 80, 8)]
    [TestCase("36.141/nprach/fdd-f1-r32-awgn", 320, 8)]
    [TestCase("36.141/nprach/fdd-f2-r8-awgn", 160, 8)]
    [TestCase("36.141/nprach/fdd-f2-r32-awgn", 1280, 8)]
    [TestCase("36.141/nprach/tdd-f0-r8-awgn", 80, 12)]
    public void Preambles_keep_the_standards_period_and_start(string id, int periodMs, int startMs)
    {
        using var folder = new TempFolder();
        Nbiot.Run("play", id, "--trials", "1", "--out", folder.PathOf("bench")).ExitCode.Should().Be(0);

        Station.Schedule(folder.PathOf("bench")).GetProperty("occasions").EnumerateArray()
            .Select(occasion => occasion.GetProperty("timeMs").GetInt32())
            .Should().Equal(Enumerable.Range(1, 8).Select(period => (period * periodMs) + startMs));
    }

    [Test]
    public void The_samples_have_the_levels_of_the_sheet_and_a_waveform_holds_the_same()
    {
        using var folder = new TempFolder();
        string key = Station.Key(folder, Preamble, 20, "snrDb=20");
        Nbiot.Run("play", "--again", key, "--out", folder.PathOf("bench"), "--jobs", "2");
        Nbiot.Run("play", "--again", key, "--out", folder.PathOf("wv"), "--jobs", "1", "--format", "wv");
        using IqFile file = IqFile.Open(folder.PathOf("bench/signal.sigmf-meta")), waveform = IqFile.Open(folder.PathOf("wv/antenna2.wv"));
        Iq[] samples = new Iq[file.Samples], again = new Iq[waveform.Samples];
        file.Read(antenna: 1, 0, samples);
        waveform.Read(antenna: 0, 0, again);
        again.AsSpan().SequenceEqual(samples).Should().BeTrue();

        // Noise of -100.5 dBm in 180 kHz is -99.25 dBm in 240 kHz. A preamble at 20 dB has -97.3 dBm, which is 1.56 times that.
        File.ReadAllText(folder.PathOf("bench/settings.txt")).Should().ContainAll("-99.25 dBm", "-33 dBFS", "bursts at -97.3 dBm");
        double Power(int startMs, int lengthMs) =>
            IqMath.Energy(samples.AsSpan(startMs * 240, lengthMs * 240)) / (lengthMs * 240) / Decibels.ToPower(-33);
        var counted = Enumerable.Range(4, 40).Select(period => (In: Power((period * 80) + 9, 43), After: Power((period * 80) + 56, 30))).ToList();
        counted.Select(power => power.After).Should().AllSatisfy(power => power.Should().BeApproximately(1, 0.05));
        counted.Where(power => power.In < 1.5).Should().HaveCount(20).And.AllSatisfy(power => power.In.Should().BeApproximately(1, 0.05));
        counted.Where(power => power.In > 1.5).Average(power => power.In).Should().BeApproximately(2.56, 0.03);
    }

    [Test]
    public void A_log_is_judged_alike_however_it_is_saved_and_never_passes_in_part()
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Ack, 800, "snrDb=20");
        Station.Score(folder, log).ExitCode.Should().Be(0);
        string checks = Station.Checks(folder).GetRawText();

        var rows = log.ConvertAll(row => (Ms: (long)row["timeMs"]!, Answer: (string)row["harqAck"]!));
        string[] saved =
        [
            "\uFEFFBench 2\r\nTime (ms);HARQ-ACK;Note\r\n" + string.Concat(rows.Select(row => $"{row.Ms:N0};{row.Answer};x\r\n".Replace(',', '.'))),
            "timeMs,harqAck\n" + string.Concat(rows.Select(row => $"{row.Ms}.000,{row.Answer.ToUpperInvariant()}\n")),
            "Hyperframe\tFrame\tSubframe\tharq_ack\n"
                + string.Concat(rows.Select(row => $"{row.Ms / 10240}\t{row.Ms / 10 % 1024:N0}\t{row.Ms % 10}\t{row.Answer}\n")),
        ];
        foreach (string text in saved)
        {
            Station.Score(folder, text).ExitCode.Should().Be(0);
            Station.Checks(folder).GetRawText().Should().Be(checks);
        }

        foreach (var part in new[] { [], log[..^3], log[3..] })
        {
            var outcome = Station.Score(folder, part);
            (outcome.ExitCode, outcome.Error.Contains("cut off", StringComparison.Ordinal)).Should().Be((3, true), outcome.ToString());
        }

        var holed = Station.Score(folder, [.. log[..300], .. log[400..]]);
        (holed.ExitCode, holed.Error.Contains("bursts in a row from", StringComparison.Ordinal)).Should().Be((1, true));

        Station.Score(folder, "hyperframe,frame,subframe,harqAck\n0,3,0,ack\n,6,0,ack\n").Error.Should().Contain("line 3: hyperframe is empty");
    }

    [TestCase(Ack)]
    [TestCase(Data)]
    [TestCase(Preamble)]
    public void A_shifted_log_is_named_with_its_shift(string id)
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, id, trials: 60);
        Station.Score(folder, log);
        string checks = Station.Checks(folder).GetRawText();
        List<JsonObject> Late(long ms) => log.ConvertAll(row => Station.Set(row, "timeMs", (long)row["timeMs"]! + ms));

        // 24 frames are whole periods, so every row still lies on an occasion.
        foreach (int frames in new[] { -1, 24 })
        {
            var refused = Station.Score(folder, Late(10 * frames));
            (refused.ExitCode, refused.Error.Contains($"--shift-frames {frames}.", StringComparison.Ordinal)).Should()
                .Be((2, true), refused.ToString());
        }

        // Counters that are offset wrap within the playback. A timing advance beside an ACK or a block is no preamble.
        const long CycleMs = 1024 * 10_240;
        var wrapped = log.ConvertAll(row =>
        {
            long ms = ((long)row["timeMs"]! - 1000 + CycleMs) % CycleMs;
            var counted = Station.Set(row, "timingAdvance", (long?)row["timingAdvance"] ?? 0);
            counted.Remove("timeMs");
            (counted["frame"], counted["subframe"]) = (ms / 10 % 1024, ms % 10);
            return id == Data ? counted : Station.Set(counted, "hyperframe", ms / 10_240);
        });
        Station.Score(folder, wrapped).Error.Should().Contain("--shift-frames -100.");
        Station.Score(folder, wrapped, "--shift-frames", "-100").Error.Should().NotContain("warning");
        Station.Checks(folder).GetRawText().Should().Be(checks);

        Station.Score(folder, Late(4)).Error.Should().Contain("4 ms later").And.Contain("--shift-ms 4.");
        Station.Score(folder, Late(4), "--shift-ms", "4");
        Station.Checks(folder).GetRawText().Should().Be(checks);
        Station.Score(folder, Late(-10), "--shift-frames", "-1");
        Station.Checks(folder).GetRawText().Should().Be(checks);
    }

    [Test]
    public void Late_timing_fails_unless_the_cables_explain_it_and_a_stray_row_is_a_false_alarm()
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Preamble, trials: 40);
        var late = log.ConvertAll(row => Station.Set(row, "timingAdvance", (long)row["timingAdvance"]! + 9));
        Station.Score(folder, late).ExitCode.Should().Be(1);

        var stray = Station.Set(late[0], "timeMs", 500);
        Station.Score(folder, [stray, .. late], "--cable-delay", "4.7").Error.Should().Contain("line 1 (500 ms)");
        Station.Checks(folder).EnumerateArray().Select(check => check.GetProperty("failedTrials").GetInt32()).Should().Equal(0, 1);
        File.ReadAllText(folder.PathOf("out/summary.md")).Should().Contain("cable delay of 4.7");
    }

    [Test]
    public void Without_retransmissions_a_pass_stands_and_a_shortfall_is_inconclusive()
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Data);
        Station.Score(folder, log).ExitCode.Should().Be(0);
        RunOutcome.Read(folder.PathOf("out")).IsConformanceRun.Should().BeFalse();

        var halved = log.Select((row, place) => place % 2 == 0 ? Station.Set(row, "crcOk", false) : row);
        Station.Score(folder, halved, "--decision", "shared-risk").ExitCode.Should().Be(3);
        RunOutcome.Read(folder.PathOf("out")).Verdict.Should().Be(TestVerdict.Inconclusive);
    }

    [TestCase("36.104/nprach/fdd-f0-r8-epa1", -9)]
    [TestCase(Ack, -3)]
    [Category(Categories.Long)]
    public void A_playback_measures_what_a_run_does(string id, int snrDb)
    {
        const int Trials = 1500;
        using var folder = new TempFolder();
        Station.Score(folder, Station.Play(folder, id, Trials, $"snrDb={snrDb}"));
        Nbiot.Run("run", id, "--snr", $"{snrDb}", "--trials", $"{Trials}", "--out", folder.PathOf("run"));

        double played = Station.Checks(folder)[0].GetProperty("value").GetDouble(),
            run = Station.Checks(folder, "run")[0].GetProperty("value").GetDouble();
        TestContext.Out.WriteLine($"{id}: played {played}, run {run}");
        run.Should().BeInRange(0.1, 0.9);
        played.Should().BeApproximately(run, 2.58 * Math.Sqrt(2 * run * (1 - run) / Trials));
    }

    [TestCase("sensitivity", "*clause 7*")]
    [TestCase(Ack + " --set signal.cellId=random", "*one configuration*")]
    [TestCase(Ack + " --set impairments.clipDb=3", "*front-end*")]
    [TestCase(Ack + " --format wv --zmq 5555", "*cf32 or sc16*")]
    [TestCase(Ack + " --zmq tcp://host", "*port such as 5555*")]
    [TestCase(Ack + " --again key.json", "*from the key*")]
    [TestCase(Ack + " --part-samples 1k", "*too few*Use 64800 or more*")]
    [TestCase(Ack + " --part-samples many", "*such as 64000000*")]
    [TestCase(Ack + " --part-samples 1M --zmq 5555", "*for files*")]
    public void What_cannot_be_played_is_refused(string arguments, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run(["play", .. arguments.Split(' '), "--out", folder.PathOf("bench")]);

        outcome.Error.Should().Match(message);
        (outcome.ExitCode, Directory.GetFileSystemEntries(folder.Root).Length).Should().Be((2, 0));
    }
}
