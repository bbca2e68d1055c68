using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Reports.Content;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

/// <summary>A report claims no clause that was not tested, and offers no remedy that cannot work.</summary>
internal sealed class OverclaimTests
{
    private static readonly RunResults Good = SampleRuns.Passing();

    [Test]
    public void A_receiver_that_never_started_tested_no_clause_and_has_no_trial_to_replay()
    {
        var results = Good with
        {
            Verdict = Verdict.Error,
            Cases = [SampleRuns.Bare("36.104/npusch1/a", Verdict.Error, "The receiver exited with code 1 before its greeting.")],
        };

        new Overview(results).Subject.Should().BeEmpty();
        Line(results, "8.5.1").Detail.Should().Be("The receiver broke before any trial");
        new Explanation(results).NextStep.Should().Contain("receiver.log").And.NotContain("Replay");
    }

    [Test]
    public void An_interrupted_run_does_not_claim_the_clauses_that_it_never_reached()
    {
        var unreached = SampleRuns.Bare("36.104/npusch1/a", Verdict.Inconclusive) with { Finished = false };
        var results = Good with { Verdict = Verdict.Inconclusive, Complete = false, Cases = [Good.Cases[0], unreached] };

        new Overview(results).Subject.Should().Be("TS 36.104 clause 8.5.3");
        new Overview(results).Statement.Should().Be("No row failed, but 1 of 2 is not shown to pass.");
        Line(results, "8.5.1").Detail.Should().Be("The run ended before it");
    }

    [Test]
    public void A_regression_within_the_limits_fails_no_clause()
    {
        var results = Good with { Verdict = Verdict.Fail, Cases = [SampleRuns.Mixed().Cases[2]] };

        Line(results, "8.5.1").Status.Word.Should().Be("Regressed");
    }

    [Test]
    public void A_clause_that_passed_with_an_eased_noise_figure_is_not_green()
    {
        var line = Line(Good with { ConformanceRun = false, Cases = [Good.Cases[1] with { NoiseFigureDb = 1 }] }, "8.5.1");

        line.Status.Tone.Should().Be(Tone.Neutral);
        line.Detail.Should().EndWith("assumed noise figure 1.0 dB");
    }

    [Test]
    public void An_in_band_station_is_sent_to_rows_that_it_can_take()
    {
        using var folder = new TempFolder();
        string station = folder.Write("station.yaml", "{class: wide-area, operation: in-band}");

        var outcome = Nbiot.Run(
            "run", "selectivity/36.104", "36.104/npusch2/15khz-r1-epa5", "--declare", station, "--trials", "1", "--out", folder.Root);

        outcome.Output.Should().Contain("If it is right, run 36.104 sensitivity/36.104,")
            .And.Contain("but 1 trial cannot show whether it is ≤ 1 %.");
        var results = StoredResults.Read(Product.Catalog, folder.Root);
        new Overview(results).Clauses.Documents[0].Lines.Where(line => line.Number == "7.5").Select(line => line.Status.Word)
            .Should().Equal("Not run", "Not run");
        new Explanation(Good with { Settings = results.Settings }).NextStep.Should().Contain("run 36.104 sensitivity/36.104 with --declare");
    }

    [Test]
    public void False_alarms_point_to_the_threshold_and_not_to_a_margin_that_cannot_be_measured()
    {
        var check = SampleRuns.Check("falseAlarm", Bound.AtMost, 0.001, (0.05, 0.02, 0.09), 200, Verdict.Fail);
        var explanation = new Explanation(Failing(Good.Cases[0] with { Checks = [check], Margin = null }) with { Settings = new RunSettings() });

        explanation.Reasons[0].Text.Should().Contain("threshold");
        explanation.NextStep.Should().NotContain("--margin");
    }

    [Test]
    public void A_shortfall_beside_an_interferer_is_put_down_to_selectivity()
    {
        var row = Good.Cases[1] with
        {
            Checks = [Good.Cases[1].Checks[0] with { Value = 0.4, Verdict = Verdict.Fail }],
            Margin = Good.Cases[1].Margin! with { Db = -3, LowDb = -3.2, HighDb = -2.8, InterfererDbm = -103 },
            Definition = JsonElement.Parse("""{"blocker":{}}"""),
        };

        new Explanation(Failing(row)).Reasons[0].Text.Should().Contain("too little selectivity");
    }

    [Test]
    public void A_pass_of_a_built_in_receiver_in_the_name_of_a_device_asks_for_the_device() =>
        new Explanation(Good with { Notices = [new("Built-in receiver", "It answered.")] }).NextStep.Should().Contain("--receiver");

    private static RunResults Failing(CaseResult row) => Good with { Verdict = Verdict.Fail, Cases = [row with { Verdict = Verdict.Fail }] };

    private static ClauseLine Line(RunResults results, string number) =>
        new Overview(results).Clauses.Documents.Single().Lines.Single(line => line.Number == number);
}
