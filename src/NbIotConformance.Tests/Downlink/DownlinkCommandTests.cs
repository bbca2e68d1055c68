using System.Text.Json;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.NUnit;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Tests.Vectors;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Golden;
using static NbIotConformance.Tests.Downlink.Carriers;

namespace NbIotConformance.Tests.Downlink;

/// <summary>The commands and the library on downlink rows, and receivers of one link on the rows of the other.</summary>
internal sealed class DownlinkCommandTests
{
    private const string Short = "36.101/npdsch/nb5-r1-epa5";
    private const string Grant = "channel: npdsch, cellId: 66, rnti: 4660, tbs: 56, subframes: 1, frame: 1, subframe: 6, payload: '01020304050607'";

    [Test]
    public void Every_report_says_that_the_grant_is_handed_over_and_that_tdd_is_left_out()
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run("run", Short, "--declare", folder.Write("device.yaml", "duplex: [fdd, tdd]"), "--out", folder.Root);

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        ((string[])["report.html", "summary.md", "junit.xml", "results.csv", "results.json"]).Select(name => File.ReadAllText(folder.PathOf(name)))
            .Append(outcome.Output).Should().AllSatisfy(text => text.Should().ContainAll("is handed its grant", "although TDD is declared"));
        StoredResults.Read(Product.Catalog, folder.Root).Readings.Select(reading => reading.Topic).Should()
            .Contain("TDD left out").And.NotContain("SNR");
    }

    [TestCase("reference:sampleType=sc16,carrierOffsetHz=180000,leadInMs=2.5", 0, "PASS")]
    [TestCase("reference:stream=true", 3, "cannot be sent on a stream")]
    public void A_front_end_serves_bursts_and_refuses_a_stream(string receiver, int exitCode, string text)
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run("run", Short, "--receiver", receiver, "--sample-rate", "960000", "--out", folder.Root);

        outcome.ExitCode.Should().Be(exitCode, outcome.ToString());
        outcome.Output.Should().Contain(text);
    }

    [Test]
    public void A_playback_is_refused() => Nbiot.Run("play", Short, "--dry-run", "--out", "unused")
        .Should().Match<Outcome>(outcome => outcome.ExitCode == 2 && outcome.Error.Contains("cannot be played: NPDSCH"));

    [TestCase("channel: npdsch, tbs: 224, subframes: 1, repetitions: 1, rnti: 1, transportBlocks: 2",
        "harqTransmissions: 4, schedule: {rMax: 4, g: 4}", 5, 4)]
    [TestCase("channel: npdcch, repetitions: 1, rnti: 1", "schedule: {g: 8}", -4, 60)]
    [TestCase("channel: npbch, frame: 62, ttis: 2, durationMs: 31", "antennas: 1", -5, 40)]
    public void An_export_is_scored_as_it_runs(string signal, string otherKeys, double snrDb, int trials)
    {
        using var folder = new TempFolder();
        var cases = CaseSelection.Of(Case($"{signal}, cellId: 0", FormattableString.Invariant($"{otherKeys}, snrDb: {snrDb}")));
        var blind = new BlindTrials(cases, new ExportSettings("test", Seed: 5, SampleRates.LowestHz) { Trials = trials });
        new VendorFolder(blind, SampleType.Cf32, folder.PathOf("export"), folder.PathOf("key.json")).Write(jobs: 1, _ => { }, CancellationToken.None);
        string answers = folder.Write("answers.csv", Vendor.AsCsv(Vendor.Answer(folder.PathOf("export"), BuiltInReceivers.CreateForDevice())));

        var again = ExportKey.Read(Product.Catalog, TextFile.Read(folder.PathOf("key.json")));
        var scored = new Scoring(again, new VendorAnswers(again, TextFile.Read(answers)), jobs: 1, CancellationToken.None)
            .Results("device", false, null);
        var live = new RunOptions(cases, Reference()) { Seed = 5, Trials = trials }.Execute();

        scored.Cases[0].Checks[0].Value.Should().Be(live.Cases[0].Checks[0].Value).And.BeInRange(0.02, 0.98);
    }

    [TestCase("repetitions: 8, ports: 2, operation: in-band", "0", 0)]
    [TestCase("repetitions: 1", "20", 38_400)]
    public void What_is_generated_has_a_channel_for_each_port_and_is_found_and_decoded(string keys, string padMs, int startSample)
    {
        using var folder = new TempFolder();
        string signal = folder.Write("signal.yaml", $"{{{Grant}, {keys}}}"), file = folder.PathOf("carrier.sigmf-meta");

        Nbiot.Run("generate", signal, "--out", file, "--pad-ms", padMs, "--snr", "20").ExitCode.Should().Be(0);
        var reply = JsonElement.Parse(Nbiot.Run("decode", file, "--signal", signal).Output);

        using var capture = Capture.Open([file], new());
        capture.Antennas.Should().Be(((DownlinkConfig)SignalReader.ReadFile(signal).Config).Ports);
        reply.GetProperty("blocks").ToString().Should().Be("""[{"crcOk":true,"payload":"01020304050607"}]""");
        reply.GetProperty("startSample").GetInt32().Should().BeCloseTo(startSample, 4);
    }

    // Without OCNG, a third of this recording is nearly empty.
    [Test]
    public void A_recording_is_sent_at_the_level_of_its_data_elements()
    {
        using var folder = new TempFolder();
        string signal = $"{Grant}, repetitions: 16, ocng: false", file = folder.PathOf("carrier.sigmf-meta");
        Nbiot.Run("generate", folder.Write("signal.yaml", $"{{{signal}}}"), "--out", file);
        double Energy(string keys) => IqMath.Energy(new Trial()
            .Draw(SourceOf(Case(signal, $"snrDb: 0, impairments: {{noise: false}}{keys}")), 1, 0, atSnrDb: 0)
            .MakeRequest(1_920_000).AllSamples[..40_000]);

        Decibels.FromPower(Energy($", capture: {{path: '{file}', startSample: 0}}") / Energy("")).Should().BeApproximately(0, 0.1);
    }

    [Test]
    public void The_library_makes_two_ports_and_adds_them_at_one_antenna()
    {
        var grant = new NpdschConfig { CellId = 7, Ports = 2, TbsBits = 56, Repetitions = 4 };
        byte[] payload = [1, 2, 3, 4, 5, 6, 7];
        var ports = Waveforms.Downlink(grant, payload, SampleRates.LowestHz);
        var (channel, reply) = (new RadioChannel { Profile = "epa", DopplerHz = 5, SnrDb = 15 }, new ReceiverReply());

        var request = channel.ApplyToPorts(ports, grant, SampleRates.LowestHz);
        BuiltInReceivers.CreateForDevice().Receive(request, reply);

        (request.Antennas, reply.CrcOk(0)).Should().Be((1, true));
        reply.Payload(0).ToArray().Should().Equal(payload);
        FluentActions.Invoking(() => { channel.Apply(ports[0], grant, SampleRates.LowestHz); }).Should().Throw<InputException>()
            .WithMessage("*2 ports*");
    }

    [Test]
    public void NUnit_runs_a_row_on_a_built_in_receiver_as_it_is_made() =>
        NbIotConformance.NUnit.ConformanceCase.Load(Short)[0].Run(() => BuiltInReceivers.Create()).Should().Conform();

    [Test]
    public void A_station_that_copies_the_built_in_info_is_sent_no_downlink_and_keeps_its_exit_codes()
    {
        static IReceiver Station()
        {
            var inner = BuiltInReceivers.Create();
            return new FakeReceiver((request, reply) => inner.Receive(Uplink(request), reply)) { Info = inner.Info with { Name = "station" } };
        }

        static ReceiverRequest Uplink(ReceiverRequest request) =>
            Enum.IsDefined(request.Signal.Channel) ? request : throw new NotSupportedException();

        static int ExitCode(params string[] cases) =>
            new RunOptions(new CaseSelection(Product.Catalog, cases), new("station", Station)).Execute().ExitCode;

        new GoldenCheck(new GoldenSet(folder: null)).Receiver(new("station", Station), CancellationToken.None)
            .Should().NotBeEmpty().And.OnlyContain(finding => finding.Verdict == Verdict.Pass);
        ExitCode("robustness/npusch1/soft-combining", "robustness/npd*", "robustness/npb*").Should().Be(ExitCodes.Passed);
        ExitCode("robustness/npd*").Should().Be(ExitCodes.Inconclusive);
        ExitCode("robustness/npusch1/soft-combining", Short).Should().Be(ExitCodes.Inconclusive);
    }

    [Test]
    public void A_device_that_lacks_a_downlink_channel_is_not_excused_from_it() =>
        new RunOptions(
            new CaseSelection(Product.Catalog, ["robustness/npdsch/soft-combining", "robustness/npbch/*"]), PlainDevice.Source(DeviceFault.None))
            .Execute().ExitCode.Should().Be(ExitCodes.Inconclusive);

    [Test]
    [Category(Categories.Long)]
    public void The_python_starter_passes_rows_of_each_sort()
    {
        using var folder = new TempFolder();
        string python = Needs.Python("numpy");
        Nbiot.Run("new", "receiver", "--language", "python-npdsch", "--out", folder.Root);
        string receiver = $"exec:{python} {folder.PathOf("receiver.py")}";

        var outcome = Nbiot.Run(
            "run", "36.10?/npdsch/*-r32-*", Short, "robustness/npdsch/*one-crs*", "robustness/npdsch/soft*", "--receiver", receiver, "--out",
            folder.Root);

        outcome.Output.Should().Contain("PASS: 7 cases (7 pass)");
        Nbiot.Run("golden", "check", "--allow-skips", "--receiver", receiver).Output.Should()
            .MatchRegex(@"receiver +npdsch-16qam +PASS[\s\S]*\nPASS: ");
    }
}
