using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Replaying;
using NbIotConformance.Runs.Running;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Tests.FrontEnds;

/// <summary>Where a stream puts its grants, with and without a cell of the receiver's own.</summary>
internal sealed class StreamCellTests
{
    private const string Preamble = "36.104/nprach/fdd-f0-r8-awgn", Data = "36.104/npusch1/a16-5-r16-etu1", Ack = "36.104/npusch2/15khz-r1-epa5";

    private static readonly CellResources Cell = [new() { PeriodMs = 80 }, new() { Repetitions = 8, PeriodMs = 240, StartMs = 32 }];

    [TestCase(Ack, 800, 155)]
    [TestCase(Data, 50, 150)]
    [TestCase("36.104/npusch2/3.75khz-r1-epa5", 400, 78)]
    public void Grants_fall_all_over_the_frame_clock(string row, int trials, int subframesIn160)
    {
        var station = new FakeStation(new(), FakeStation.Silence);
        (FakeStation.Run(Rows(row), () => station) with { Trials = row == Data ? trials : trials / 2 }).Execute();

        var timesMs = station.Grants.Select(grant => grant.StartSample / 240).ToList();
        timesMs.Select(ms => ms % 160).Distinct().Count().Should().BeGreaterThanOrEqualTo(subframesIn160);
        timesMs.Select(ms => ms % 10_240 / 1280).Distinct().Should().HaveCount(8);
    }

    [Test]
    public void A_case_that_names_its_slot_keeps_it()
    {
        var station = new FakeStation(new(), FakeStation.Silence);
        (FakeStation.Run(Rows(Ack).With(["signal.slot=6"]), () => station) with { Trials = 10 }).Execute();
        station.Grants.Should().OnlyContain(grant => grant.StartSample % (160 * 240) == 3 * 240);
    }

    [TestCase(Preamble, 150)]
    [TestCase(Data, 15)]
    [TestCase(Ack, 300)]
    public void A_station_that_knows_only_its_own_cell_and_clock_receives_its_stream(string row, int trials)
    {
        var station = Station(Cell);
        var result = (FakeStation.Run(Rows(row), () => station) with { Trials = trials }).Execute().Cases.Single();

        result.Checks[0].Value.Should().BeApproximately(row == Ack ? 0 : 1, 0.02);
        station.Grants.Should().OnlyContain(grant => row != Preamble || grant.StartSample / 240 % 10_240 % 240 == 32);
        station.Grants.Count(grant => CellFit.Of(grant.Signal).Waits(grant.Signal)).Should().BeGreaterThanOrEqualTo(row == Preamble ? 0 : 60);
    }

    [TestCase(Data)]
    [TestCase(Ack)]
    public void A_station_that_declares_a_cell_and_does_not_wait_for_it_fails(string row) =>
        FakeStation.Run(Rows(row), () => Station(believed: [])).Execute().Verdict.Should().Be(Verdict.Fail);

    [Test]
    public void Counts_in_a_cell_do_not_depend_on_threads_or_on_the_length_of_a_block()
    {
        string Counts(int jobs, int blockMs)
        {
            var receiver = Open($"reference:stream=true,blockMs={blockMs},nprachResources={CellKeys.ToJson(Cell).ToJsonString()}");
            var results = new RunOptions(Rows(Data, Ack), receiver) { Jobs = jobs, Trials = 6, SnrDb = -13 }.Execute();
            ResultsJson.Deserialize(JsonElement.Parse(ResultsJson.Serialize(results))).Receiver.FrontEnd!.Cell!.Equals(Cell).Should().BeTrue();
            return ResultsJson.ToJson(results.Cases.Select(result => result.Evidence).ToList()).GetRawText();
        }

        Counts(jobs: 3, blockMs: 33).Should().Be(Counts(jobs: 1, blockMs: 10));
    }

    [Test]
    public void A_failure_in_subframes_that_a_station_keeps_for_itself_repeats_in_a_replay()
    {
        var reference = BuiltInReceivers.Create();
        void Answer(FakeStation station, StreamGrant grant, StreamResults results)
        {
            var reply = results.Add(grant.Number);
            if (grant.StartSample / 240 % 160 is < 8 or > 13)
            {
                reference.Receive(new ReceiverRequest(grant.Signal, SampleRates.LowestHz, 2, station.Samples(grant)), reply);
            }
        }

        var run = FakeStation.Run(Rows(Ack), () => new FakeStation(new(), Answer)) with { Trials = 200, SnrDb = 30 };
        var failed = run.Execute().Cases.Single().Replays[0].Trials;
        var testCase = run.Selection.Cases.Single();
        bool Fails(long trial) => TrialReplay.Run(testCase, testCase.Plan.Series[0], trial, run.Seed, 30, run.Receiver, default).Failed;

        failed.Count.Should().BeInRange(3, 14);
        Enumerable.Range(0, (int)failed[2] + 1).Where(trial => Fails(trial)).Should().Equal(failed.Take(3).Select(trial => (int)trial));
    }

    [Test]
    public void A_case_of_postponement_waits_in_the_receivers_cell_or_is_skipped()
    {
        var rows = Rows("robustness/npusch2/postponed-from-the-start");
        var station = Station(Cell);
        (FakeStation.Run(rows.With(["signal.firstTone=0"]), () => station) with { Trials = 10 }).Execute();
        station.Grants.Should().HaveCount(20).And.OnlyContain(grant => CellFit.Of(grant.Signal).Waits(grant.Signal));

        FakeStation.Run(rows.With(["signal.firstTone=3"]), () => Station(Cell)).Execute().Cases.Single().Reason.Should()
            .Contain("no NPRACH resource on its");
    }

    [TestCase("stream=true,nprachResources=[{format: 0, repetitions: 1, periodMs: 100, startMs: 8}]", "periodMs is '100'. Use 40, 80")]
    [TestCase("nprachResources=[{format: 0, repetitions: 1, periodMs: 80, startMs: 8}]", "set stream too")]
    [TestCase("stream=true,nprachResources=[{format: 2, repetitions: 2, periodMs: 40, startMs: 8, subcarrierOffset: 108}]", "no 2 ms slot")]
    public void A_cell_that_cannot_be_exits_2(string settings, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", "36.104/npusch2/3.75khz-r1-epa5", "--receiver", $"reference:{settings}", "--out", folder.PathOf("out"));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain(message);
    }

    // It takes the time from its own count of samples, and the resources from its own configuration.
    private static FakeStation Station(CellResources believed)
    {
        var reference = BuiltInReceivers.Create();
        return new FakeStation(new() { Cell = Cell }, (station, grant, results) =>
        {
            long halfMs = grant.StartSample / 120;
            var own = grant.Signal is NpuschConfig npusch
                ? npusch with { Frame = (int)(halfMs / 20 % 1024), Slot = (int)(halfMs % 20), NprachResources = believed }
                : grant.Signal;
            reference.Receive(new ReceiverRequest(own, SampleRates.LowestHz, 2, station.Samples(grant), grant.NewData), results.Add(grant.Number));
        });
    }

    private static CaseSelection Rows(params string[] ids) => new(Product.Catalog, ids);

    private static ReceiverSource Open(string spec) => ReceiverSpecs.Open(spec, new HostingOptions(null, ReceiverSource.DefaultTimeout));
}
