using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Json.Schema;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

internal sealed class ResultsFileTests
{
    private const string Minimal = """
        {"schema": 1, "verdict": "fail", "cases": [
          {"id": "a", "verdict": "fail", "snrDb": 6.1,
           "checks": [{"name": "falseAlarm", "limit": 0.001, "value": 0.01, "low": 0.005, "high": 0.02, "trials": 448, "verdict": "fail"}],
           "margin": {"requiredSnrDb": -0.4, "db": 6.5, "lowDb": 6.3, "highDb": 6.7, "idealSnrDb": -1.7}}]}
        """;

    private static readonly string SchemaText = File.ReadAllText(Repository.PathOf("reports/results.schema.json"));
    private static readonly string Mixed = ResultsJson.Serialize(SampleRuns.Mixed());

    [Test]
    public void What_is_written_reads_back_the_same_from_its_folder()
    {
        using var folder = new TempFolder();
        var results = SampleRuns.WithText(SampleRuns.Hostile);
        ResultsFile.Write(results, folder.PathOf("new/results.json"));

        ResultsFile.Read(folder.PathOf("new")).Should().BeEquivalentTo(results, options => options.WithStrictOrdering()
            .Using<JsonElement?>(pair => pair.Subject.ToString().Should().Be(pair.Expectation.ToString()))
            .When(member => member.Path.EndsWith("Definition", StringComparison.Ordinal)));
    }

    [Test]
    public void A_minimal_file_gets_defaults_and_is_never_a_conformance_run()
    {
        var results = Parse(Minimal);

        results.Should().BeEquivalentTo(new { ExitCode = 1, Complete = true, ConformanceRun = false, Settings = new { Seed = 1 } });
        results.Cases[0].Finished.Should().BeTrue();
        results.Cases[0].Details.Plots.Should().BeEmpty();
        results.Cases[0].Checks[0].Bound.Should().Be(Bound.AtMost);
    }

    [Test]
    public void Files_saved_on_Windows_read_the_same([Values("utf-8", "utf-16", "utf-16BE", "utf-32")] string name, [Values] bool marked)
    {
        using var folder = new TempFolder();
        var encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(folder.PathOf("r.json"),
            [.. marked || name == "utf-32" ? encoding.GetPreamble() : [], .. encoding.GetBytes(Mixed.ReplaceLineEndings("\r\n"))]);

        ResultsJson.Serialize(ResultsFile.Read(folder.PathOf("r.json"))).Should().Be(Mixed);
    }

    [Test]
    public void A_file_cut_off_at_any_byte_is_called_cut_off()
    {
        byte[] whole = Encoding.UTF8.GetBytes(Minimal.Replace("\"a\"", "\"µ\\u00b5\"", StringComparison.Ordinal));
        foreach (int length in Enumerable.Range(0, whole.Length))
        {
            FluentActions.Invoking(() => ResultsParser.Parse(whole[..length], "r.json")).Should().Throw<InputException>()
                .WithMessage("r.json*cut off*");
        }
    }

    [TestCase("<testsuites/>", "*not a results file of nbiot*")]
    [TestCase("[1]", "*not a results file of nbiot*")]
    [TestCase("""{"name": "left-pad"}""", "*not a results file of nbiot*\"schema\"*")]
    [TestCase("""{"schema": 1, "tests": []}""", "*not a results file of nbiot*\"cases\"*")]
    [TestCase("""{"schema": 2, "verdict": {}}""", "*newer version*schema 2*Update*")]
    [TestCase("{\"schema\": 1,\n<<<<<<< HEAD", "*damaged*line 2*")]
    [TestCase("""{"schema": 1, "schema": 1}""", "*one key twice*")]
    [TestCase("""{"schema": 1, "verdict": "pass", "cases": null}""", "*$.cases is null*")]
    [TestCase("""{"schema": 1, "verdict": "pass", "cases": [null]}""", "*$.cases[0] is null*")]
    [TestCase("""{"schema": 1, "verdict": "pass", "cases": [{"verdict": "pass"}]}""", "*$.cases[0] lacks 'id'*")]
    [TestCase("""{"schema": 1, "verdict": "fine", "cases": []}""", "*$.verdict*not a value*")]
    [TestCase("""{"schema": 1, "verdict": "pass, fail", "cases": []}""", "*$.verdict*")]
    [TestCase("""{"schema": 1, "verdict": 0, "cases": []}""", "*$.verdict*not a value*")]
    [TestCase("""{"schema": 1, "verdict": "pass", "cases": [{"id": "a", "verdict": "pass"}, {"id": "a", "verdict": "pass"}]}""", "*'a' twice*")]
    [TestCase("""{"schema": 1, "verdict": "pass", "cases": [{"id": "a", "verdict": "fail"}]}""", "*pass although*'a'*")]
    [TestCase("""{"schema": 1, "verdict": "pass", "cases": [{"id": "a", "verdict": "inconclusive"}]}""", "*pass although*'a'*")]
    [TestCase("""{"schema": 1, "verdict": "pass", "cases": [], "settings": {"shard": {"index": 3, "count": 2, "caseIds": []}}}""", "*shard 3 of 2*")]
    public void A_bad_file_is_refused_with_its_cause(string text, string message) =>
        FluentActions.Invoking(() => Parse(text)).Should().Throw<InputException>().WithMessage("r.json " + message);

    [TestCase("[0,894]", "[0]", "*[key, count] pairs*")]
    [TestCase("\"firstTrial\":0", "\"firstTrial\":-1", "*negative trial*")]
    [TestCase("\"trials\":4480", "\"trials\":-1", "*negative number of trials*")]
    [TestCase("\"trials\":4480,\"verdict\":\"pass\"", "\"trials\":4480,\"verdict\":\"fail\"", "*is a pass although*")]
    [TestCase("\"lowDb\": 6.3", "\"lowDb\": 7", "*upside down*")]
    [TestCase("\"db\": 6.5", "\"db\": \"NaN\"", "*not finite*")]
    [TestCase("falseAlarm", "detection", "*check 'detection' twice*")]
    public void An_edited_file_is_refused(string old, string edited, string message) =>
        FluentActions.Invoking(() => Parse(Mixed.Replace(old, edited, StringComparison.Ordinal))).Should().Throw<InputException>()
            .WithMessage(message);

    [Test]
    public void A_missing_or_huge_file_is_named()
    {
        using var folder = new TempFolder();
        using (var huge = File.Create(folder.PathOf("huge.json")))
        {
            huge.SetLength(ResultsFile.MaxBytes + 1);
        }

        FluentActions.Invoking(() => ResultsFile.Read(folder.Root)).Should().Throw<InputException>().WithMessage("There is no*results.json*");
        FluentActions.Invoking(() => ResultsFile.Read(folder.PathOf("huge.json"))).Should().Throw<InputException>().WithMessage("*2000 MB*");
    }

    [Test]
    public void Any_one_value_may_be_replaced_and_the_file_is_refused_or_can_be_reported()
    {
        string[] values = ["null", "-1", "0", "1e300", "1e999", "\"\"", "\"\\ud800\"", "\"NaN\"", "[]", "{}", "[[]]", "true"];
        int places = Descendants(JsonNode.Parse(Mixed)!).Count();
        int accepted = 0;
        Gen.Select(Gen.Int[0, places - 1], Gen.Int[0, values.Length - 1]).Sample(
            (place, value) =>
            {
                var root = JsonNode.Parse(Mixed)!;
                Descendants(root).ElementAt(place).ReplaceWith("@@");
                try
                {
                    Rendered.Of(Parse(root.ToJsonString().Replace("\"@@\"", values[value], StringComparison.Ordinal)));
                    accepted++;
                }
                catch (InputException error)
                {
                    error.Message.Should().StartWith("r.json ").And.NotContain("NbIotConformance");
                }
            },
            seed: "0000000000a1",
            iter: 150,
            threads: 1);

        accepted.Should().BeInRange(1, 149);
    }

    [Test]
    public void The_schema_accepts_what_is_written_and_knows_every_member()
    {
        // The published schema allows new members. This copy does not, so that it cannot fall behind the model.
        var strict = JsonSchema.FromText(
            SchemaText.Replace("\"properties\":", "\"additionalProperties\": false, \"properties\":", StringComparison.Ordinal));
        var run = SampleRuns.Mixed();
        var sharded = run with
        {
            Settings = run.Settings with { Trials = 10, SnrDb = -3, Shard = new Shard(1, 2, ["a"]) },
            Cases = [run.Cases[0] with { CaseFile = "mine.yaml" }],
        };

        new[] { Minimal, Mixed, ResultsJson.Serialize(sharded) }
            .Should().OnlyContain(text => strict.Evaluate(JsonElement.Parse(text, default), null).IsValid);
        strict.Evaluate(JsonElement.Parse(Minimal.Replace("\"fail\"", "\"Fail\"", StringComparison.Ordinal))).IsValid.Should().BeFalse();
        typeof(RunResults).Assembly.GetTypes().Where(type => type.Namespace == typeof(RunResults).Namespace).SelectMany(type => type.GetProperties())
            .Where(property => property.DeclaringType != typeof(Declaration))
            .Where(property => !property.IsDefined(typeof(System.Text.Json.Serialization.JsonIgnoreAttribute), inherit: false))
            .Should().OnlyContain(property => SchemaText.Contains($"\"{JsonNamingPolicy.CamelCase.ConvertName(property.Name)}\":"));
    }

    [Test]
    public void Long_lists_of_counts_fill_their_lines_and_unknown_numbers_are_absent()
    {
        var counts = new Dictionary<string, long[][]> { ["bins"] = [.. Enumerable.Range(0, 1000).Select(bin => new long[] { bin, 5 })] };
        var result =
            SampleRuns.Bare("a", Verdict.Pass) with { SnrDb = double.PositiveInfinity, Evidence = [new SeriesEvidence("s", 0, 1, counts, [])] };

        string text = ResultsJson.Serialize(SampleRuns.Passing() with { Cases = [result] });

        text.Split('\n').Should().HaveCountLessThan(130).And.OnlyContain(line => line.Length < 180);
        text.Should().NotContainAny("null", "Infinity", "snrDb");
    }

    [Test]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        using var folder = new TempFolder();
        string path = folder.Write("baseline.json", Minimal);

        FluentActions.Invoking(() => OutputFile.Write(path, stream =>
        {
            stream.Write("{\"sche"u8);
            throw new IOException("The disk is full.");
        })).Should().Throw<InputException>().WithMessage("*disk is full*");

        File.ReadAllText(path).Should().Be(Minimal);
        Directory.GetFiles(folder.Root).Should().Equal(path);
    }

    [Test]
    public void A_file_that_is_held_for_a_moment_is_replaced_and_one_that_stays_held_is_an_error()
    {
        int refusals = 0;
        void Replace()
        {
            if (refusals-- > 0)
            {
                throw new UnauthorizedAccessException();
            }
        }

        refusals = 2;
        FluentActions.Invoking(() => OutputFile.Insist(Replace, tries: 3)).Should().NotThrow();
        refusals = 3;
        FluentActions.Invoking(() => OutputFile.Insist(Replace, tries: 3)).Should().Throw<UnauthorizedAccessException>();
    }

    private static RunResults Parse(string text) => ResultsParser.Parse(Encoding.UTF8.GetBytes(text), "r.json");

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        (node switch { JsonObject members => members.Select(member => member.Value), JsonArray items => items, _ => [] })
            .OfType<JsonNode>().SelectMany(child => Descendants(child).Prepend(child));
}
