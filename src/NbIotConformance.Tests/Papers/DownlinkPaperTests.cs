using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;

namespace NbIotConformance.Tests.Papers;

/// <summary>The built-in cases of the three downlink papers in short forms, whole and with the heart of a method taken out.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class DownlinkPaperTests
{
    private static readonly string[] Papers = ["sequential-mmse", "phase-noise", "iterative-estimation"];

    private static IEnumerable<string> Ids =>
        new CaseSelection(Product.Catalog, Papers.Select(paper => $"papers/{paper}")).Cases.Select(row => row.Id);

    [TestCase("sequential-mmse/etu3-minus3db", 3000)]
    [TestCase("sequential-mmse/four-pilots-minus4db", 1000)]
    [TestCase("phase-noise/estimators", 60)]
    [TestCase("phase-noise/interference", 100)]
    [TestCase("iterative-estimation/mse", 40)]
    public void A_few_trials_agree_with_theory(string id, int trials)
    {
        var checks = Run(Definition($"papers/{id}"), trials).Checks;
        checks.Should().OnlyContain(check => check.Verdict != Verdict.Fail);
        checks.Where(check => check.Name.EndsWith("WithTheory", StringComparison.Ordinal)).Should().NotBeEmpty()
            .And.OnlyContain(check => check.Value < 1.2);
    }

    [TestCaseSource(nameof(Ids))]
    [Category(Categories.Long)]
    public void No_case_fails_in_a_tenth_of_its_trials(string id)
    {
        var definition = Definition(id);
        var result = Run(definition, definition["trials"]!.GetValue<int>() / 10);
        result.Checks.Should().OnlyContain(check => check.Verdict != Verdict.Fail && check.Value != null);
        result.Details.Plots.Should().NotBeEmpty();
        definition["source"]!.GetValue<string>().Should().NotStartWith("TS").And.Contain("this project");
    }

    [TestCase("sequential-mmse/flat-minus4db", "weightingGain", "proposed", """{"method": "sequential", "phaseCorrection": "full"}""", 1000)]
    [TestCase("sequential-mmse/flat-minus4db", "turningGain", "traditional", """{"method": "sequential", "phaseCorrection": "none"}""", 1000)]
    [TestCase("sequential-mmse/etu3-correlation", "correlationGain", "matched", """{"method": "sequential", "profile": "independent"}""", 1000)]
    [TestCase("phase-noise/ber-against-snr", "statisticsGain", "cpe", """{"method": "mmse-2d", "cpeStatistics": false}""", 100)]
    [TestCase("phase-noise/ber-against-linewidth", "interpolationGain", "interpolation", """{"method": "no-compensation"}""", 100)]
    [TestCase("phase-noise/ber-against-iterations", "ideGain", "ide", """{"method": "mmse-2d"}""", 100)]
    [TestCase("phase-noise/interference-removal", "removal", "ide", """{"method": "ide", "phaseSamples": 1}""", 100)]
    [TestCase("phase-noise/interference-removal", "removal", "ide", """{"method": "ide", "taps": 1}""", 100)]
    [TestCase("iterative-estimation/cqi4", "lsFeedbackGain", "ls", """{"method": "ls", "feedback": "none"}""", 200)]
    [TestCase("iterative-estimation/cqi4", "almmseFeedbackGain", "almmse", """{"method": "almmse", "feedback": "none"}""", 200)]
    [TestCase("iterative-estimation/cqi4", "lmmseFeedbackGain", "lmmseExtrinsic", """{"method": "lmmse", "feedback": "none"}""", 200)]
    [TestCase("iterative-estimation/cqi4", "hardFeedbackGain", "almmseHard", """{"method": "almmse", "feedback": "none"}""", 200)]
    [TestCase("iterative-estimation/cqi4", "softOverHard", "almmse", """{"method": "almmse", "feedback": "hard"}""", 200)]
    [TestCase("iterative-estimation/window", "twelveOverSix", "window12", """{"method": "almmse", "window": 1}""", 40)]
    [TestCase("iterative-estimation/window", "allOverTwelve", "lmmse", """{"method": "almmse"}""", 40)]
    [Category(Categories.Long)]
    public void A_method_without_its_heart_fails_a_case(string id, string check, string method, string replacement, int trials)
    {
        var definition = Definition($"papers/{id}");
        var kept = definition["checks"]!.AsArray().Single(entry => (string?)entry!["name"] == check)!.DeepClone();
        var broken = JsonNode.Parse(replacement)!;
        (broken["name"], kept["of"]) = (method, method);
        string rival = (string)(kept["over"] ?? kept["minus"])!;
        definition["methods"] =
            new JsonArray(broken, definition["methods"]!.AsArray().Single(entry => (string?)entry!["name"] == rival)!.DeepClone());
        (definition["checks"], definition["plots"], definition["claims"], definition["quantities"]) =
            (new JsonArray(kept), new JsonArray(), null, null);
        Run(definition, trials).Verdict.Should().Be(Verdict.Fail);
    }

    private static JsonObject Definition(string id) => JsonObject.Create(Product.Catalog.Load("papers").Single(row => row.Id == id).Definition)!;

    private static CaseResult Run(JsonObject definition, int trials) =>
        (FakeRuns.Of($"cases: [{definition.ToJsonString()}]", (_, _) => { }) with { Trials = trials }).Execute().Cases.Single();
}
