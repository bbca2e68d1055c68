using System.Diagnostics;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.NUnit;
using NbIotConformance.Receivers;
using NbIotConformance.Reports;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Runs;

/// <summary>Ways in which a bad receiver, or a careless user, could get a pass. Release 0.1.0 gave one for each.</summary>
internal sealed class UnearnedPassTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5";

    private static readonly MatchedFilter Filter = new(1e-6);
    private static readonly string Yaml = MatchedFilter.Yaml(60, "detection: 0.99, falseAlarm: 0.001");

    [Test]
    public void Reporting_every_preamble_whenever_one_is_heard_misses()
    {
        var results = FakeRuns.Of(Yaml, (request, reply) =>
        {
            Filter.Answer(request, reply);
            for (int preamble = 1; preamble < 12 && !reply.Detections.IsEmpty; preamble++)
            {
                reply.AddDetection(preamble, 0);
            }
        }).Execute();
        (results.ExitCode, results.Check("detection").Value).Should().Be((1, 0));
    }

    [Test]
    public void Going_deaf_once_detection_has_passed_fails([Range(1, 5)] int seed)
    {
        var eager = new MatchedFilter(0.003);
        int requests = 0;
        var options = FakeRuns.Of(Yaml, (request, reply) => (++requests <= 4300 ? eager.Answer : (Answer)((_, _) => { }))(request, reply));
        (options with { Seed = seed }).Execute().ExitCode.Should().Be(1);
    }

    [Test]
    public void A_break_and_the_trials_before_it_outlast_any_resuming()
    {
        int requests = 0;
        var options = FakeRuns.Of(Yaml, (request, reply) => (++requests % 600 == 0 ? throw new IOException("crash") : Filter).Answer(request, reply));
        var first = options.Execute();
        var state = first;
        for (int attempt = 0; attempt < 8; attempt++)
        {
            state = (options with { ResumeFrom = new(state, "old") }).Execute();
            state.ExitCode.Should().Be(4);
        }

        state.Cases[0].Checks.Sum(check => check.Trials).Should().BeInRange(599, 700);
        state.Cases[0].Reason.Should().Be(first.Cases[0].Reason);
    }

    [Test]
    public void Resuming_refuses_a_receiver_that_has_changed_and_is_reported_otherwise()
    {
        var done = FakeRuns.Of(Yaml, Filter.Answer).Execute();
        var resumed = (FakeRuns.Of(Yaml, Filter.Answer) with { ResumeFrom = new(done, "old") }).Execute();

        FluentActions.Invoking(() => (FakeRuns.Of(Yaml, (_, _) => { }) with { ResumeFrom = new(done, "old") }).Execute())
            .Should().Throw<Exception>().WithMessage("*now answers trial*differently*");
        resumed.Environment!.Started.Should().Be(done.Environment!.Started);
        Reported(resumed).Should().OnlyContain(text => text.Contains("was resumed 1 time"));
    }

    [Test]
    public void Resuming_notices_a_loss_that_the_rows_own_SNR_would_hide([Values] bool gated)
    {
        var cases = FakeRuns.Cases(MatchedFilter.Yaml(60, "detection: 0.8"));
        RunOptions With(double falseAlarmRate) => FakeRuns.Of(cases, new MatchedFilter(falseAlarmRate).Answer) with { Margin = true };
        var baseline = gated ? new Baseline(With(1e-4).Execute(), new InputFile("old", "0"), 0.5) : null;
        RunResults Run(double falseAlarmRate, SavedRun? saved) =>
            (With(falseAlarmRate) with { Seed = 2, Margin = !gated, Baseline = baseline, ResumeFrom = saved }).Execute();
        var done = new SavedRun(Run(1e-4, null), "old");

        Run(1e-4, done).ExitCode.Should().Be(0);
        FluentActions.Invoking(() => Run(1e-8, done)).Should().Throw<Exception>().WithMessage("*differently*");
    }

    [Test]
    public void A_loss_is_not_hidden_by_a_baseline_without_margins_or_without_a_defaulted_key()
    {
        string yaml = MatchedFilter.Yaml(25, "detection: 0.8");
        var before = FakeRuns.Of(yaml, new MatchedFilter(1e-4).Answer);
        int ExitCodeAgainst(RunResults baseline) =>
            (FakeRuns.Of(yaml, new MatchedFilter(1e-9).Answer) with { Baseline = new Baseline(baseline, new InputFile("old", "0"), 0.5) }).Execute()
                .ExitCode;
        var withMargin = (before with { Margin = true }).Execute();
        var definition = JsonObject.Create(withMargin.Cases[0].Definition!.Value)!;
        definition["propagation"]!.AsObject().Remove("frequencyOffsetHz").Should().BeTrue();
        var older = withMargin.Cases[0] with { Definition = System.Text.Json.JsonElement.Parse(definition.ToJsonString()) };

        ExitCodeAgainst(before.Execute()).Should().Be(3);
        ExitCodeAgainst(withMargin with { Cases = [older] }).Should().Be(1);
    }

    [TestCase("verdicts")]
    [TestCase("figures")]
    [TestCase("exit code")]
    [TestCase("standing")]
    [TestCase("no cases")]
    [TestCase("no evidence")]
    [TestCase("margin")]
    [TestCase("skipped")]
    [TestCase("gate")]
    public void Edited_results_are_refused(string edit)
    {
        using var folder = new TempFolder();
        string[] options = edit switch
        {
            "verdicts" or "exit code" or "no evidence" or "skipped" => ["--snr", "-15"],
            "standing" => ["--snr", "20"],
            "margin" => ["--margin"],
            "gate" => ["--receiver", "mmse", "--baseline", Repository.PathOf("reports/baseline.json")],
            _ => [],
        };
        string row = edit switch { "margin" => "sensitivity/36.104/*wide-area-a14-1", "gate" => "36.104/npusch1/a16-5-r2-etu1", _ => Ack };
        int exitCode = Nbiot.Run(["run", row, .. options, "--out", folder.Root]).ExitCode;
        Nbiot.Run("report", folder.Root, "--out", folder.PathOf("honest")).ExitCode.Should().Be(exitCode).And.BeLessThan(2);

        var results = JsonNode.Parse(File.ReadAllText(folder.PathOf("results.json")))!;
        Edit(results, edit);
        var outcome = Nbiot.Run("report", folder.Write("edited.json", results.ToJsonString()), "--out", folder.PathOf("edited"));
        (outcome.ExitCode, outcome.Output).Should().Be((2, ""));
        outcome.Error.Should().Contain("does not follow from its own evidence");
    }

    [TestCase("", 3)]
    [TestCase("exit 1", 2)]
    [Platform(Exclude = "Win")]
    public void A_Slurm_array_that_never_ran_leaves_no_earlier_pass(string onArray, int exitCode)
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", Ack, "--shard", "1/1", "--out", folder.PathOf("deep/shards/1")).ExitCode.Should().Be(0);

        // This sbatch runs no task of an array, as if it were cancelled, and runs any other job at once.
        folder.Write("bin/nbiot", $"#!/bin/sh\nexec dotnet '{Nbiot.Assembly}' \"$@\"");
        folder.Write("bin/sbatch", $$"""
            #!/bin/bash
            case "$*" in *--array*) {{onArray}}
                echo 7; exit 0;; esac
            while [[ $1 == --* ]]; do shift; done
            echo 8
            bash "$@" >deep/logs/merge.log 2>&1
            """);
        string script = Repository.PathOf("ci/slurm.sh");
        var outcome = Shell.RunIn(folder.Root, Needs.Program("bash"), "-c", $"chmod +x bin/*; PATH=$PWD/bin:$PATH bash '{script}' 1 deep {Ack}");

        outcome.ExitCode.Should().Be(exitCode, outcome.ToString());
        File.Exists(folder.PathOf("deep/report.html")).Should().BeFalse();
    }

    [Test]
    public void No_receiver_is_credited_with_a_case_that_never_asked_it()
    {
        const string Papr = "{id: t/papr, kind: papr,  limits: {paprDb: 12}, signal: {frc: A16-5, repetitions: 1, cellId: 0, rnti: 1}}";
        var alone = FakeRuns.Of($"cases: [{Papr}]", (_, _) => { }).Execute();
        var beside = FakeRuns.Of(
            $"cases: [{Papr}, {{id: t/data, kind: npusch-ber, optional: true, snrDb: 0, "
                + $"signal: {{frc: A16-5, repetitions: 1, cellId: 0, rnti: 1}}}}]",
            (_, reply) => reply.Decline("deaf")).Execute();

        alone.ExitCode.Should().Be(0);
        Reported(alone).Should().OnlyContain(text => !text.Contains("fake") && text.Contains("No receiver"));
        beside.ExitCode.Should().Be(3);
    }

    [Test]
    public void Each_class_has_its_own_noise_figure_and_a_lower_one_marks_the_run()
    {
        string[] classes = ["wide-area", "medium-range", "local-area", "home"];
        var rows = classes.Select(name => new CaseSelection(Product.Catalog, [$"sensitivity/36.104/*{name}-a14-1"]).Cases.Single());
        var eased = new CaseSelection(Product.Catalog, ["sensitivity/36.104/*home-a14-1"], noiseFigureDb: 5);
        var results = new RunOptions(eased, new("reference", () => BuiltInReceivers.Create())).Execute();

        rows.Select(row => row.Definition.GetProperty("level").GetProperty("noiseFigureDb").GetDouble()).Should().Equal(5, 10, 13, 13);
        (results.ExitCode, results.ConformanceRun).Should().Be((0, false));
        Reported(results).Should().OnlyContain(text => text.Contains("noise figure of 5.0 dB"));
    }

    [Test]
    public void The_default_seed_is_reported_as_public_and_a_random_one_is_new_each_time()
    {
        using var folder = new TempFolder();
        long RandomSeed()
        {
            Nbiot.Run("run", Ack, "--seed", "random", "--trials", "5", "--out", folder.Root).ExitCode.Should().Be(3);
            return ResultsFile.Read(folder.Root).Settings.Seed;
        }

        var options = FakeRuns.Of(MatchedFilter.Yaml(60, "detection: 0.9"), Filter.Answer);
        Reported(options.Execute()).Should().OnlyContain(text => text.Contains("trials were public"));
        Reported((options with { Seed = 77, IsSeedRandom = true }).Execute()).Should().NotContain(text => text.Contains("trials were public"));
        RandomSeed().Should().NotBe(RandomSeed());
    }

    // It compares two waits of one run, and a busy machine can only make them more alike.
    [Test]
    [NonParallelizable]
    public void The_wait_before_a_request_does_not_tell_signal_from_noise()
    {
        using var folder = new TempFolder();
        string yaml = MatchedFilter.Yaml(90, "detection: 0.99, falseAlarm: 0.001").Replace("repetitions: 1", "repetitions: 8").Replace("flat", "epa");
        var waits = new List<(long Ticks, bool HasSignal)>();
        long answeredAt = 0;
        var spy = new FakeReceiver((request, _) =>
        {
            waits.Add((Stopwatch.GetTimestamp() - answeredAt, request.Antenna(0)[5].Power > 50));
            answeredAt = Stopwatch.GetTimestamp();
        });
        ConformanceCase.Load(folder.Write("cases.yaml", yaml))[0].Run(() => spy, new ConformanceOptions { Jobs = 1, Trials = 3000 });

        var longer = waits.Skip(waits.Count / 2).Chunk(200).SelectMany(chunk => chunk.Order().Skip(100)).ToList();
        longer.Average(wait => wait.HasSignal ? 1.0 : 0).Should().BeInRange(0.3, 0.7);
    }

    [Test]
    [NonParallelizable]
    [Category(Categories.Long)]
    public void Nor_does_the_wait_before_a_grant_on_a_stream_at_a_high_rate()
    {
        using var folder = new TempFolder();
        string yaml = MatchedFilter.Yaml(50, "detection: 0.99, falseAlarm: 0.001").Replace("flat", "epa");
        var spy = new TimingStation();
        ConformanceCase.Load(folder.Write("cases.yaml", yaml))[0].Run(() => spy, new ConformanceOptions { Jobs = 1, Trials = 1200 });

        var longer = spy.Waits.Skip(spy.Waits.Count / 2).Chunk(200).SelectMany(chunk => chunk.Order().Skip(100)).ToList();
        longer.Average(wait => wait.HasSignal ? 1.0 : 0).Should().BeInRange(0.3, 0.7);
    }

    [Test]
    public void A_second_run_into_the_same_folder_is_refused()
    {
        using var folder = new TempFolder();
        using var first = Shell.Start(folder.Root, "dotnet", Nbiot.Assembly, "run", Ack, "--trials", "100000000", "--jobs", "1", "--out", "shared");
        try
        {
            first.StandardError.ReadLine().Should().StartWith("Testing");
            var second = Nbiot.Run("run", Ack, "--out", folder.PathOf("shared"));
            second.ExitCode.Should().Be(2);
            second.Error.Should().Contain("another run");
        }
        finally
        {
            first.Kill();
            first.WaitForExit();
        }

        Nbiot.Run("run", Ack, "--out", folder.PathOf("shared")).ExitCode.Should().Be(0, "a killed run holds nothing");
    }

    private static void Edit(JsonNode results, string edit)
    {
        var first = results["cases"]![0]!;
        switch (edit)
        {
            case "verdicts" or "no evidence":
                (results["verdict"], results["exitCode"], first["verdict"], first["checks"]![0]!["verdict"]) = ("pass", 0, "pass", "pass");
                first.AsObject().Remove(edit == "no evidence" ? "evidence" : "");
                break;
            case "gate":
                (results["verdict"], results["exitCode"], first["verdict"]) = ("pass", 0, "pass");
                first["baseline"] = new JsonObject { ["outcome"] = "unchanged", ["text"] = "No change." };
                break;
            case "skipped":
                (first["verdict"], first["checks"], first["evidence"]) = ("skipped", new JsonArray(), new JsonArray());
                (results["verdict"], results["exitCode"]) = ("inconclusive", 3);
                break;
            case "figures":
                first["checks"]![0]!["trials"] = 1_000_000;
                break;
            case "exit code":
                results["exitCode"] = 0;
                break;
            case "standing":
                (first["standardRow"], results["conformanceRun"], results["deviations"]) = (true, true, new JsonArray());
                results["settings"]!.AsObject().Remove("snrDb");
                break;
            case "margin":
                foreach (string key in new[] { "db", "lowDb", "highDb", "requiredSnrDb" })
                {
                    first["margin"]![key] = (double)first["margin"]![key]! + (key == "requiredSnrDb" ? -0.3 : 0.3);
                }

                break;
            default:
                results["cases"] = new JsonArray();
                break;
        }
    }

    private static List<string> Reported(RunResults results)
    {
        using var folder = new TempFolder();
        return [.. ReportSet.Write(results, folder.Root).Where(path => Path.GetExtension(path) != ".pdf").Skip(1).Select(File.ReadAllText)];
    }
}
