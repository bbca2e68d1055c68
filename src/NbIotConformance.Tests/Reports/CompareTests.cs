using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

internal sealed class CompareTests
{
    private static readonly RunResults Acme = SampleRuns.Passing();
    private static readonly RunResults Beta = SampleRuns.Passing(gainDb: 1.4) with { Receiver = new("beta", ">beta", "", 240000) };

    [Test]
    public void The_command_prints_a_table_and_writes_four_files()
    {
        using var folder = new TempFolder();
        ResultsFile.Write(Measured("acme", falseAlarmRate: 1e-8), folder.PathOf("a/results.json"));
        ResultsFile.Write(Measured(">beta", falseAlarmRate: 1e-4), folder.PathOf("b.json"));

        var outcome = Nbiot.Run("compare", folder.PathOf("a"), folder.PathOf("b.json"), "--out", folder.PathOf("out"));

        outcome.ExitCode.Should().Be(0, outcome.Error);
        outcome.Output.Should().MatchRegex(@"(?m)^Row +acme 1 +>beta 1 +Ahead").And
            .MatchRegex(@"test/one +Pass \+\d\.\d dB \(.*\) +Pass \+\d+\.\d dB \(.*\) +>beta 1 by [23]\.\d dB");
        Directory.GetFiles(folder.PathOf("out")).Select(Path.GetFileName).Should()
            .BeEquivalentTo("compare.html", "compare.md", "compare.csv", "compare.pdf");
    }

    [TestCase(null, "two or more")]
    [TestCase("{\"schema\": 1, \"cases\": [", "cut off")]
    [TestCase("{\"schema\": 9}", "newer version")]
    [TestCase("id,verdict", "not a results file")]
    public void Bad_input_exits_2_and_writes_nothing(string? second, string message)
    {
        using var folder = new TempFolder();
        ResultsFile.Write(Measured("acme", falseAlarmRate: 1e-4), folder.PathOf("a.json"));
        string[] others = second is null ? [] : [folder.Write("b.json", second)];

        var outcome = Nbiot.Run(["compare", folder.PathOf("a.json"), .. others, "--out", folder.PathOf("out")]);

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain(message);
        Directory.Exists(folder.PathOf("out")).Should().BeFalse();
    }

    [Test]
    public void Names_come_from_the_options_and_identifiers_from_the_runs_own_reports()
    {
        using var folder = new TempFolder();
        var named = Measured("Acme BS", falseAlarmRate: 1e-8);
        ReportSet.Write(named with { Receiver = named.Receiver with { OwnName = "example" } }, folder.PathOf("a"));
        ReportSet.Write(Measured("example", 1e-4) with { Lab = new([new("Vendor", "Beta"), new("Model", "B1")], []) }, folder.PathOf("b"));
        string[] compare = ["compare", folder.PathOf("a"), folder.PathOf("b"), "--json", "--out", folder.PathOf("out")];
        static IEnumerable<string?> Ranking(Outcome outcome) =>
            JsonElement.Parse(outcome.Output).GetProperty("ranking").EnumerateArray().Select(name => name.GetString());

        Ranking(Nbiot.Run([.. compare, "--name", "x", "--name", "y"])).Should().Equal("y", "x");
        Ranking(Nbiot.Run(compare)).Should().Equal("Beta B1", "Acme BS");
        Nbiot.Run([.. compare, "--name", "x"]).ExitCode.Should().Be(2);

        string identifier = File.ReadAllText(folder.PathOf("a/report.html")).Split("End of report ")[1][..16];
        File.ReadAllText(folder.PathOf("out/compare.html")).Should().ContainAll(identifier, "Seed");
    }

    [Test]
    public void A_verdict_ranks_before_a_margin_and_the_failing_curve_is_drawn()
    {
        var failing = Beta.Cases[1] with
        {
            Verdict = Verdict.Fail,
            Checks = [SampleRuns.Check("throughput", Bound.AtLeast, 0.7, (0.53, 0.5, 0.56), 900, Verdict.Fail)],
            Margin = null,
            Curve = Beta.Cases[1].Margin!.Curve,
        };

        var comparison = new Comparison([new("b", Beta with { Verdict = Verdict.Fail, Cases = [Beta.Cases[0], failing] }), new("a", Acme)]);

        comparison.Conclusion.Should().Be("Only acme 1.2 passes both rows compared, while >beta misses 1.");
        comparison.Ranked.Select(run => run.Name).Should().Equal("acme 1.2", ">beta");
        comparison.Rows[1].Ahead.Should().Be("acme 1.2: it alone passes");
        comparison.Rows[1].Chart!.Legend.Select(entry => entry.Text).Should().StartWith([">beta", "acme 1.2"]);
    }

    [TestCase("ahead", "*pass both rows compared, and >beta has the most to spare: 0.8 dB more than acme 1.2 as a mean of 2 rows.")]
    [TestCase("level", "*too close to call.")]
    [TestCase("no margins", "*only runs with --margin could separate them.")]
    [TestCase("declines", "Only acme 1.2 passes both rows compared, while >beta misses 1.")]
    [TestCase("undecided", "Only acme 1.2 is shown to pass both rows compared, while >beta is undecided on 1.")]
    [TestCase("fails elsewhere", "*; but 1 more row was not tested alike on every receiver, and taken whole, the run of >beta did not pass.")]
    [TestCase("other rows", "There is no conclusion, since no row*")]
    [TestCase("interrupted", "There is no conclusion, since the run of >beta is incomplete*")]
    public void The_conclusion_claims_no_more_than_the_runs_show(string rival, string conclusion)
    {
        RunResults Second(Verdict verdict) => Beta with { Cases = [Beta.Cases[0], SampleRuns.Bare(Beta.Cases[1].Id, verdict)] };
        var other = rival switch
        {
            "ahead" => Beta,
            "level" => SampleRuns.Passing(gainDb: 0.2),
            "no margins" => Beta with { Cases = [.. Beta.Cases.Select(result => result with { Margin = null })] },
            "declines" => Second(Verdict.Skipped),
            "undecided" => Second(Verdict.Inconclusive),
            "fails elsewhere" => Beta with { Verdict = Verdict.Fail, Cases = [.. Beta.Cases, SampleRuns.Bare("more", Verdict.Fail)] },
            "other rows" => Beta with { Cases = [SampleRuns.Bare("other", Verdict.Pass)] },
            _ => Beta with { Complete = false },
        };

        new Comparison([new("a", Acme), new("b", other)]).Conclusion.Should().Match(conclusion);
    }

    [Test]
    public void A_tie_of_two_does_not_take_in_a_third_that_is_clearly_behind_and_has_no_leader()
    {
        var comparison = new Comparison([new("a", Acme), new("b", Beta) { Name = "b" }, new("c", Beta) { Name = "c" }]);

        comparison.Conclusion.Should().EndWith("and b and c have the most to spare, by mean margins that are too close to call.");
        comparison.Leader.Should().BeNull();
        new Comparison([new("a", Acme), new("b", Beta)]).Leader.Should().Be(">beta");
    }

    [Test]
    public void Margins_of_an_interferer_do_not_outweigh_those_of_SNR()
    {
        static RunResults WithInterferer(RunResults run, double db)
        {
            var margin = run.Cases[1].Margin! with { Db = db, LowDb = db - 0.2, HighDb = db + 0.2, InterfererDbm = db - 100 };
            return run with { Cases = [run.Cases[0], run.Cases[1] with { Margin = margin }] };
        }

        new Comparison([new("a", WithInterferer(Acme, 40)), new("b", WithInterferer(Beta, 20))]).Conclusion
            .Should().Contain(">beta has the most to spare: 1.4 dB more than acme 1.2 as a mean of 1 row");
    }

    [Test]
    public void A_pass_by_shared_risk_does_not_silently_beat_the_same_counts_under_the_other_rule()
    {
        var open = Acme.Cases[1].Checks[0] with { Verdict = Verdict.Inconclusive };
        var strict = Acme with { Cases = [Acme.Cases[1] with { Verdict = Verdict.Inconclusive, Checks = [open] }] };
        var lenient = Beta with
        {
            Settings = new RunSettings { Decision = Decision.SharedRisk },
            Cases = [Beta.Cases[1] with { Checks = [open with { Verdict = Verdict.Pass, SharedRisk = true }] }],
        };

        new Comparison([new("a", strict), new("b", lenient)]).Conclusion.Should().EndWith("but the runs were judged by different decision rules.");
    }

    [Test]
    public void A_name_cannot_hide_that_a_built_in_receiver_answered()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", "36.104/npusch1/a16-5-r2-etu1", "--trials", "1", "--out", folder.PathOf("a"));

        Nbiot.Run("compare", folder.PathOf("a"), folder.PathOf("a"), "--name", "Acme", "--name", "reference", "--out", folder.PathOf("out"))
            .Output.Should().Contain("; but a receiver built into this tool answered for Acme.");
    }

    [Test]
    public void A_run_too_short_to_decide_does_not_outrank_one_that_passed_a_row()
    {
        var unproven = Beta with { Cases = [.. Beta.Cases.Select(result => result with { Verdict = Verdict.Inconclusive, Checks = [] })] };
        var weak = Acme with { Cases = [Acme.Cases[0], SampleRuns.Bare(Acme.Cases[1].Id, Verdict.Fail)] };

        new Comparison([new("b", unproven), new("a", weak)]).Ranked.Select(run => run.Path).Should().Equal("a", "b");
    }

    [Test]
    public void A_lead_within_the_intervals_is_not_a_lead() =>
        new Comparison([new("a", Acme), new("b", Beta)]).Rows.Select(row => row.Ahead).Should().Equal(">beta by 1.4 dB", "too close to call");

    [Test]
    public void Declining_a_hard_row_does_not_raise_the_mean_against_the_others()
    {
        var choosy = Acme with { Cases = [Acme.Cases[0], SampleRuns.Bare(Acme.Cases[1].Id, Verdict.Skipped, "too hard")] };

        var comparison = new Comparison([new("a", Acme), new("b", choosy)]);

        comparison.Runs.Should().AllSatisfy(run => run.Summary.Should().ContainMatch("*mean +6.5 dB*"));
        comparison.Rows[1].Cells[1].Text.Should().Be("Skipped (too hard)");
    }

    [TestCase("""{"snrDb":6.10,"source":"mine","signal":{"repetitions":8,"channel":"nprach"}}""", 6.1, null)]
    [TestCase("""{"snrDb":6.1,"signal":{"repetitions":32,"channel":"nprach"}}""", 6.1, "signal.repetitions is 8 in one and 32 in the other")]
    [TestCase("""{"snrDb":6.1,"antennas":4,"signal":{"repetitions":8,"channel":"nprach"}}""", 6.1, "antennas is not set in one and 4")]
    [TestCase("""{"snrDb":6.1,"signal":{"repetitions":8,"channel":"nprach"}}""", 10, "snrDb is 6.1 in one and 10")]
    public void A_row_that_is_another_test_is_named_and_not_compared(string definition, double snrDb, string? difference)
    {
        var other = Beta with { Cases = [Beta.Cases[0] with { Definition = JsonElement.Parse(definition), SnrDb = snrDb }] };

        var comparison = new Comparison([new("a", Acme), new("b", other)]);

        comparison.Rows.Should().HaveCount(difference is null ? 2 : 1);
        string.Concat(comparison.NotCompared.Select(row => row.Text)).Should().MatchRegex(difference ?? "^$");
    }

    [Test]
    public void Limits_are_compared_even_without_definitions()
    {
        var row = Acme.Cases[1];

        CaseDifference.Between(row, row with { Checks = [row.Checks[0] with { Limit = 0.5 }] })
            .Should().StartWith("limits.throughput is 0.7 in one and 0.5");
    }

    private static RunResults Measured(string name, double falseAlarmRate)
    {
        var results = (FakeRuns.Of(MatchedFilter.Yaml(20, "detection: 0.8"), new MatchedFilter(falseAlarmRate).Answer) with { Margin = true })
            .Execute();
        return results with { Receiver = results.Receiver with { Name = name } };
    }
}
