using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Comparing;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

internal sealed class CompareTests
{
    private static readonly RunResults Acme = SampleRuns.Passing();
    private static readonly RunResults Beta = SampleRuns.Passing(gainDb: 1.4) with { Receiver = new("beta", ">beta", "", 240000) };

    [Test]
    public void The_command_prints_a_table_and_writes_three_files()
    {
        using var folder = new TempFolder();
        ResultsFile.Write(Measured("acme", falseAlarmRate: 1e-8), folder.PathOf("a/results.json"));
        ResultsFile.Write(Measured(">beta", falseAlarmRate: 1e-4), folder.PathOf("b.json"));

        var outcome = Nbiot.Run("compare", folder.PathOf("a"), folder.PathOf("b.json"), "--out", folder.PathOf("out"));

        outcome.ExitCode.Should().Be(0, outcome.Error);
        outcome.Output.Should().MatchRegex(@"^Row +acme 1 +>beta 1 +Ahead").And
            .MatchRegex(@"test/one +Pass \+\d\.\d dB \(.*\) +Pass \+\d+\.\d dB \(.*\) +>beta 1 by [23]\.\d dB");
        Directory.GetFiles(folder.PathOf("out")).Select(Path.GetFileName).Should().BeEquivalentTo("compare.html", "compare.md", "compare.csv");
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
    public void A_lead_within_the_intervals_is_not_a_lead() =>
        new Comparison([("a", Acme), ("b", Beta)]).Rows.Select(row => row.Ahead).Should().Equal(">beta by 1.4 dB", "too close to call");

    [Test]
    public void Declining_a_hard_row_does_not_raise_the_mean_against_the_others()
    {
        var choosy = Acme with { Cases = [Acme.Cases[0], SampleRuns.Bare(Acme.Cases[1].Id, Verdict.Skipped, "too hard")] };

        var comparison = new Comparison([("a", Acme), ("b", choosy)]);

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

        var comparison = new Comparison([("a", Acme), ("b", other)]);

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
