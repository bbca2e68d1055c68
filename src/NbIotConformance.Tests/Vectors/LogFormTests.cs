using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;
using NbIotConformance.Vectors.Playback.Logs;

namespace NbIotConformance.Tests.Vectors;

/// <summary>Logs as stations write them.</summary>
internal sealed partial class LogFormTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5", Data = "36.104/npusch1/a16-5-r2-etu1", Preamble = "36.104/nprach/fdd-f0-r8-awgn";
    private const string TwoBlocks = "36.104/npusch1/a16-6-*", Sparse = "36.104/nprach/fdd-f2-r32-awgn";

    // At 1280 ms, eight empty occasions in a row are a silence of a whole cycle.
    [TestCase(Sparse, 150, 0.002, 0.9)]
    [TestCase(Sparse, 150, 0.1, 0.7)]
    [TestCase($"{Preamble} {Ack} {Data}", 120, 0.05, 0.9)]
    [TestCase(TwoBlocks, 30, 0.2, 0.9)]
    [TestCase(Ack, 300, 0.3, 0.8)]
    [Category(Categories.Long)]
    public void Any_mixture_of_forms_gives_the_same_counts_or_a_refusal(string ids, int trials, double errorRate, double leastShareRead)
    {
        int rounds = Environment.GetEnvironmentVariable("NBIOT_LOG_ROUNDS") is { } more ? int.Parse(more, CultureInfo.InvariantCulture) : 25;
        var timeline = TimelineOf(ids, trials);
        int read = 0;
        for (int seed = 0; seed < rounds; seed++)
        {
            var random = new Random(seed);
            var receptions = Receive(timeline, errorRate, random);
            var writer = new LogWriter(random);
            string log = writer.Write(receptions);
            if (CountsAfterRemedies(timeline, log, new LogOptions { Columns = writer.Columns }) is { } counts)
            {
                counts.Should().Be(Counts(timeline, new LogWriter(null).Write(receptions), new LogOptions()), $"seed {seed} has {writer}");
                read++;
            }
        }

        TestContext.Out.WriteLine($"{read} of {rounds} were read.");
        read.Should().BeGreaterThanOrEqualTo((int)(leastShareRead * rounds));
    }

    [TestCase("preambles", "sfn-only.csv", null, null)]
    [TestCase("preambles", "detections-list.jsonl", null, null)]
    [TestCase("preambles", "carrier-subcarrier.csv", "12 too high", "rapid=preamble")]
    [TestCase("blocks", "crc-flag-inverted.csv", "176 of 200 payloads are right", "crcError=crcOk")]
    public void The_logs_from_the_field_give_the_values_of_their_controls(string playback, string name, string? cause, string? remedy)
    {
        var timeline = new Timeline(ExportKey.Read(Product.Catalog, TextFile.Read(Needs.Shared($"field/{playback}.key.json"))));
        string log = File.ReadAllText(Needs.Shared($"field/{name}"));
        if (cause is not null)
        {
            FluentActions.Invoking(() => Counts(timeline, log, new())).Should().Throw<InputException>().WithMessage($"*{cause}*--column *{remedy}*");
        }

        Counts(timeline, log, new LogOptions { Columns = remedy is null ? [] : [remedy] }).Should()
            .Be(Counts(timeline, File.ReadAllText(Needs.Shared($"field/control-{playback}.csv")), new()))
            .And.Be(playback == "blocks" ? "throughput 24/200" : "detection 0/150, falseAlarm 0/150");
    }

    [TestCase(Preamble)]
    [TestCase(Ack)]
    [TestCase(Data)]
    public void A_log_without_hyperframes_may_outlast_the_playback_but_is_refused_out_of_order(string id)
    {
        var timeline = TimelineOf(id, trials: id == Data ? 900 : 400);
        var plain = new LogWriter(null).Write(Receive(timeline, errorRate: 0, new Random(1))).Split('\n');
        var rows = plain[1..].Select(line => line.Split(';'))
            .Select(cells => (Ms: long.Parse(cells[^1], CultureInfo.InvariantCulture), Cells: cells[..^1])).ToList();
        string[] nothing = id == Preamble ? ["none", ""] : id == Ack ? ["dtx"] : ["false", ""];
        IEnumerable<(long Ms, string[] Cells)> Idle(long fromMs) => Enumerable.Range(0, 30).Select(second => (fromMs + (1000 * second) + 5, nothing));
        string Log(IEnumerable<(long Ms, string[] Cells)> some) => plain[0].Replace("timeMs", "frame;subframe\n", StringComparison.Ordinal)
            + string.Concat(some.Select(row => $"{string.Join(';', row.Cells)};{(row.Ms + 102_400) / 10 % 1024};{(row.Ms + 102_400) % 10}\n"));

        string counts = Counts(timeline, string.Join('\n', plain), new());
        Counts(timeline, Log([.. Idle(-30_000), .. rows, .. Idle(timeline.DurationMs)]), new()).Should().Be(counts);
        var random = new Random(1);
        foreach (var disordered in new[] { rows.OrderBy(row => row.Ms % 10_240), rows.OrderBy(_ => random.Next()) })
        {
            FluentActions.Invoking(() => Counts(timeline, Log(disordered), new())).Should().Throw<InputException>().WithMessage("*order of time*");
        }
    }

    [TestCase("SFN,SF,HARQ\n3,0,ack\n", "*It has 'SFN', 'SF', 'HARQ'*--column frame=SFN*")]
    [TestCase("{\"sfn\":3,\"sf\":0,\"harqAck\":\"ack\"}\n", "*'sfn'*--column*")]
    [TestCase("timeMs,harqAck\nfortnights,\n30,ack\n", "*line 2: timeMs is 'fortnights'*row of units*")]
    [TestCase("timeMs,harqAck\nms,ack\n30,ack\n", "*line 2: timeMs is 'ms'*")]
    [TestCase("timeMs,harqAck\n37,ack\n75,ack\n104,ack\n", "*3 of the 3 rows*outside every occasion*30, 60 and 90 ms*")]
    [TestCase("{\"timeMs\":30,\"detections\":[{\"id\":3}]}\n", "*every item has preamble*")]
    [TestCase("{\"timeMs\":30,\"preamble\":\"none\",\"detections\":[{\"preamble\":3}]}\n", "*both in detections and beside it*")]
    [TestCase("timeMs,preamble,rapid\n30,1,1\n60,,4\n", "*line 3*under 'rapid'*")]
    public void What_cannot_be_read_is_named(string log, string message) =>
        FluentActions.Invoking(() => Counts(TimelineOf(Ack, trials: 20), log, new())).Should().Throw<InputException>().WithMessage(message);

    [Test]
    public void A_preamble_on_a_resource_that_is_not_under_test_is_no_false_alarm_but_any_other_is()
    {
        var timeline = TimelineOf($"{Ack} {Preamble}", trials: 30);
        var receptions = Receive(timeline, errorRate: 0, new Random(1));
        string WithPreambleAt(int timeMs) => Counts(timeline, $"{new LogWriter(null).Write(receptions)}\n;{timeMs};3;10", new());

        WithPreambleAt(408).Should().EndWith("falseAlarm 0/30");
        WithPreambleAt(409).Should().EndWith("falseAlarm 1/31");
    }

    [TestCase(3, "detection 0/30, falseAlarm 0/30")]
    [TestCase(23, "detection */30, falseAlarm 30/30")]
    [TestCase(24, "detection 30/30, falseAlarm 30/30")]
    public void A_number_within_the_carrier_tells_apart_resources_that_share_their_time(int rapid, string counts)
    {
        CellResources cell = [new() { Repetitions = 8, PeriodMs = 80, SubcarrierOffset = 12 }, new() { Repetitions = 2, PeriodMs = 80 }];
        var timeline = TimelineOf(Preamble, trials: 30, new PlaybackLayout { Cell = cell });
        var receptions = Receive(timeline, errorRate: 0, new Random(1));
        string Log(Func<Reception, IEnumerable<List<(int Preamble, int Advance)>>> rowsOf) => "timeMs,rapid,timingAdvance\n" + string.Concat(
            from found in receptions
            from row in rowsOf(found)
            where row.Count > 0
            let rapids = string.Join(' ', row.Select(one => one.Preamble))
            select $"{found.Occasion.TimeMs},{rapids},{string.Join(' ', row.Select(one => one.Advance))}\n");
        List<(int, int)> Own(Reception found) => found.Detections.ConvertAll(one => (one.Preamble + 12, one.Advance));

        Counts(timeline, Log(found => [Own(found), [(rapid, 500)]]), new()).Should().Match(counts);
        Counts(timeline, Log(found => [[(rapid, 500), .. Own(found)]]), new()).Should().Match(counts);
    }

    [TestCase(Ack, 600_000)]
    [TestCase(Data, 300_000)]
    [TestCase(Preamble, 1_600_000)]
    public void One_log_for_all_parts_is_refused_if_a_part_was_played_in_place_of_another(string id, long partSamples)
    {
        var timeline = TimelineOf(id, trials: 140, new PlaybackLayout { PartSamples = partSamples });
        var receptions = Receive(timeline, errorRate: 0, new Random(1)).ToLookup(found => timeline.PartAt(found.Occasion.TimeMs).Number);
        string Log(int inPlaceOfThird) =>
            new LogWriter(null).Write(receptions.SelectMany(part => receptions[part.Key == 3 ? inPlaceOfThird : part.Key]));

        Counts(timeline, Log(3), new()).Should().MatchRegex(@"^(\w+ 0/140(, )?)+$");
        FluentActions.Invoking(() => Counts(timeline, Log(2), new())).Should().Throw<InputException>().WithMessage("*part 3 is due, and fit part 2*");
    }

    [TestCase("1,008")]
    [TestCase("1\u00A0008")]
    [TestCase("1'008")]
    public void A_frame_number_may_have_its_thousands_set_apart(string frame) =>
        new StationLog(TextFile.Read("log", new MemoryStream(Encoding.UTF8.GetBytes($"frame;subframe;harqAck\n{frame};2;ack\n"))), new())
            .Rows.Single().TimeMs.Should().Be(10_082);

    [Test]
    public void A_heading_that_the_log_lacks_is_not_said_to_be_read()
    {
        var file = TextFile.Read("log", new MemoryStream("SFN,subframe,harqAck\n3,0,ack\n"u8.ToArray()));
        new LogAnswers(TimelineOf(Ack, trials: 20), [file], new() { Columns = ["frame=SFN", "hyperframe=HSFN"] }).HowRead.Should()
            .Be("Its column 'SFN' is frame. It has no column 'HSFN', which was given for hyperframe.");
    }

    [Test]
    public void A_flag_that_is_always_bad_is_a_fault_and_not_a_sense()
    {
        var timeline = TimelineOf(Data, trials: 100);
        var receptions = Receive(timeline, errorRate: 0.2, new Random(1))
            .Select(found => found with { Blocks = found.Blocks.ConvertAll(block => (false, block.Payload)) });
        Counts(timeline, new LogWriter(null).Write(receptions), new()).Should().Be("throughput 100/100");
    }

    private static Timeline TimelineOf(string ids, int trials, PlaybackLayout? layout = null)
    {
        string[] inCarrier = ids == Sparse ? ["signal.subcarrierOffset=36", "signal.preamble=null"] : ids.Contains(Preamble, StringComparison.Ordinal)
            ? ["signal.subcarrierOffset=12"]
            : [];
        var selection = new CaseSelection(Product.Catalog, ids.Split(' ')).With(inCarrier);
        var settings = new ExportSettings("test", Seed: 7, SampleRates.LowestHz) { Trials = trials };
        return new Timeline(PlayableCases.Trials(selection, layout is null ? settings : settings with { Layout = layout }));
    }

    // A station with misses, false alarms, ghosts, timing errors and failed blocks, each at about this rate.
    private static List<Reception> Receive(Timeline timeline, double errorRate, Random random) => [.. timeline.Occasions.Select(occasion =>
    {
        var trial = occasion.Draw(new Trial(), timeline.Blind.Settings.Seed);
        bool Errs() => !occasion.IsMark && random.NextDouble() < errorRate;
        var detections = new List<(int, int)>();
        if (occasion.Shape == ReplyShape.Detections)
        {
            detections.AddRange(occasion.HasSignal && !Errs()
                ? [(trial.Truth.Preamble, (int)Math.Round(trial.TrueToaUs * 1.92) + (Errs() ? 20 : 0))]
                : []);
            detections.AddRange(Errs() ? [(random.Next(12), random.Next(128))] : []);
        }

        var blocks = Enumerable.Range(0, BlockSizes.Of(occasion.Config).Count).Select(block => trial.Truth.Block(block).ToArray())
            .Select(payload => Errs() ? (false, random.GetItems<byte>([1, 2, 3], payload.Length)) : (true, payload));
        return new Reception(occasion, detections, [.. blocks], occasion.HasSignal != Errs() ? "ack" : null);
    })];

    private static string Counts(Timeline timeline, string log, LogOptions options)
    {
        var answers = new LogAnswers(timeline, [TextFile.Read("log", new MemoryStream(Encoding.UTF8.GetBytes(log)))], options);
        var results = new Scoring(timeline.Blind, answers, jobs: 1, CancellationToken.None).Results("", allowSkips: false, lab: null);
        timeline.Blind.Cases.Select(answers.WhyIncomplete).Should().OnlyContain(reason => reason == null);
        return string.Join(
            ", ", results.Cases.SelectMany(result => result.Checks).Select(check => $"{check.Name} {check.FailedTrials}/{check.Trials}"));
    }

    // Null if a refusal names no option.
    private static string? CountsAfterRemedies(Timeline timeline, string log, LogOptions options)
    {
        var refusals = new List<string>();
        while (refusals.Count < 6)
        {
            try
            {
                return Counts(timeline, log, options);
            }
            catch (InputException refusal)
            {
                refusals.Add(refusal.Message);
                var (option, value) = Remedy().Match(refusal.Message) is { Success: true } found
                    ? (found.Groups[1].Value, found.Groups[2].Value)
                    : ("", "");
                if (option == "")
                {
                    TestContext.Out.WriteLine(refusal.Message);
                    return null;
                }

                options = option switch
                {
                    "column" => options with { Columns = [.. options.Columns.Where(text => text.Split('=')[1] != value.Split('=')[1]), value] },
                    "shift-ms" => options with { ShiftMs = long.Parse(value, CultureInfo.InvariantCulture) },
                    _ => options with { ShiftFrames = long.Parse(value, CultureInfo.InvariantCulture) },
                };
            }
        }

        throw new AssertionException($"The remedies do not work:\n{string.Join('\n', refusals)}");
    }

    [GeneratedRegex(@"give --(column|shift-ms|shift-frames) ['""]?([-\w=]+(?:\.\w+)?)")]
    private static partial Regex Remedy();
}
