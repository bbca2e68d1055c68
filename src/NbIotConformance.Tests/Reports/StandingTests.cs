using System.Xml.Linq;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Tests.Reports;

/// <summary>No format may show a run as more than it is.</summary>
internal sealed class StandingTests
{
    private static readonly RunResults Good = SampleRuns.Passing(6);

    private static readonly Dictionary<string, RunResults> Lesser = new()
    {
        ["not marked"] = Good with { ConformanceRun = false },
        ["a deviation"] = Good with { Deviations = ["A limit was changed."] },
        ["another SNR"] = Good with { Settings = new RunSettings { SnrDb = 10 } },
        ["a user's row"] = Good with { Cases = [.. Good.Cases.Skip(1), Good.Cases[0] with { StandardRow = false }] },
        ["interrupted"] = Good with { Complete = false },
        ["an unfinished case"] = Good with { Cases = [Good.Cases[0] with { Finished = false }] },
        ["a shard"] = Good with { Complete = false, Settings = new RunSettings { Shard = new Shard(1, 2, []) } },
        ["no cases"] = Good with { Cases = [] },
    };

    private static IEnumerable<string> Causes => Lesser.Keys;

    [Test]
    public void A_conformance_run_is_called_one()
    {
        var rendered = Rendered.Of(Good);

        rendered.Prose.Should().AllSatisfy(text => text.Should().Contain("Conformance run").And.NotContainEquivalentOf("not a conformance run"));
        rendered.PageTexts.Should().HaveCountGreaterThan(2).And.OnlyContain(page => page.Contains("not an accredited RF certificate"));
        rendered.CsvRows().Should().OnlyContain(row => row["conformanceRun"] == "true");
    }

    [TestCaseSource(nameof(Causes))]
    public void A_lesser_run_says_so_in_every_format_and_on_every_page(string cause)
    {
        var rendered = Rendered.Of(Lesser[cause]);

        rendered.Prose.Should().AllSatisfy(text => text.Should().ContainEquivalentOf("not a conformance run").And.NotContain("conformance report"));
        rendered.PageTexts.Should().OnlyContain(page => page.Contains("NOT A CONFORMANCE RUN"));
        rendered.Html.Should().NotContain("hero good");
        rendered.CsvRows().Should().NotContain(row => row["conformanceRun"] != "false");
        XElement.Parse(rendered.JUnit).Descendants("testcase")
            .Should().NotContain(test => !test.Attribute("classname")!.Value.Contains("not a conformance"));
    }

    [Test]
    public void An_incomplete_run_never_shows_a_pass_as_its_verdict()
    {
        var rendered = Rendered.Of(Lesser["interrupted"]);

        rendered.Markdown.Should().StartWith("## … Incomplete");
        rendered.Html.Should().Contain("<title>Incomplete");
        XElement.Parse(rendered.JUnit).Attribute("failures")!.Value.Should().Be("1");
    }

    [Test]
    public void Rows_that_did_not_run_are_named_with_their_reasons_in_every_format()
    {
        var rendered = Rendered.Of(Good with
        {
            Cases = [.. Good.Cases, SampleRuns.Bare("36.104/declined", Verdict.Skipped, "no 16QAM")],
            NotTested = [.. Enumerable.Range(0, 20).Select(row => new UntestedRow($"36.104/left{row}", "TS 36.104", "It was not selected."))],
        });

        rendered.Prose.Append(rendered.Csv)
            .Should().AllSatisfy(text => text.Should().ContainAll("36.104/declined", "no 16QAM", "36.104/left19", "not selected"));
        rendered.Prose.Should().OnlyContain(text => text.Contains("Conformance run on 6 of 27 rows"));
    }

    [Test]
    public void A_limit_of_the_user_is_not_shown_as_one_of_3GPP_whatever_source_it_gives()
    {
        var rendered = Rendered.Of(Good with { Cases = [Good.Cases[0] with { StandardRow = false, Source = "TS 36.104 Table 1" }] });

        rendered.Prose.Append(rendered.Csv).Should().AllSatisfy(text =>
        {
            text.Should().Contain("Not a 3GPP requirement. Based on: TS 36.104 Table 1");
            text.Replace("Based on: TS 36.104 Table 1", "", StringComparison.Ordinal).Should().NotContain("Table 1");
        });
    }

    [TestCase("Skipped", "Inconclusive")]
    [TestCase("Inconclusive", "Inconclusive")]
    [TestCase("Fail", "Fail")]
    [TestCase("Error", "Error")]
    public void JUnit_is_red_exactly_once_for_one_row_that_keeps_the_run_from_passing(string row, string run)
    {
        var results = Good with { Verdict = Enum.Parse<Verdict>(run), Cases = [Good.Cases[0], SampleRuns.Bare("x", Enum.Parse<Verdict>(row))] };

        var suites = XElement.Parse(Rendered.Of(results).JUnit);

        ((int)suites.Attribute("failures")! + (int)suites.Attribute("errors")!).Should().Be(1);
    }

    [Test]
    public void Markdown_for_a_whole_suite_that_failed_fits_a_pull_request_comment()
    {
        var failed = SampleRuns.Passing(51).Cases.Select(result => result with { Verdict = Verdict.Fail, Reason = new string('x', 5000) });

        Rendered.Of(Good with { Verdict = Verdict.Fail, Cases = [.. failed] }).Markdown.Should().Contain("the other 41").And.Subject.Length
            .Should().BeLessThan(65536);
    }
}
