using System.Text.Json;
using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Tests.Cli;

internal sealed class RunCommandTests
{
    private const string Row = "36.104/nprach/tdd-f0-r8-awgn";

    // Cheap enough to find a margin in a moment.
    private const string OwnCases = """
        kind: nprach-detection
        source: a test
        defaults:
          signal: {channel: nprach, duplex: tdd, format: "0", repetitions: 4, cellId: 3}
          limits: {detection: 0.9, falseAlarm: 0.05}
        cases:
          - {id: lab/strong, snrDb: 10}
          - {id: lab/one-antenna, snrDb: 12, antennas: 1}
        """;

    [Test]
    public void A_row_passes_and_its_results_have_the_contracts_shape()
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", Row, "--out", folder.Root);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        outcome.Output.Should().Contain(Row).And.Contain("PASS: 1 case").And.NotContain("\e[").And.NotContain("bringup");
        outcome.Error.Should().Contain($"[1/1] PASS {Row}");

        var results = Nbiot.Results(folder.Root);
        var check = results.GetProperty("cases")[0].GetProperty("checks")[0];
        (results.GetProperty("schema").GetInt32(), results.GetProperty("verdict").GetString(), results.GetProperty("conformanceRun").GetBoolean())
            .Should().Be((1, "pass", true));
        (check.GetProperty("name").GetString(), check.GetProperty("limit").GetDouble()).Should().Be(("detection", 0.99));
        check.GetProperty("low").GetDouble().Should().BeInRange(0.99, check.GetProperty("value").GetDouble());
        File.Exists(folder.PathOf("checkpoint.json")).Should().BeFalse();
    }

    [TestCase("rnu --margin", "There is no command 'rnu'. Did you mean 'run'?")]
    [TestCase("golden cpy --out x", "There is no command 'cpy'. Did you mean 'copy'?")]
    [TestCase("--margin rnu", "There is no option '--margin'.")]
    [TestCase("list --set cellId=17", "Use signal.cellId.")]
    public void The_first_mistake_on_a_command_line_is_the_one_named(string line, string message) =>
        Nbiot.Run(line.Split(' ')).Should().Match<Outcome>(outcome => outcome.ExitCode == 2 && outcome.Error.Contains(message));

    [Test]
    public void A_replaced_SNR_is_no_conformance_run_and_its_failing_trial_replays_and_saves()
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", Row, "--snr", "\u221215.5", "--trials", "20", "--seed", "9", "--out", folder.Root);
        outcome.ExitCode.Should().Be(1);
        outcome.Output.Should().Contain("Not a conformance run").And.Contain("-15.5");

        string[] command = Nbiot.Results(folder.Root).GetProperty("cases")[0].GetProperty("replays")[0].GetProperty("command")
            .GetString()!.Split(' ');
        var replay = Nbiot.Run([.. command[1..^1], folder.PathOf(command[^1])]);
        replay.ExitCode.Should().Be(1, replay.ToString());
        JsonElement.Parse(replay.Output).GetProperty("truth").GetProperty("signal").GetProperty("preamble").GetInt32().Should().Be(0);
        File.ReadAllText(folder.PathOf("trial.sigmf-meta")).Should().Contain("nbiot:signal");
        Nbiot.Run("replay", Row, "--trial", "0").ExitCode.Should().Be(0);
    }

    [Test]
    public void Too_few_trials_are_inconclusive()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", Row, "--trials", "50", "--out", folder.Root).ExitCode.Should().Be(3);
    }

    [Test]
    public void Shards_merge_into_a_baseline_that_gates_and_is_never_overwritten()
    {
        using var folder = new TempFolder();
        string cases = folder.Write("my cases.yaml", OwnCases), lab = folder.Write("lab.yaml", "device: {Model: X-1}\nlaboratory: {Name: Bench 2}");
        string[] shards = [folder.PathOf("1"), folder.PathOf("2"), folder.PathOf("3")];
        shards.Select((path, i) => Nbiot.Run("run", cases, "--margin", "--shard", $"{i + 1}/3", "--out", path).ExitCode).Should().Equal(0, 0, 0);
        Nbiot.Run("report", shards[0], "--out", folder.PathOf("partial")).ExitCode.Should().Be(3);
        Nbiot.Run(["report", .. shards, "--lab", lab, "--out", folder.PathOf("base")]).ExitCode.Should().Be(0);
        Nbiot.Results(folder.PathOf("base")).GetProperty("lab").GetRawText().Should().Contain("X-1");

        var gate = Nbiot.Run("run", cases, "--seed", "2", "--baseline", folder.PathOf("base/results.json"), "--out", folder.PathOf("gate"));
        gate.ExitCode.Should().Be(0, gate.ToString());
        gate.Output.Should().Contain("Change, dB");
        Nbiot.Run("run", cases, "--baseline", folder.PathOf("base"), "--out", folder.PathOf("base")).Error.Should()
            .Contain("overwrite its own baseline");
        Nbiot.Run("run", cases, "--seed", "3", "--resume", "--out", folder.PathOf("base")).Error.Should().Contain("seed is 1 in one and 3");
    }

    [TestCase("run 36.104/nprach/fdd-f0-r8-agwn", "*matches no*Did you mean '36.104/nprach/fdd-f0-r8-awgn'?*")]
    [TestCase("run missing.yaml", "*missing.yaml*no such file*")]
    [TestCase("run --sed 3", "*no option '--sed'. Did you mean '--seed'?*")]
    [TestCase("run --snr 3,5", "*--snr is '3,5'*decimal point*")]
    [TestCase("run --jobs 0", "*--jobs is '0'. Use a whole number from 1*")]
    [TestCase("run --seed", "*--seed*")]
    [TestCase("run --shard 3/2", "*--shard is '3/2'*")]
    [TestCase("run --tolerance 1", "*--baseline*")]
    [TestCase("run --receiver refrence", "*Did you mean 'reference'?*")]
    [TestCase("run --receiver reference:speed=1", "*no setting 'speed'*")]
    [TestCase("run --sample-rate 1000000", "*1000000 Hz*240000*")]
    [TestCase("rn", "*no command 'rn'. Did you mean 'run'?*")]
    [TestCase("replay 36.104 --trial 1", "*51 cases*--case*")]
    [TestCase("replay 36.104/nprach/fdd-f0-r8-awgn --trial 1 --check ber", "*Use detection or falseAlarm*")]
    [TestCase("report nowhere.json", "*nowhere.json*")]
    public void Bad_arguments_exit_2_with_one_message_and_nothing_runs(string line, string message)
    {
        var outcome = Nbiot.Run(line.Split(' '));
        (outcome.ExitCode, outcome.Output).Should().Be((2, ""));
        outcome.Error.Should().Match(message).And.NotContain("   at ");
    }

    [Test]
    public void Every_command_has_help_with_an_example()
    {
        string[] commands = [.. Nbiot.Run().Output.Split("receiver:", 2)[1].Split("Examples:")[0].Split('\n')
            .Where(line => line.StartsWith("  ", StringComparison.Ordinal) && line[2] != ' ').Select(line => line.Trim().Split(' ')[0])];
        commands.Should().Contain(["run", "list", "report", "replay"]);
        foreach (string command in commands)
        {
            var help = Nbiot.Run(command, "--help");
            help.ExitCode.Should().Be(0);
            help.Output.Should().Match($"*Examples:*nbiot {command}*");
        }
    }

    [Test]
    public void The_help_lists_each_command_once_under_its_job()
    {
        string help = Nbiot.Run("--help").Output.ReplaceLineEndings("\n");
        help.Should().Match("* [command]*--version*\n\nGate it in CI:\n  gate *\n  history *\n\nDraw curves:\n  sweep *\n\nExamples:*");
        help.Split("\n  gate ").Should().HaveCount(2);
    }

    [Test]
    public void List_shows_cases_with_their_defaults_resolved_and_the_receivers()
    {
        var listed = JsonElement.Parse(Nbiot.Run("list", "--json", "36.104/*a16-3-r2*", "36.104/*fdd-f2-r8-awgn").Output);
        listed[0].GetProperty("signal").GetProperty("tbs").GetInt32().Should().Be(40);
        listed[1].GetProperty("signal").GetProperty("subcarriers").GetInt32().Should().Be(36);
        listed[1].GetProperty("source").GetString().Should().Be("TS 36.104 V19.2.0 Table 8.5.3.2.1-1");
        Nbiot.Run("list").Output.TrimEnd().Split('\n').Should().HaveCount(52);
        Nbiot.Run("list", "--receivers").Output.Should().Contain("reference (nprach");
        Nbiot.Run("list", "--receivers", "--json").Output.Should().Contain("\"name\": \"reference\"");
    }

    [Test]
    [Platform(Exclude = "Win")]
    [Category(Categories.Long)]
    public void A_run_that_is_signalled_or_killed_resumes_to_the_same_checks([Values("TERM", "KILL")] string signal)
    {
        using var folder = new TempFolder();
        string[] run = ["run", folder.Write("cases.yaml", OwnCases), "--trials", "25000", "--jobs", "1", "--out"];
        using var process = Shell.Start(folder.Root, "dotnet", [Nbiot.Assembly, .. run, "cut"]);
        while (!File.Exists(folder.PathOf("cut/checkpoint.json")) && !process.WaitForExit(10))
        {
        }

        Shell.Run("sh", "-c", $"kill -{signal} {process.Id}");
        process.WaitForExit();
        process.ExitCode.Should().Be(signal == "KILL" ? 137 : 3);
        File.Exists(folder.PathOf("cut/results.json")).Should().Be(signal == "TERM");

        Nbiot.Run([.. run, folder.PathOf("cut"), "--resume"]).ExitCode.Should().Be(0);
        Nbiot.Run([.. run, folder.PathOf("whole")]).ExitCode.Should().Be(0);
        IEnumerable<string> Checks(string name) =>
            Nbiot.Results(folder.PathOf(name)).GetProperty("cases").EnumerateArray().Select(result => result.GetProperty("checks").GetRawText());
        Checks("cut").Should().Equal(Checks("whole"));
    }

    // The limit leaves room for the files that a coverage tool writes from the same process.
    [TestCase("run sensitivity --trials 1")]
    [TestCase("play 36.104/npusch2/15khz-r1-epa5")]
    [Platform(Include = "Linux")]
    public void A_limit_on_the_size_of_files_is_named(string command)
    {
        using var folder = new TempFolder();

        // Otherwise .NET maps its own code through a file, and does not start under so low a limit.
        string line = $"ulimit -f 200; DOTNET_EnableWriteXorExecute=0 dotnet '{Nbiot.Assembly}' {command} --out out";
        var outcome = Shell.RunIn(folder.Root, "/bin/sh", "-c", line);

        outcome.ExitCode.Should().Be(2, outcome.ToString());
        outcome.Error.Should().Contain("limit on the size of files").And.NotContain("   at ");
    }

    [Test]
    [Platform(Include = "Linux")]
    public void A_full_log_still_leaves_the_exit_code() =>
        Shell.Run("/bin/sh", "-c", $"dotnet '{Nbiot.Assembly}' list 36.104 >/dev/full 2>&1").ExitCode.Should().Be(2);
}
