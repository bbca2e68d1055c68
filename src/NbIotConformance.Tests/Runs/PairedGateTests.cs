using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Runs;

/// <summary>The gate on a baseline's own trials, through real samples and the command line.</summary>
internal sealed class PairedGateTests
{
    private const string Throughput = "36.104/npusch1/a16-5-r2-etu1";
    private const int WideRateHz = 960_000;

    private static readonly MatchedFilter Filter = new(1e-4);
    private static readonly CaseSelection Cases = FakeRuns.Cases(MatchedFilter.Yaml(20, "detection: 0.8", "t/a", "t/b"));
    private static readonly Lazy<RunResults> Earlier = new(() => (FakeRuns.Of(Cases, Filter.Answer) with { Margin = true, Seed = 7 }).Execute());

    private static readonly Lazy<(CaseSelection Cases, Baseline Baseline)> BesideInterferer = new(() =>
    {
        const string Levels = "level: {signalDbm: -110, noiseFigureDb: 5}\n  blocker: {offsetKhz: 300, levelDbm: -100}";
        var cases = FakeRuns.Cases(MatchedFilter.Yaml(20, "detection: 0.8").Replace("snrDb: 20", Levels));
        return (cases, BaselineOf((FakeRuns.Of(cases, Deafened, WideRateHz) with { Margin = true }).Execute()));
    });

    [Test]
    public void An_unchanged_receiver_shows_no_change_at_once_on_any_seed([Values(1, 7)] long seed)
    {
        var results = (Against(Earlier.Value, Filter.Answer) with { Seed = seed }).Execute();
        foreach (var (today, before) in results.Cases.Zip(Earlier.Value.Cases))
        {
            (today.Baseline!.Outcome, today.Baseline.ChangeDb, today.Baseline.Paired!.Seed).Should().Be((BaselineOutcome.Unchanged, 0, 7));
            today.Baseline.Paired.Trials.Should().BeInRange(100, before.Margin!.Curve.Sum(point => point.Trials) / 4);
        }

        Notice(results).Should().Be("It sent the baseline's own trials, of seed 7, in 2 rows. It trips at a loss of over 0.5 dB.");
    }

    [Test]
    public void A_large_loss_does_not_make_the_baseline_look_coarse()
    {
        var results = Against(Earlier.Value, new MatchedFilter(1e-12).Answer).Execute();
        results.Cases.Should().OnlyContain(result => result.Baseline!.Outcome == BaselineOutcome.Regressed && result.Baseline.Replay != null);
        Notice(results).Should().Contain("fresh trials in 2 rows").And.NotContain("trips");
    }

    [Test]
    public void A_baseline_of_another_rate_has_other_noise_and_still_gates()
    {
        const int RateHz = 480_000;
        var same = Against(Earlier.Value, new MatchedFilter(1e-4, RateHz).Answer, RateHz).Execute();
        same.Cases.Should().OnlyContain(result => result.Baseline!.Outcome == BaselineOutcome.Unchanged);
        same.Cases.Max(result => result.Baseline!.Paired?.Worse).Should().BeGreaterThan(10);
        Notice(same).Should().Contain("so their noise may differ");
        Against(Earlier.Value, new MatchedFilter(1e-5, RateHz).Answer, RateHz).Execute().Cases.Should()
            .OnlyContain(result => result.Baseline!.Outcome == BaselineOutcome.Regressed);
    }

    [Test]
    public void Jobs_shards_and_resuming_give_the_same_comparisons()
    {
        static List<string> Comparisons(IEnumerable<CaseResult> cases) =>
            [.. cases.OrderBy(result => result.Id).Select(result => System.Text.Json.JsonSerializer.Serialize(result.Baseline))];

        var options = Against(Earlier.Value, new MatchedFilter(1e-5).Answer);
        var whole = options.Execute();
        whole.Cases.Should().OnlyContain(result => result.Baseline!.Replay != null && result.Baseline.Paired != null);
        var half = whole with { Cases = [whole.Cases[0]] };
        Comparisons((options with { Jobs = 5 }).Execute().Cases).Should().Equal(Comparisons(whole.Cases));
        Comparisons(Enumerable.Range(1, 2).SelectMany(index => (options with { Shard = (index, 2) }).Execute().Cases)).Should()
            .Equal(Comparisons(whole.Cases));
        Comparisons((options with { ResumeFrom = new SavedRun(half, "saved") }).Execute().Cases).Should().Equal(Comparisons(whole.Cases));
    }

    [Test]
    public void A_run_that_is_stopped_in_its_last_search_or_gate_resumes_to_the_same_end([Values] bool isGated)
    {
        static string Ending(RunResults results) =>
            System.Text.Json.JsonSerializer.Serialize(results.Cases.Select(result => new { result.Checks, result.Margin, result.Baseline }));

        var changed = new MatchedFilter(1e-5);
        RunOptions With(Answer answer) => isGated ? Against(Earlier.Value, answer) : FakeRuns.Of(Cases, answer) with { Margin = true };

        int requests = 0;
        var whole = With((request, reply) =>
        {
            requests++;
            changed.Answer(request, reply);
        }).Execute();

        using var interrupt = new CancellationTokenSource();
        var stopping = With((request, reply) =>
        {
            changed.Answer(request, reply);
            if (--requests == 100)
            {
                interrupt.Cancel();
            }
        });
        var stopped = ConformanceRun.Execute(stopping, interrupt.Token);
        stopped.Cases.Select(result => result.Finished).Should().Equal(true, false);
        Ending((With(changed.Answer) with { ResumeFrom = new SavedRun(stopped, "saved"), Jobs = 3 }).Execute()).Should().Be(Ending(whole));
    }

    [Test]
    [Category(Categories.Long)]
    public void An_unchanged_receiver_passes_a_gate_of_51_rows_on_any_seed()
    {
        var cases = FakeRuns.Cases(MatchedFilter.Yaml(20, "detection: 0.8", [.. Enumerable.Range(1, 51).Select(row => $"t/{row}")]));
        var options = FakeRuns.Of(cases, Filter.Answer);
        var baseline = BaselineOf((options with { Margin = true }).Execute());
        foreach (int seed in Enumerable.Range(1, 5))
        {
            var results = (options with { Baseline = baseline, Seed = seed }).Execute();
            (results.ExitCode, results.Cases.Count(result => result.Baseline!.ChangeDb == 0)).Should().Be((0, 51));
        }
    }

    [Test]
    public void A_crash_on_a_baselines_trial_is_replayed_with_the_baselines_seed()
    {
        int requests = 0;
        var options = Against(Earlier.Value, (request, reply) => Filter.Answer(++requests > 100 ? throw new IOException("gone") : request, reply));
        var result = options.Execute().Cases[0];
        result.Verdict.Should().Be(Verdict.Error);
        result.Replays[0].Command.Should().Match("* --trial 1000000* --seed 7 --snr *");
    }

    [Test]
    public void A_regressed_row_names_trials_that_the_baseline_got_right_and_their_command_replays_them()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", Throughput, "--margin", "--seed", "5", "--jobs", "1", "--out", folder.PathOf("base")).ExitCode.Should().Be(0);
        var gate =
            Nbiot.Run("run", Throughput, "--receiver", "mmse", "--baseline", folder.PathOf("base"), "--jobs", "1", "--out", folder.PathOf("gate"));
        var replay = Nbiot.Results(folder.PathOf("gate")).GetProperty("cases")[0].GetProperty("baseline").GetProperty("replay");
        string command = replay.GetProperty("command").GetString()!;
        gate.Output.Should().Contain("went better in the baseline").And.Contain(command);
        foreach (string report in new[] { "summary.md", "report.html", "junit.xml" })
        {
            File.ReadAllText(folder.PathOf($"gate/{report}")).Should().Contain(command);
        }

        string first = replay.GetProperty("trials")[0].GetRawText();
        foreach (var trial in replay.GetProperty("trials").EnumerateArray())
        {
            string words = command.Replace(first, trial.GetRawText()).Replace("nbiot ", "").Replace(" --out trial.sigmf-meta", "");
            (Nbiot.Run(words.Split(' ')).ExitCode, Nbiot.Run(words.Replace("mmse", "reference").Split(' ')).ExitCode).Should().Be((1, 0));
        }
    }

    [Test]
    public void Beside_an_interferer_a_baseline_of_another_SNR_is_not_compared()
    {
        var options = FakeRuns.Of(BesideInterferer.Value.Cases, Deafened, WideRateHz) with { Baseline = BesideInterferer.Value.Baseline };
        options.Execute().Cases[0].Baseline!.Outcome.Should().Be(BaselineOutcome.Unchanged);
        var moved = (options with { SnrDb = 25 }).Execute().Cases[0];
        (moved.Verdict, moved.Baseline!.Outcome).Should().Be((Verdict.Inconclusive, BaselineOutcome.NotCompared));
        moved.Baseline.Text.Should().Contain("--snr");
    }

    [Test]
    public void A_receiver_that_now_withstands_the_strongest_interferer_has_gained()
    {
        var perfect = FakeRuns.Of(BesideInterferer.Value.Cases, (_, reply) => reply.AddDetection(0, 0), WideRateHz);
        var results = (perfect with { Baseline = BesideInterferer.Value.Baseline, Margin = true }).Execute();
        (results.ExitCode, results.Cases[0].Baseline!.Outcome).Should().Be((0, BaselineOutcome.Gained));

        // As a baseline it has no margin, and --margin would not give it one.
        (perfect with { Baseline = BaselineOf(results) }).Execute().Cases[0].Baseline!.Text.Should()
            .Contain("The margin is over").And.NotContain("--margin");
    }

    [Test]
    public void Edited_trials_and_comparisons_are_refused()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", Throughput, "--margin", "--jobs", "1", "--out", folder.PathOf("base"));
        Nbiot.Run("run", Throughput, "--baseline", folder.PathOf("base"), "--jobs", "1", "--out", folder.PathOf("gate"));
        (string Run, Action<JsonNode> Edit, bool IsRefused)[] edits =
        [
            ("base", _ => { }, false),
            ("gate", _ => { }, false),
            ("base", row => row["margin"]!["record"]!["outcomes"] = "not base64", true),
            ("base", row => row["margin"]!["record"]!["outcomes"] = "AAAA", true),
            ("base", row => row["margin"]!["record"]!["outcomes"] = ((string)row["margin"]!["record"]!["outcomes"]!)[..40], true),
            ("base", row => row["margin"]!["record"]!["draws"]![0] = 1, true),
            ("base", row => row["margin"]!["record"]!["draws"]![0] = 0, true),
            ("base", row => row["margin"]!["curve"]![0]!["trials"] = 1_000_000_000, true),
            ("base", row => row["margin"]!["fittedDb"] = new JsonArray(50, 60), true),
            ("base", row => row["margin"]!.AsObject().Remove("record"), true),
            ("gate", row => row["baseline"]!["paired"]!["rateChange"] = 0.1, true),
            ("gate", row => row["baseline"]!["paired"]!["shiftDb"] = 1, true),
            ("gate", row => row["baseline"]!["tripsAtDb"] = 3, true),
            ("gate", row => row["baseline"]!.AsObject().Remove("paired"), true),
        ];
        foreach (var (index, (run, edit, isRefused)) in edits.Index())
        {
            var results = JsonNode.Parse(File.ReadAllText(folder.PathOf($"{run}/results.json")))!;
            edit(results["cases"]![0]!);
            var outcome =
                Nbiot.Run("run", Throughput, "--baseline", folder.Write("edited.json", results.ToJsonString()), "--out", folder.PathOf("out"));
            outcome.Error.Contains("does not follow").Should().Be(isRefused, $"edit {index} gave: {outcome.Error}");
        }
    }

    [TestCase("36.104/npusch2/15khz-r1-epa5")]
    [TestCase(Throughput)]
    [Category(Categories.Long)]
    public void Noise_in_front_of_the_reference_receiver_trips_it_at_0_8_dB_and_not_at_0_2(string row)
    {
        var cases = new CaseSelection(Product.Catalog, [row]);
        foreach (int seed in Enumerable.Range(1, 8))
        {
            var baseline = (FakeRuns.Of(cases, new NoisyReceiver(0, seed).Answer) with { Margin = true, Seed = seed }).Execute();
            bool Trips(double lossDb) => (FakeRuns.Of(cases, new NoisyReceiver(lossDb, seed).Answer) with { Baseline = BaselineOf(baseline) })
                .Execute().Cases[0].Baseline!.Outcome == BaselineOutcome.Regressed;

            (Trips(0.2), Trips(0.8)).Should().Be((false, true), $"the seed is {seed}");
        }
    }

    // It finds the preamble unless the input is too strong. One sample stands for the input's level, so the curve has a slope.
    private static void Deafened(ReceiverRequest request, ReceiverReply reply)
    {
        if (request.Antenna(0)[100].Power < 1000)
        {
            reply.AddDetection(0, 0);
        }
    }

    private static Baseline BaselineOf(RunResults results) => new(results, new InputFile("old", "0"), Baseline.DefaultToleranceDb);

    private static RunOptions Against(RunResults baseline, Answer answer, int rateHz = SampleRates.LowestHz) =>
        FakeRuns.Of(Cases, answer, rateHz) with { Baseline = BaselineOf(baseline) };

    private static string Notice(RunResults results) => results.Notices.Single(notice => notice.Topic == "Gate").Text;
}
