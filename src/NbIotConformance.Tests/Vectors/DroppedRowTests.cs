using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;
using NbIotConformance.Vectors.Playback.Logs;

namespace NbIotConformance.Tests.Vectors;

/// <summary>Every row of a log or of an answers file is used or refused aloud, whatever columns it has.</summary>
internal sealed class DroppedRowTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5", Data = "36.104/npusch1/a16-5-r2-etu1", Preamble = "36.104/nprach/fdd-f0-r8-awgn";

    private static readonly string[] Columns =
        ["preamble", "toaUs", "timingAdvance", "crcOk", "payload", "harqAck", "harqAk", "ack", "Preamble id", "rssi", "note", "unsupported", "frame"];

    private static readonly string[] Values = ["0", "1", "3.5", "true", "false", "x", "0x00", "-120"];

    [TestCase("toaUs", "0.4", 1)]
    [TestCase("crcOk", "false", 1)]
    [TestCase("preamble", "none", 1)]
    [TestCase("harqAk", null, 2)]
    [TestCase("crcOk", null, 2)]
    public void False_ACKs_count_whatever_else_their_rows_hold(string key, string? value, int exitCode)
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Ack, 400, "snrDb=20");
        var falseAcks = IdleTimes(folder, log).Where((_, place) => place % 10 == 0)
            .Select(timeMs => new JsonObject { ["timeMs"] = timeMs, [value is null ? key : "harqAck"] = "ack" })
            .Select(row => value is null ? row : Station.Set(row, key, value));

        var outcome = Station.Score(folder, log.Concat(falseAcks));

        outcome.ExitCode.Should().Be(exitCode, outcome.ToString());
        (exitCode == 1 ? outcome.Output : outcome.Error).Should().Match(exitCode == 1 ? "*dtxToAck 10*" : $"*line*'{key}' but no harqAck*");
    }

    [Test]
    public void A_time_of_arrival_beside_each_ACK_changes_nothing_and_the_rows_are_counted()
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Ack, 800, "snrDb=20");
        JsonObject[] others = [new() { ["timeMs"] = 7, ["harqAck"] = "dtx" }, new() { ["timeMs"] = IdleTimes(folder, log).First(), ["rssi"] = -120 }];

        var outcome = Station.Score(folder, log.Select(row => Station.Set(Station.Set(row, "toaUs", 0.3), "rssi", -90)).Concat(others));

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        File.ReadAllText(folder.PathOf("out/report.html")).Should()
            .Contain($"{log.Count + 2} rows: {log.Count} used, 1 without an answer, 1 outside every occasion").And.Contain("not read: rssi");
    }

    [Test]
    public void The_trial_decides_how_an_answer_is_read_and_the_rows_are_counted()
    {
        using var folder = new TempFolder();
        Nbiot.Run("export", Ack, "--trials", "20", "--out", folder.PathOf("bench"));
        var rows = Vendor.Answer(folder.PathOf("bench")).Select(answer => $"{answer["trial"]},{answer["harqAck"]},0.3\n");
        Station.Score(folder, "trial,harqAck,toaUs\n" + string.Concat(rows)).Output.Should().Contain("The file has 40 rows: 40 used.");
    }

    [TestCase("\"first\r\n\r\nsecond, third\"", "x", 0)]
    [TestCase("5\" cable", "7\" cable", 0)]
    [TestCase("\"attenuator reset\nafter step 2, all fine\"", "x", 0)]
    [TestCase("\"open", "shut\"", 2)]
    [TestCase("\"open", "x", 2)]
    public void A_quoted_line_break_is_text_but_a_stray_quote_hides_no_row(string early, string late, int exitCode)
    {
        using var folder = new TempFolder();
        var rows = Station.Play(folder, Ack, 800, "snrDb=20")
            .Select((row, place) => $"{row["timeMs"]},{row["harqAck"]},{place switch { 10 => early, 11 => late, _ => "" }}\n").ToList();

        var outcome = Station.Score(folder, "timeMs,harqAck,note\n" + string.Concat(rows));

        outcome.ExitCode.Should().Be(exitCode, outcome.ToString());
        outcome.ToString().Should().Contain(exitCode == 0 ? $"{rows.Count} used" : "line 12: a quote is never closed");
    }

    [TestCase("timeMs,harqAck,\"RSSI\n(dBm)\"\n", "", 0, "used")]
    [TestCase("Station 7,2026\ntimeMs,harqAck\n", "", 0, "used")]
    [TestCase("12,ack\ntimeMs,harqAck\n", "", 2, "line 1: this row would not be read")]
    [TestCase("note,timeMs,harqAck\n\",12,ack\n\",13,dtx\n", ",", 2, "line 2: a quote is never closed")]
    public void No_row_is_lost_around_the_header(string start, string before, int exitCode, string message)
    {
        using var folder = new TempFolder();
        var rows = Station.Play(folder, Ack, 800, "snrDb=20").Select(row => $"{before}{row["timeMs"]},{row["harqAck"]}\n");

        var outcome = Station.Score(folder, start + string.Concat(rows));

        outcome.ExitCode.Should().Be(exitCode, outcome.ToString());
        outcome.ToString().Should().Contain(message);
    }

    [Test]
    public void A_flag_of_the_station_does_not_stand_for_silence()
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Ack, 100, "snrDb=20");
        var flagged = log.Append(new() { ["timeMs"] = IdleTimes(folder, log).First() }).Select(row => Station.Set(row, "ack", 1));
        Station.Score(folder, flagged).Error.Should().Contain("'ack' but no harqAck");
    }

    [Test]
    public void Other_answers_after_a_report_are_not_called_blind()
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Ack, 100, "snrDb=20");
        bool IsWarned(IEnumerable<JsonObject> rows) => Station.Score(folder, rows).ExitCode != 2
            && File.ReadAllText(folder.PathOf("out/report.html")).Contains("no longer secret", StringComparison.Ordinal);
        (IsWarned(log.Skip(1)), IsWarned(log.Skip(1)), IsWarned(log)).Should().Be((false, false, true));
    }

    [Test]
    public void Stray_ACKs_are_all_counted_and_only_the_first_are_named()
    {
        using var folder = new TempFolder();
        var log = Station.Play(folder, Ack, 100, "snrDb=20");
        var strays = Enumerable.Range(0, 20_000).Select(place => new JsonObject { ["timeMs"] = (10 * place) + 1, ["harqAck"] = "ack" });

        Station.Score(folder, log.Concat(strays)).Error.Should().Contain("and 19990 more");
        Station.Checks(folder)[1].GetProperty("trials").GetInt32().Should().Be(20_100);
    }

    [TestCase(Ack, "dtxToAck=0.1", true)]
    [TestCase(Preamble, "falseAlarm=0.1", true)]
    [TestCase(Data, "throughput=0.9", true)]
    [TestCase(Ack, "dtxToAck=0.1", false)]
    [TestCase(Preamble, "falseAlarm=0.1", false)]
    [TestCase(Data, "throughput=0.9", false)]
    [Category(Categories.Long)]
    public void No_change_of_columns_turns_a_fail_into_a_pass(string id, string limit, bool isLog)
    {
        string other = id == Data ? "harqTransmissions=1" : id == Ack ? "limits.missedAck=0.1" : "limits.detection=0.9";
        string[] easy = [$"limits.{limit}", "snrDb=15", other];
        var selection = new CaseSelection(Product.Catalog, [id]).With(easy);
        var settings = new ExportSettings("test", Seed: 7, SampleRates.LowestHz) { Trials = 60 };
        var blind = isLog ? PlayableCases.Trials(selection, settings) : new BlindTrials(selection, settings);
        var (good, bad) = RowsOf(blind);
        int ExitCodeOf(IEnumerable<Dictionary<string, string>> rows, bool asJson, Random random)
        {
            var file = TextFile.Read("rows", new MemoryStream(Encoding.UTF8.GetBytes(Saved([.. rows], asJson, random))));
            try
            {
                IAnswers answers = isLog ? new LogAnswers(new Timeline(blind), [file], new LogOptions()) : new VendorAnswers(blind, file);
                return new Scoring(blind, answers, jobs: 1, CancellationToken.None).Results("", allowSkips: false, lab: null).ExitCode;
            }
            catch (InputException)
            {
                return 2;
            }
        }

        (ExitCodeOf(good, asJson: false, new Random(0)), ExitCodeOf(bad, asJson: false, new Random(0))).Should().Be((0, 1));
        var exitCodes = Enumerable.Range(0, 300).Select(seed =>
        {
            var random = new Random(seed);
            var rows = bad.ConvertAll(row => (Cells: new Dictionary<string, string>(row), IsWrong: !good.Contains(row)));
            for (int change = random.Next(1, 4); change > 0; change--)
            {
                ChangeColumns(rows, random);
            }

            return ExitCodeOf(rows.Select(row => row.Cells), asJson: random.Next(2) == 0, random);
        });
        exitCodes.ToList().Should().NotContain(0).And.Contain([1, 2]);
    }

    private static IEnumerable<long> IdleTimes(TempFolder folder, List<JsonObject> log) =>
        Station.Schedule(folder.PathOf("bench")).GetProperty("occasions").EnumerateArray()
            .Select(occasion => occasion.GetProperty("timeMs").GetInt64()).Except(log.Select(row => (long)row["timeMs"]!));

    // A perfect station's rows, and the same with every second false alarm or wrong payload that it could have.
    private static (List<Dictionary<string, string>> Good, List<Dictionary<string, string>> Bad) RowsOf(BlindTrials blind)
    {
        bool isLog = blind.Settings.Playback is not null;
        var trials = isLog
            ? new Timeline(blind).Occasions.Select(occasion => (Id: $"{occasion.TimeMs}", Trial: occasion.Draw(new Trial(), blind.Settings.Seed)))
            : blind.Trials.Select(trial => (trial.Id, Trial: new Trial().Draw(trial.Of.Source, blind.Settings.Seed, trial.Number, 0)));
        List<Dictionary<string, string>> good = [], bad = [];
        foreach (var (place, (id, trial)) in trials.Index())
        {
            Dictionary<string, string> Row(bool claims, string payload) => new(trial.Config switch
            {
                NprachConfig when claims => [new("preamble", "0"), new("toaUs", FormattableString.Invariant($"{trial.TrueToaUs:0.0}"))],
                NprachConfig => [new("preamble", "none")],
                Npusch1Config => [new("crcOk", "true"), new("payload", "0x" + payload)],
                _ => (KeyValuePair<string, string>[])[new("harqAck", claims ? "ack" : "dtx")],
            })
            { [isLog ? "timeMs" : "trial"] = id };

            string sent = Convert.ToHexString(trial.Truth.Payload);
            var right = Row(trial.Source.HasSignal, sent);
            bool isWrong = place % 2 == 1 && (!trial.Source.HasSignal || trial.Config is Npusch1Config);
            good.AddRange(trial.Source.HasSignal || !isLog ? [right] : []);
            bad.AddRange(isWrong ? [Row(claims: true, new string('0', sent.Length))] : trial.Source.HasSignal || !isLog ? [right] : []);
        }

        return (good, bad);
    }

    // Adds or renames one column: in all rows, in the wrong ones alone, or in the right ones alone.
    private static void ChangeColumns(List<(Dictionary<string, string> Cells, bool IsWrong)> rows, Random random)
    {
        var (where, renames) = (random.Next(4), random.Next(2) == 0);
        var (column, value) = (random.GetItems(Columns, 1)[0], random.GetItems(Values, 1)[0]);
        string old = random.GetItems(rows[random.Next(rows.Count)].Cells.Keys.ToArray(), 1)[0];
        foreach (var (cells, _) in rows.Where(row => where == 0 || row.IsWrong == (where > 1)))
        {
            if (!cells.ContainsKey(column) && (!renames || cells.ContainsKey(old)))
            {
                cells[column] = renames && cells.Remove(old, out string? moved) ? moved : value;
            }
        }
    }

    private static string Saved(List<Dictionary<string, string>> rows, bool asJson, Random random)
    {
        string[] header = [.. rows.SelectMany(row => row.Keys).Distinct()];
        random.Shuffle(header);
        return asJson
            ? string.Join('\n', rows.Select(row => JsonSerializer.Serialize(header.Where(row.ContainsKey).ToDictionary(key => key, key => row[key]))))
            : string.Join(
                '\n', rows.Select(row => string.Join(',', header.Select(key => row.GetValueOrDefault(key)))).Prepend(string.Join(',', header)));
    }
}
