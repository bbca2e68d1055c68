using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Tests.Vectors;

/// <summary>A playback fits a cell that can be configured, and a generator's memory.</summary>
internal sealed class PlaybackCellTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5", Data = "36.104/npusch1/a16-5-r16-etu1", Preamble = "36.104/nprach/fdd-f0-r8-awgn";

    private static readonly CellResources Cell =
        [new() { Repetitions = 8, PeriodMs = 240, StartMs = 32 }, new() { Repetitions = 2, StartMs = 16 }, new()];

    [Test]
    public void Every_row_lies_clear_of_a_resource_that_a_cell_can_have()
    {
        foreach (var row in new CaseSelection(Product.Catalog, ["36.141", "36.181"]).Cases.Where(row => row.Plan.Scenario is { NoiseFigureDb: null }))
        {
            var cadence = Cadence.Of(row.Plan.Scenario!.Signal.Config, new PlaybackLayout());
            CellKeys.Require(cadence.Cell, row.Id);
            if (cadence.Signal is NpuschConfig npusch)
            {
                var resource = cadence.Cell.Single();
                resource.Should().Be(new NprachResource { PeriodMs = resource.PeriodMs, SubcarrierOffset = 24 }, row.Id);
                double lengthMs = (double)Transmitter.DurationTs(npusch with { NprachResources = [] }) / BasicTime.TsPerMs;
                bool isBeside = npusch is not Npusch1Config { Tones: 12 };
                int periodMs = isBeside || lengthMs <= 16 ? 40 : lengthMs == 64 ? 80 : 1280;
                (resource.PeriodMs, cadence.Pattern.StartMs).Should().Be((periodMs, isBeside ? 0 : 20), row.Id);
                (isBeside ? !CellFit.Of(npusch).CanWait(npusch) : cadence.Pattern.PeriodMs % periodMs == 0).Should().BeTrue(row.Id);
            }
        }
    }

    [TestCase(Preamble, 60)]
    [TestCase(Data, 60)]
    [TestCase(Ack, 100)]
    public void A_station_that_knows_only_its_own_cell_and_clock_receives_its_playback(string row, int trials)
    {
        using var folder = new TempFolder();
        Play(folder, new PlaybackLayout { Cell = Busy(row) }, [row], trials);
        var log = Receive(folder, believed: Busy(row));
        Station.Score(folder, log).ExitCode.Should().BeOneOf(0, 3);

        Station.Checks(folder)[0].GetProperty("value").GetDouble().Should().BeApproximately(row == Ack ? 0 : 1, row == Data ? 0.1 : 0.02);
        log.Should().OnlyContain(found => row != Preamble || (long)found["timeMs"]! % 10_240 % 240 == 32);
        File.ReadAllText(folder.PathOf("out/report.html")).Contains("Bursts wait for", StringComparison.Ordinal).Should().Be(row == Data);
    }

    [Test]
    public void A_station_that_does_not_wait_for_its_own_resources_delivers_little()
    {
        using var folder = new TempFolder();
        Play(folder, new PlaybackLayout { Cell = Busy(Data) }, [Data], trials: 40);
        Receive(folder, believed: []).Count(row => (bool)row["crcOk"]!).Should().BeLessThan(20);
    }

    [Test]
    public void A_long_resource_is_passed_over_and_a_case_of_postponement_keeps_its_pauses()
    {
        var sparse = Cadence.Of(Signal(Ack), new PlaybackLayout { Cell = [new() { Repetitions = 64, PeriodMs = 640 }] });
        var startsMs = Enumerable.Range(0, 400).Select(step => sparse.Next(30L * step)).Distinct().ToList();
        startsMs.Should().HaveCountGreaterThan(150).And.OnlyContain(ms => ms % 640 < 7 || ms % 640 >= 367);

        var own = Signal("robustness/npusch2/postponed-from-the-start");
        Cadence.Of(own, new PlaybackLayout()).Pattern.Should().Be(new OccasionPattern(80, 12, IsGranted: true));
    }

    [TestCase(1_920_000, 39)]
    [TestCase(240_000, 4.875)]
    public void A_TDD_preamble_comes_624_Ts_before_its_subframe(int rateHz, double earlySamples)
    {
        using var folder = new TempFolder();
        Nbiot.Run(
            "play", "36.104/nprach/tdd-f0-r8-awgn", "--set", "signal.repetitions=2", "--set", "snrDb=60", "--set", "propagation.delayUs=30",
            "--trials", "1",
            "--format", "cf32", "--sample-rate", $"{rateHz}", "--out", folder.PathOf("bench")).ExitCode.Should().Be(0);
        using var file = IqFile.Open(folder.PathOf("bench/signal.sigmf-meta"));
        var log = Station.Receive(folder.PathOf("bench"), file.Read);

        log.Select(row => (long)row["timeMs"]! % 80).Should().HaveCount(7).And.AllBeEquivalentTo(12);
        log.Average(row => (long)row["timingAdvance"]! * 16 / 30.72).Should().BeApproximately(30 - (earlySamples * 1e6 / rateHz), 0.3);
        File.ReadAllText(folder.PathOf("bench/settings.txt")).Should().ContainAll("20.3125 us", "ms80", "ms10", "fmt0", "sa1");
    }

    [Test]
    public void Format_2_is_told_where_it_needs_a_non_anchor_carrier_and_the_remedy_fits_the_anchor()
    {
        using var folder = new TempFolder();
        string[] play = ["play", "36.141/nprach/fdd-f2-r8-awgn", "--trials", "1", "--format", "wv", "--out"];
        var usual = Nbiot.Run([.. play, folder.PathOf("usual")]);
        usual.Output.Should().ContainAll("at 480000 Hz", "must hold 696,000 samples");
        File.ReadAllText(folder.PathOf("usual/settings.txt")).Should().Contain("needs a non-anchor carrier");

        string cell = folder.Write("cell.yaml", usual.Error.Split("that holds ")[1].Split('\n')[0]);
        Nbiot.Run([.. play, folder.PathOf("anchor"), "--cell", cell]).Error.Should().NotContainAny("anchor", "--cell", "error");
        File.ReadAllText(folder.PathOf("anchor/settings.txt")).Should().MatchRegex(@"(?s)us66dot7.*ParametersListFmt2.*nprach-Periodicity +ms320");
    }

    [Test]
    public void Parts_fit_their_size_and_score_as_one_from_a_log_each_or_from_one()
    {
        const long MostSamples = 600_000;
        using var folder = new TempFolder();
        Play(folder, new PlaybackLayout { PartSamples = MostSamples }, [Ack, Data], trials: 70, "snrDb=15");
        int parts = Station.Schedule(folder.PathOf("bench")).GetProperty("parts").GetArrayLength();
        var logs = Enumerable.Range(1, parts).Select(part =>
        {
            using var file = IqFile.Open(folder.PathOf($"bench/part{part}-signal.sigmf-meta"));
            file.Samples.Should().BeLessThanOrEqualTo(MostSamples);
            return Station.Receive(folder.PathOf("bench"), file.Read, part);
        }).ToList();
        Outcome Score(params IEnumerable<IEnumerable<JsonObject>> files) => Nbiot.Run(
            ["score", folder.PathOf("bench"),
                .. files.Select((rows, place) => folder.Write($"{place}.log", string.Join('\n', rows.Select(row => row.ToJsonString())))),
                "--out", folder.PathOf("out")]);
        void ShouldBeWhole(Outcome outcome)
        {
            outcome.Error.Should().BeEmpty();
            Nbiot.Results(folder.PathOf("out")).GetProperty("cases").EnumerateArray()
                .SelectMany(result => result.GetProperty("checks").EnumerateArray())
                .Select(check => (check.GetProperty("trials").GetInt32(), check.GetProperty("failedTrials").GetInt32())).Should()
                .Equal((70, 0), (70, 0), (70, 0));
        }

        // The station's clock runs on while the generator loads the next part.
        var running = logs.Select(
            (rows, part) => rows.ConvertAll(row => Station.Set(row, "timeMs", (long)row["timeMs"]! + (7 * 10_240 * (part + 1))))).ToList();
        parts.Should().Be(4);
        ShouldBeWhole(Score(logs));
        ShouldBeWhole(Score(running));
        ShouldBeWhole(Score(running.SelectMany(rows => rows)));
        Score(logs[..^1]).Error.Should().Contain("4 parts, and 3 logs");
        Score(logs[0], [], logs[2], logs[3]).ExitCode.Should().NotBe(0);
        Score(logs[1], logs[0], logs[2], logs[3]).Error.Should().Contain("order of the parts");
    }

    // For the data row, a cell that leaves no 16 ms clear.
    private static CellResources Busy(string row) => row == Data ? [Cell[0], new() { Format = NprachFormat.Format1, Repetitions = 4 }] : Cell;

    private static SignalConfig Signal(string id) => new CaseSelection(Product.Catalog, [id]).Cases.Single().Plan.Signal!;

    private static void Play(TempFolder folder, PlaybackLayout layout, string[] ids, int trials, params string[] overrides) =>
        Nbiot.Run("play", "--again", Station.Key(folder, layout, ids, trials, overrides), "--out", folder.PathOf("bench")).ExitCode.Should().Be(0);

    private static List<JsonObject> Receive(TempFolder folder, CellResources believed)
    {
        using var file = IqFile.Open(folder.PathOf("bench/signal.sigmf-meta"));
        return Station.Receive(folder.PathOf("bench"), file.Read, configure: (signal, timeMs) => signal is NpuschConfig npusch
            ? npusch with { Frame = (int)(timeMs / 10 % 1024), Slot = (int)(2 * timeMs % 20), NprachResources = believed }
            : signal);
    }
}
