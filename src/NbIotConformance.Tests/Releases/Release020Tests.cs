using System.Reflection;
using System.Runtime.InteropServices;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;
using static NbIotConformance.Tests.Releases.Kept;

namespace NbIotConformance.Tests.Releases;

/// <summary>What release 0.2.0 wrote or built must open whole, and give the figures that it gave.</summary>
internal sealed class Release020Tests
{
    private const string NarrowAck = "36.104/npusch2/3.75khz-r1-epa5", Throughput = "36.104/npusch1/a16-5-r2-etu1";

    private static readonly Kept Files = new("0.2.0");

    private static IEnumerable<string> ResultsFiles => Files.ResultsFiles;

    [TestCaseSource(nameof(ResultsFiles))]
    public void Its_results_are_reported_with_the_same_verdicts_and_figures(string name)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("report", Files[$"results/{name}"], "--out", folder.Root);

        outcome.Error.Should().BeEmpty();
        var again = StoredResults.Read(Product.Catalog, folder.Root);
        again.ExitCode.Should().Be(outcome.ExitCode);
        if (!name.StartsWith("shard-", StringComparison.Ordinal))
        {
            ShouldStandAs(again, name);
        }
    }

    [Test]
    public void Its_shards_merge_as_they_did()
    {
        using var folder = new TempFolder();
        Nbiot.Run("report", Files["results/shard-1.json"], Files["results/shard-2.json"], "--out", folder.Root);
        ShouldStandAs(StoredResults.Read(Product.Catalog, folder.Root), "shards-merged.json");
    }

    [TestCase("exports/rows", "answers.jsonl", "scored-rows.json")]
    [TestCase("exports/own", "answers.jsonl", "scored-own.json")]
    [TestCase("playbacks/ack", "log.csv", "played-ack.json")]
    [TestCase("playbacks/data", "log.csv", "played-data.json")]
    [TestCase("playbacks/preambles", "log.csv", "played-preambles.json")]
    public void Its_exports_and_playbacks_score_as_they_did(string name, string answers, string results)
    {
        using var folder = new TempFolder();
        Nbiot.Run("score", Files[name], Files[$"{name}.{answers}"], "--out", folder.Root).Error.Should().BeEmpty();
        ShouldStandAs(StoredResults.Read(Product.Catalog, folder.Root), results);
    }

    [Test]
    public void Its_playback_is_played_again_with_the_same_schedule_and_samples()
    {
        using var folder = new TempFolder();
        Nbiot.Run("play", "--again", Files["playbacks/ack.key.json"], "--out", folder.PathOf("bench")).ExitCode.Should().Be(0);

        File.ReadAllText(folder.PathOf("bench/schedule.json")).Should().Be(File.ReadAllText(Files["playbacks/ack/schedule.json"]));
        byte[] before = File.ReadAllBytes(Files["playbacks/ack.first-50ms.bin"]);
        ShouldDifferByRoundingAlone(File.ReadAllBytes(folder.PathOf("bench/signal.sigmf-data"))[..before.Length], before);
    }

    [TestCase("baseline.json", NarrowAck)]
    [TestCase("baseline.json", Throughput)]
    [TestCase("baseline.json", "robustness/npusch2/anywhere-3.75khz")]
    [TestCase("own-baseline.json", "cases.yaml")]
    public void Its_baselines_are_sent_their_own_trials(string baseline, string cases)
    {
        using var folder = new TempFolder();
        string selector = File.Exists(Files[cases]) ? Files[cases] : cases;
        var outcome = Nbiot.Run("run", selector, "--baseline", Files[$"results/{baseline}"], "--out", folder.Root);

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        var comparisons = StoredResults.Read(Product.Catalog, folder.Root).Cases.Select(result => result.Baseline!);

        // Other trials would differ in dozens. Rounding on another processor may change one.
        comparisons.Should().OnlyContain(found => found.Outcome == BaselineOutcome.Unchanged && found.Paired!.Worse + found.Paired.Better <= 2);
    }

    [Test]
    public void Its_baseline_catches_a_loss_on_a_row_that_has_moved()
    {
        var options = FakeRuns.Of(new CaseSelection(Product.Catalog, [NarrowAck]), new NoisyReceiver(1.2, seed: 5).Answer);
        var baseline = RunFolder.ReadBaseline(Product.Catalog, Files["results/baseline.json"], 0.5, outFolder: null);
        var comparison = (options with { Baseline = baseline }).Execute().Cases[0].Baseline!;

        comparison.Outcome.Should().Be(BaselineOutcome.Regressed);
        comparison.ChangeDb.Should().BeApproximately(-1.2, 0.5);
    }

    [Test]
    public void Its_replay_commands_still_make_the_failing_trial()
    {
        var replays = StoredResults.Read(Product.Catalog, Files["results/failed.json"]).Cases.SelectMany(result => result.Replays);
        var commands =
            from replay in replays
            where replay.Series == "missedAck"
            from trial in replay.Trials.Take(12)
            select replay.Command.Replace(" --out trial.sigmf-meta", "").Replace($"--trial {replay.Trials[0]} ", $"--trial {trial} ");
        commands.Select(command => Nbiot.Run(command.Split(' ')[1..]).ExitCode).Should().HaveCountGreaterThan(12).And.OnlyContain(code => code == 1);
    }

    [Test]
    public void Its_declaration_selects_the_same_rows()
    {
        var listed = Nbiot.Run("list", "36.104", "--declare", Files["station.yaml"]);
        listed.Output.Split('\n').Count(line => line.Contains("Does not apply", StringComparison.Ordinal)).Should().Be(28);
    }

    [TestCase("bursts", "reference:sampleType=sc16,leadInMs=1,carrierOffsetHz=15000")]
    [TestCase("stream", "reference:sampleType=sc16,stream=true")]
    [Platform(Exclude = "Win")]
    public void Its_requests_are_served_with_the_same_replies(string name, string receiver)
    {
        string serve = $"dotnet '{Nbiot.Assembly}' serve --receiver {receiver} <'{Files[$"protocol/{name}.requests.bin"]}'";
        string[] replies = Shell.Run("/bin/sh", "-c", serve).Output.TrimEnd().Split('\n');
        replies[1..].Should().Equal(File.ReadAllLines(Files[$"protocol/{name}.replies.jsonl"])[1..]);
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void A_receiver_with_its_greeting_is_sent_the_same_requests()
    {
        using var folder = new TempFolder();
        const string Receiver = "reference:sampleType=sc16,leadInMs=1,carrierOffsetHz=15000";
        string script = folder.Write("receiver.sh", $"""
            head -n 1 '{Files["protocol/bursts.replies.jsonl"]}'
            tee '{folder.PathOf("requests")}' | dotnet '{Nbiot.Assembly}' serve --receiver {Receiver} |
                {"{"} read -r greeting; cat; {"}"}
            """);
        string[] rows = ["36.104/npusch2/15khz-r1-epa5", "sensitivity/36.104/dynamic-range/home-standalone-a15-1"];
        Nbiot.Run(["run", .. rows, "--trials", "2", "--jobs", "1", "--receiver", $"exec:/bin/sh '{script}'", "--out", folder.PathOf("out")]);

        var (today, before) = (Requests(folder.PathOf("requests")), Requests(Files["protocol/bursts.requests.bin"]));
        today.Select(request => request.Line).Should().Equal(before.Select(request => request.Line));
        today.Zip(before).ToList().ForEach(pair => ShouldDifferByRoundingAlone(pair.First.Samples, pair.Second.Samples));
    }

    [Test]
    public void A_program_built_against_it_runs_without_being_rebuilt()
    {
        using var folder = new TempFolder();
        Assembly.LoadFrom(Files["binaries/OldProgram2.dll"]).GetType("Old.OldProgram")!.GetMethod("Run")!.Invoke(null, [folder.Root])
            .Should().Be("0102030405 55.5 Nprach Pass True 2 Pass");
    }

    [Test]
    public void A_plug_in_built_against_it_passes()
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", NarrowAck, Throughput, "--receiver", $"dotnet:{Files["binaries/OldProgram2.dll"]}", "--out", folder.Root);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
    }

    private static void ShouldStandAs(RunResults today, string name)
    {
        var before = ResultsFile.Read(Files[$"results/{name}"]);
        Figures(today).Should().Equal(Figures(before));

        // Two of its passes were not earned: one with no row of NPRACH, and one without HARQ.
        (today.ExitCode, today.ConformanceRun).Should().Be(name switch
        {
            "deaf.json" => (3, false),
            "played-data.json" => (0, false),
            _ => (before.ExitCode, before.ConformanceRun),
        });
    }

    private static void ShouldDifferByRoundingAlone(byte[] today, byte[] before) =>
        MemoryMarshal.Cast<byte, short>(today).ToArray().Should()
            .Equal(MemoryMarshal.Cast<byte, short>(before).ToArray(), (one, other) => Math.Abs(one - other) <= 1);

    private static List<(string Line, byte[] Samples)> Requests(string path)
    {
        var requests = new List<(string, byte[])>();
        for (var rest = File.ReadAllBytes(path).AsSpan(); !rest.IsEmpty;)
        {
            int start = rest.IndexOf((byte)'\n') + 1;
            var keys = System.Text.Json.JsonElement.Parse(rest[..start]);
            int bytes = 4 * keys.GetProperty("antennas").GetInt32() * keys.GetProperty("samples").GetInt32();
            requests.Add((keys.GetRawText(), rest.Slice(start, bytes).ToArray()));
            rest = rest[(start + bytes)..];
        }

        return requests;
    }
}
