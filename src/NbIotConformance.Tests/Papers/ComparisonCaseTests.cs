using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Library;

namespace NbIotConformance.Tests.Papers;

/// <summary>MethodComparison cases as users write them.</summary>
internal sealed class ComparisonCaseTests
{
    private const string Sound = """
        kind: method-comparison
        defaults:
          experiment: sequential-mmse
          setup: {copies: 4}
          sweep: {snrDb: [-4, 0]}
          trials: 60
          methods: [{name: a, method: sequential}, {name: b, method: sequential, phaseCorrection: none}]
          checks: [{name: gain, of: a, over: b, at: 0, atLeast: 0}]
        cases:
          - {id: mine, KEYS}
        """;

    [TestCase("experiment: sequental-mmse", "Did you mean 'sequential-mmse'?")]
    [TestCase("methods: [{method: kalman}]", "methods.method is 'kalman'. Use sequential or known-phase.")]
    [TestCase("methods: [{method: known-phase, taps: 3}]", "Use method, name, label, profile or dopplerHz.")]
    [TestCase("methods: [{method: sequential, phaseCorrection: half}]", "Use weighted, full or none.")]
    [TestCase("methods: [{method: sequential, dopplerHz: '3,5'}]", "Write a decimal point")]
    [TestCase("methods: [{method: sequential}, {method: sequential}]", "a name that no other method of the case has")]
    [TestCase("methods: []", "where NAME is sequential or known-phase")]
    [TestCase("setup: {antennas: 2}", "unknown key 'setup.antennas'")]
    [TestCase("setup: {pilots: 9}", "from 1 to 8")]
    [TestCase("methods: [{name: a, method: 'exec:./mine'}]", "Use sequential or known-phase.")]
    [TestCase("setup: {snrDb: 2}", "either this key or the sweep of it")]
    [TestCase("sweep: {snrDb: [0, -4]}", "in rising order")]
    [TestCase("sweep: {copies: [1, 2]}", "one key, copies or snrDb")]
    [TestCase("sweep: {snrDb: null, copies: [1.5]}", "whole numbers")]
    [TestCase("trials: 5", "from 20 to 1000000")]
    [TestCase("checks: []", "one check or more")]
    [TestCase("checks: [{name: x, of: a}]", "no usable limit")]
    [TestCase("checks: [{name: x, of: a, atLeast: 2, atMost: 1}]", "no usable limit")]
    [TestCase("checks: [{name: x, of: a, atMost: 1}, {name: x, of: b, atMost: 1}]", "no other check")]
    [TestCase("checks: [{name: x, of: [a, z], atMost: 1}]", "one or more of a or b")]
    [TestCase("checks: [{name: x, of: a, over: a, atMost: 1}]", "a method other than")]
    [TestCase("checks: [{name: x, of: a, over: theory, within: 1}]", "no closed form")]
    [TestCase("checks: [{name: x, of: a, at: 1, atMost: 1}]", "points of the sweep: -4 or 0")]
    [TestCase("checks: [{name: x, of: a, at: last, atMost: 1}]", "each, mean")]
    [TestCase("checks: [{name: x, of: a, otherAt: 0, atMost: 1}]", "together with over or minus")]
    [TestCase("checks: [{name: x, of: a, at: 0, level: -3, atMost: 1}]", "either level or at")]
    [TestCase("checks: [{name: x, metric: ber, of: a, atMost: 1}]", "Use mse.")]
    [TestCase("claims: [{text: t, of: a, at: 0}]", "needs one figure")]
    [TestCase("claims: [{text: t, of: a, at: 0, about: 1}]", "tolerance is missing")]
    [TestCase("quantities: [{name: q, of: a}]", "one point of the sweep, or mean")]
    public void Bad_input_exits_2_and_says_what_is_allowed(string keys, string message) => ShouldBeRefused(Sound.Replace("KEYS", keys), message);

    [TestCase("phase-noise", "{}", "{method: ide, betaHz: known}", "Use actual or 0 to 2000.")]
    [TestCase("phase-noise", "{}", "{method: ide, taps: 2.5}", "a whole number")]
    [TestCase("phase-noise", "{profile: awgn}", "{method: ide}", "pedb")]
    [TestCase("iterative-estimation", "{cqi: 5}", "{method: ls}", "Use 4, 7 or 10.")]
    [TestCase("iterative-estimation", "{}", "{method: almmse, window: 73}", "from 1 to 72")]
    public void An_experiment_refuses_what_its_link_lacks(string experiment, string setup, string method, string message) =>
        ShouldBeRefused(Case(experiment, setup, "[0]", method), message);

    // No Doppler, one tap and hardly any noise make every covariance singular; no signal leaves the fed-back symbols near 0.
    [TestCase("sequential-mmse", "{}", "{method: sequential, profile: flat}", -55)]
    [TestCase("sequential-mmse", "{profile: independent}", "{method: sequential}", -55)]
    [TestCase("phase-noise", "{profile: flat, dopplerHz: 0, betaHz: 0}", "{method: mmse-2d, profile: flat, dopplerHz: 0, resourceBlocks: 15}", -75)]
    [TestCase("phase-noise", "{dopplerHz: 0.001, betaHz: 0, iterations: 2}", "{method: ide, dopplerHz: 0.001, phaseSamples: 128}", -45)]
    [TestCase("iterative-estimation", "{profile: flat}", "{method: lmmse, profile: flat}", -75)]
    [TestCase("iterative-estimation", "{profile: epa}", "{method: almmse, profile: epa, window: 2}", -60)]
    [TestCase("iterative-estimation", "{}", "{method: ls, feedback: extrinsic}", -60)]
    [TestCase("iterative-estimation", "{}", "{method: lmmse, feedback: signs}", -65)]
    public void A_singular_covariance_gives_finite_and_accurate_estimates(string experiment, string setup, string method, double mostErrorDb)
    {
        var result = FakeRuns.Of(Case(experiment, setup, "[-30, 60]", method), (_, _) => { }).Execute().Cases.Single();
        result.Details.Diagnoses.Should().BeEmpty();
        result.Checks.Single().Value.Should().BeInRange(mostErrorDb - 20, mostErrorDb);
    }

    [TestCase("sequential-mmse", "{method: sequential}")]
    [TestCase("phase-noise", "{method: ide}, {name: b, method: interpolation}")]
    [TestCase("iterative-estimation", "{method: ls}, {name: b, method: almmse, feedback: hard}")]
    public void A_steady_trial_allocates_nothing(string experiment, string methods)
    {
        var series = FakeRuns.Cases(Case(experiment, "{}", "[-5, 60]", methods)).Cases.Single().Plan.Series.Single();
        using var port = new ReceiverConnection(new("fake", () => new FakeReceiver((_, _) => { })));
        var trial = new Bench(port);
        trial.Run(series, 1, 0, 0);
        Allocation.EachTime(() => trial.Run(series, 1, 0, 0)).Should().Be(0);
    }

    [Test]
    public void Jobs_and_shards_do_not_change_the_result()
    {
        using var folder = new TempFolder();
        string file = folder.Write("case.yaml", Sound.Replace("KEYS", "source: a test"));
        string Shown(string name) => Nbiot.Results(folder.PathOf(name)).GetProperty("cases")[0] is var result
            ? $"{result.GetProperty("checks")} {result.GetProperty("details")}"
            : "";

        Nbiot.Run("run", file, "--jobs", "2", "--out", folder.PathOf("whole")).ExitCode.Should().Be(0);
        Nbiot.Run("run", file, "--jobs", "1", "--trials", "60", "--shard", "1/2", "--out", folder.PathOf("1"));
        Nbiot.Run("run", file, "--jobs", "1", "--trials", "60", "--shard", "2/2", "--out", folder.PathOf("2"));
        Nbiot.Run("report", folder.PathOf("1/results.json"), folder.PathOf("2/results.json"), "--out", folder.PathOf("merged")).ExitCode.Should()
            .Be(0);
        Shown("merged").Should().Be(Shown("whole")).And.Contain("Mean squared error");
    }

    [Test]
    public void A_pass_shows_how_its_claims_came_out_in_every_format()
    {
        const string Claim = "text: t, of: a, over: b, at: 0", Count = "0 of 2 claims reproduced (1 not reproduced, 1 not tested)";
        using var folder = new TempFolder();
        string claims = $"claims: [{{{Claim}, atLeast: 50}}, {{{Claim}, atLeast: 0, notTested: why}}, {{{Claim}, atLeast: 0, hypothesis: luck}}]";
        var outcome = Nbiot.Run("run", folder.Write("case.yaml", Sound.Replace("KEYS", claims)), "--out", folder.Root);

        outcome.Output.Should().MatchRegex("PASS +0 of 2 ").And.Contain($"seed 1; {Count}; under a hypothesis, 1 of 1 figure met");
        foreach (string pattern in new[] { "*.html", "*.md", "*.xml" })
        {
            File.ReadAllText(Directory.GetFiles(folder.Root, pattern).Single()).Replace("\\", "").Should().Contain(Count)
                .And.Contain("Hypothesis (luck)");
        }

        File.ReadAllLines(folder.PathOf("results.csv"))[1].Should().EndWith(",2,0,1,0,0,1,1,,");
        Nbiot.Run("report", folder.PathOf("results.json"), "--out", folder.PathOf("again")).ExitCode.Should().Be(0);
    }

    [Test]
    public void Keys_that_a_case_leaves_out_and_release_010_lacked_stay_out_of_its_definition() =>
        new CaseSelection(Product.Catalog, ["papers/nprach*/f0-r8-awgn", "papers/sequential-mmse/flat-0db", "papr/rc/3-tones-qpsk"]).Cases
            .Select(row => row.Definition.GetRawText()).Should().HaveCount(3).And.AllSatisfy(
                keys => keys.Should().NotContainAny("\"threshold\"", "\"falseAlarm\"", "\"pilots\"", "\"statistic\""));

    [Test]
    public void The_methods_and_their_settings_are_listed()
    {
        Nbiot.Run("list", "--methods").Output.Should().Contain("phase-noise: ")
            .And.Contain("feedback=a-posteriori (a-posteriori, extrinsic, hard, signs or none)");
        var sequential = JsonElement.Parse(Nbiot.Run("list", "--methods", "--json").Output).EnumerateArray()
            .Single(experiment => experiment.GetProperty("name").ValueEquals("sequential-mmse"));
        sequential.GetProperty("methods")[0].GetProperty("settings")[0].GetProperty("default").GetString().Should().Be("weighted");
        Nbiot.Run("list", "--methods", "--receivers").ExitCode.Should().Be(2);
    }

    private static string Case(string experiment, string setup, string snrsDb, string methods) => $$"""
        kind: method-comparison
        cases:
          - id: mine
            experiment: {{experiment}}
            setup: {{setup}}
            sweep: {snrDb: {{snrsDb}}}
            trials: 20
            methods: [{name: a, {{methods[1..]}}]
            checks: [{name: error, metric: mse, of: a, at: 60, atMost: 0}]
            plots: []
        """;

    private static void ShouldBeRefused(string yaml, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", folder.Write("case.yaml", yaml), "--out", folder.PathOf("out"));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("case.yaml, line").And.Contain(message);
    }
}
