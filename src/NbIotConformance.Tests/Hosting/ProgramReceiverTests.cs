using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting.Programs;
using NbIotConformance.Hosting.Protocol;

namespace NbIotConformance.Tests.Hosting;

internal sealed class ProgramReceiverTests
{
    private static readonly NprachConfig Resource = new() { Repetitions = 8 };

    [TestCase("silent", FakeProgram.Nprach)]
    [TestCase("silent", FakeProgram.Npusch1)]
    [TestCase("silent", FakeProgram.Npusch2)]
    [TestCase("same", FakeProgram.Nprach)]
    [TestCase("every", FakeProgram.Nprach)]
    [TestCase("false-crc", FakeProgram.Npusch1)]
    [TestCase("always-ack", FakeProgram.Npusch2)]
    public void A_cheat_exits_1(string mode, string row)
    {
        using var receiver = new FakeProgram(mode);
        receiver.Run(timeoutS: 60, row).ExitCode.Should().Be(1);
    }

    [TestCase("crash", 60, "*segmentation fault*about to crash")]
    [TestCase("hang", 3, "*did not answer within the timeout of 3 s*")]
    [TestCase("deaf", 3, "*stopped reading*")]
    [TestCase("flood", 60, "*more than the one line*")]
    [TestCase("two-lines", 60, "*more than the one line*")]
    [TestCase("garbage", 60, "*not one JSON object*'Hello, world'*")]
    [TestCase("nan", 60, "*holds NaN*")]
    [TestCase("endless", 60, "*longer than the limit of 1 MB*")]
    [Category(Categories.Long)]
    public void A_broken_receiver_exits_4_and_the_other_cases_still_run(string mode, double timeoutS, string reason)
    {
        using var receiver = new FakeProgram(mode);
        var results = receiver.Run(timeoutS, FakeProgram.Nprach, FakeProgram.Npusch2);

        results.ExitCode.Should().Be(4);
        results.Cases.Select(result => result.Verdict).Should().Equal(Verdict.Error, Verdict.Fail);
        results.Cases[0].Reason.Should().StartWith("On trial 0 of ").And.Match(reason);
        results.Cases[0].Replays[0].Command.Should().Match($"nbiot replay {FakeProgram.Nprach} * --trial 0 *exec:*");
        if (mode is "crash" or "hang")
        {
            receiver.ShouldLeaveNoProcess();
        }
    }

    [TestCase(-1073741819, "*access violation*")]
    [TestCase(-1073741515, "*DLL*PATH*")]
    [TestCase(-1073740791, "crashed with status 0xC0000409")]
    [TestCase(139, "exited with code 139")]
    [TestCase(-1, "exited with code -1")]
    public void An_exit_code_of_Windows_is_put_in_its_own_terms(int exitCode, string text) => ExitText.OnWindows(exitCode).Should().Match(text);

    [Test]
    public void A_line_that_was_not_asked_for_is_never_taken_for_the_next_reply()
    {
        using var fake = new FakeProgram("late-line");
        using var port = new ReceiverConnection(fake.Open());
        Action ask = () => port.Ask(new ReceiverRequest(Resource, SampleRates.LowestHz, 1, new Iq[16]));
        ask();
        File.WriteAllText(fake.Notes, "");
        FakeProgram.Await(() => !File.Exists(fake.Notes), "the receiver must write its extra line");

        ask.Should().Throw<ReceiverException>().WithMessage("*a line when none was due*");
    }

    [TestCase("INT")]
    [TestCase("KILL")]
    [TestCase("KILL", "PATH=/nowhere")]
    [Category(Categories.Long)]
    public void No_process_outlives_a_harness_that_is_stopped(string signal, params string[] variables)
    {
        using var receiver = new FakeProgram("hang");
        string[] command = [Needs.Program("dotnet"), Nbiot.Assembly, "run", FakeProgram.Nprach, "--jobs", "1", "--receiver", receiver.Spec];

        // A background job inherits an ignored SIGINT.
        using var tool = Shell.Start(receiver.Folder.Root, "env", ["--default-signal", .. variables, .. command]);
        FakeProgram.Await(() => receiver.NotedProcesses.Count == 2, "the receiver must start");
        Shell.Run("sh", "-c", $"kill -s {signal} {tool.Id}");

        tool.WaitForExit(TimeSpan.FromSeconds(25)).Should().BeTrue("it must not wait for the timeout");
        receiver.ShouldLeaveNoProcess();
    }

    [Test]
    public void A_declined_mandatory_row_exits_3_unless_skips_are_allowed()
    {
        using var receiver = new FakeProgram("decline");
        string cases = receiver.Folder.Write("silence.yaml", """
            kind: npusch-ack
            defaults: {signal: {channel: npusch2, spacingKhz: 15, firstTone: 0, repetitions: 1, cellId: 0, rnti: 1}}
            cases: [{id: silence, limits: {dtxToAck: 0.2}}]
            """);
        string[] command = ["run", FakeProgram.Nprach, cases, "--jobs", "1", "--receiver", receiver.Spec, "--out", receiver.Folder.PathOf("out")];

        Nbiot.Run(command).Should().Match<Outcome>(outcome => outcome.ExitCode == 3 && outcome.Output.Contains("not built yet"));
        Nbiot.Run([.. command, "--allow-skips"]).ExitCode.Should().Be(0);
        File.Exists(receiver.Folder.PathOf("out/receiver.log")).Should().BeTrue();
        Nbiot.Results(receiver.Folder.PathOf("out")).GetProperty("inputs").EnumerateArray().Select(input => input.GetProperty("name").GetString())
            .Should().Contain(receiver.Script);
    }

    [Test]
    public void A_request_holds_the_configuration_and_nothing_else()
    {
        using var receiver = new FakeProgram("spy");
        receiver.Run(timeoutS: 60, FakeProgram.Nprach, FakeProgram.Npusch1, FakeProgram.Npusch2);
        var requests = File.ReadLines(receiver.Notes).Distinct().Select(line => JsonElement.Parse(line)).ToList();

        requests.SelectMany(request => request.EnumerateObject()).Select(key => key.Name).Distinct()
            .Should().Equal("signal", "sampleRateHz", "antennas", "samples", "newData");
        requests.SelectMany(request => request.GetProperty("signal").EnumerateObject()).Select(key => key.Name).Distinct().Should().BeEquivalentTo(
            "channel", "duplex", "format", "subcarrierOffset", "subcarriers", "repetitions", "cellId", "spacingKhz", "firstTone", "tones",
            "modulation", "tbs", "resourceUnits", "transportBlocks", "rv", "groupHopping", "groupAssignment", "baseSequence", "cyclicShift",
            "rnti", "frame", "slot");
        var channels = requests.ToLookup(request => request.GetProperty("signal").GetProperty("channel").GetString());
        channels["nprach"].Concat(channels["npusch2"]).Should().HaveCount(2, "signal and noise look alike");
        channels["npusch1"].Take(5).Select(request => request.GetProperty("newData").GetBoolean()).Should().Equal(true, false, false, false, true);
    }

    [Test]
    public void A_flood_on_standard_error_neither_blocks_nor_fills_the_disk()
    {
        using var fake = new FakeProgram("noisy");
        using (var port = new ReceiverConnection(fake.Open()))
        {
            port.Ask(new ReceiverRequest(Resource, SampleRates.LowestHz, 1, new Iq[16])).Detections.Length.Should().Be(0);
        }

        new FileInfo(fake.Folder.PathOf(ReceiverLog.FileName)).Length.Should().BeInRange(ProtocolLimits.LogBytes, ProtocolLimits.LogBytes + 100);
    }

    [Test]
    public void A_steady_exchange_allocates_nothing()
    {
        using var fake = new FakeProgram("every");
        using var port = new ReceiverConnection(fake.Open());
        var samples = new Iq[20_000];
        long AllocatedByOneExchange()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            port.Ask(new ReceiverRequest(Resource, SampleRates.LowestHz, 2, samples));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Enumerable.Range(0, 10).Min(_ => AllocatedByOneExchange()).Should().Be(0);
    }

    [TestCase("version", "The receiver speaks protocol version 3, but this harness speaks versions 1 and 2.")]
    [TestCase("rate", "The receiver asks for a sample rate of 1000000 Hz; it must be 240000, * or 30720000, or in protocol 2 a whole *.")]
    public void A_wrong_greeting_gets_one_sentence(string mode, string sentence)
    {
        using var receiver = new FakeProgram(mode);
        var results = receiver.Run(timeoutS: 60, FakeProgram.Nprach);

        results.ExitCode.Should().Be(4);
        results.Cases[0].Reason.Should().Match(sentence);
    }

    [Test]
    public void A_rate_that_contradicts_the_receiver_is_refused()
    {
        using var receiver = new FakeProgram("silent");
        var outcome = Nbiot.Run(
            "run", FakeProgram.Nprach, "--receiver", receiver.Spec, "--sample-rate", "1920000", "--out", receiver.Folder.PathOf("out"));

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("its own rate of 240000 Hz");
    }

    [Test]
    [Category(Categories.Long)]
    public void One_receiver_gives_the_same_counts_in_process_and_behind_exec()
    {
        using var folder = new TempFolder();
        string Counts(string receiver)
        {
            // At this SNR every row has errors, so equal counts are not equal zeros.
            string[] rows = ["36.104/nprach/fdd-f0-r8-epa1", FakeProgram.Npusch1, FakeProgram.Npusch2];
            var outcome = Nbiot.Run(["run", .. rows, "--trials", "150", "--snr", "-5", "--receiver", receiver, "--out", folder.Root]);
            outcome.ExitCode.Should().BeOneOf([1, 3], outcome.ToString());
            var cases = Nbiot.Results(folder.Root).GetProperty("cases").EnumerateArray().ToList();
            cases.Select(result => result.GetProperty("checks")[0].GetProperty("value").GetDouble())
                .Should().OnlyContain(value => value > 0 && value < 1);
            return string.Concat(cases.Select(result => result.GetProperty("checks").GetRawText() + result.GetProperty("evidence").GetRawText()));
        }

        Counts($"exec:dotnet '{Nbiot.Assembly}' serve --receiver reference").Should().Be(Counts("reference"));
    }
}
