using System.Text.Json.Nodes;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Library;
using NbIotConformance.Papers;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Papers.Experiments.Uplink;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Npusch.Subframes;

namespace NbIotConformance.Tests.Papers;

/// <summary>The two uplink papers' own cases, on fewer trials: no check fails a whole method, and one fails it without its heart.</summary>
internal sealed class UplinkPaperTests
{
    private const string Nprach = "papers/nprach-differential-detection/", Npusch = "papers/uplink-estimation-and-papr/";
    private const string Minimum = "differential", Extended = "differential-extended";

    [TestCase(Nprach + "timing-error", 300)]
    [TestCase(Nprach + "false-alarms-r8", 100)]
    [TestCase(Nprach + "f0-r8-epa1", 100)]
    [TestCase(Nprach + "twelve-users-r8-etu1", 20)]
    [TestCase(Npusch + "mse-1-tone", 500)]
    [TestCase(Npusch + "mse-12-tones", 500)]
    public void No_check_fails_the_whole_methods(string id, int trials) => FailedChecks(id, trials).Should().BeEmpty();

    [Test]
    public void The_differential_method_fails_without_its_interpolation()
    {
        const double BinUs = 1e6 / 3750 / 256;
        var families = With(Minimum, inner => Retimed(inner, toaUs => Math.Round(toaUs / BinUs) * BinUs));
        FailedChecks(Nprach + "timing-error", 60, new NprachReceiversExperiment(families)).Should().Contain("agreesWithTheory");
    }

    [Test]
    public void The_differential_method_fails_without_its_delay_search() =>
        FailedChecks(Nprach + "f0-r8-awgn", 40, new NprachReceiversExperiment(With(Minimum, inner => Retimed(inner, _ => 33))))
            .Should().Contain("meetsRequirement");

    [Test]
    public void The_differential_method_fails_without_its_threshold() =>
        FailedChecks(Nprach + "false-alarms-r8", 40, new NprachNoiseExperiment(With(Minimum, _ => (_, reply) => reply.AddDetection(0, 0))))
            .Should().Equal("falseAlarm");

    [Test]
    public void The_extended_method_fails_without_its_extra_pairs() =>
        FailedChecks(Nprach + "timing-error", 60, new NprachReceiversExperiment(With(Extended, _ => BuiltInReceivers.Create(Minimum).Receive)))
            .Should().Contain("extraPairsHelp");

    // In turn: no projection, no regularisation, no delay profile, and no noise term.
    [TestCase("ls", 12, 0)]
    [TestCase("ls-regularised", 10, 0)]
    [TestCase("mmse", 10, 3.162)]
    [TestCase("mmse-uniform", 10, 0)]
    public void An_estimator_fails_without_its_heart(string name, int taps, double regularisation)
    {
        var families = ReceiverCatalog.Families.OfType<SubframeFamily>()
            .Select(family => family.Name == name ? new OtherEstimator(family, new(TapModel.Even(taps), regularisation)) : family);
        FailedChecks(Npusch + "mse-12-tones", 400, new NpuschEstimatorsExperiment([.. families]))
            .Should().Contain(name == "mmse" ? "mmseIsBest" : "agreesWithTheory");
    }

    [Test]
    public void A_filter_that_does_nothing_fails(
        [Values("rc", "rrc")] string filter, [Values("1-tone-15khz-bpsk", "12-tones-qpsk")] string allocation)
    {
        var keys = DefinitionOf($"{Npusch}papr-{allocation}-{filter}");
        keys.Remove("shaping");
        (FakeRuns.Of($"cases: [{keys.ToJsonString()}]", (_, _) => { }) with { Trials = 200 }).Execute().Verdict.Should().Be(Verdict.Fail);
    }

    [Test]
    public void On_twelve_tones_each_better_estimator_has_fewer_errors_and_none_beats_perfect_knowledge()
    {
        string yaml = Comparing("{method: ls}, {method: ls-regularised}, {method: mmse}, {method: perfect}");
        var result = FakeRuns.Of(yaml, (_, _) => { }).Execute().Cases[0];
        result.Details.Plots[0].Lines.Select(line => line.Points[0].Y).Should().BeInDescendingOrder().And.OnlyHaveUniqueItems();
        result.Details.Notes.Single().Should().Contain("a bound, not a receiver");
    }

    [TestCase("{method: lms}", "", "ls, ls-regularised, mmse, mmse-uniform, reference, perfect, exec:COMMAND, dotnet:ASSEMBLY")]
    [TestCase("{method: ls, eta: 0.1}", "", "label or taps")]
    [TestCase("{method: ls}, {method: perfect}", "impairments: {dcDb: 0}, ", "The bound does not apply")]
    public void A_bad_method_is_refused_with_the_valid_ones(string methods, string setup, string message) =>
        FluentActions.Invoking(() => FakeRuns.Cases(Comparing(methods, setup))).Should().Throw<InputException>().WithMessage($"*{message}*");

    [TestCase(Nprach + "f0-r8-awgn", 2000)]
    [TestCase(Npusch + "ber-1-tone-3.75khz-bpsk", 100)]
    [TestCase(Npusch + "ber-12-tones-qpsk", 40)]
    [Category(Categories.Long)]
    public void No_check_fails_on_the_longer_cases(string id, int trials)
    {
        FailedChecks(id, trials).Should().BeEmpty();
    }

    private static string Comparing(string methods, string setup = "") =>
        $"cases: [{{id: t, kind: method-comparison, experiment: npusch-receivers, methods: [{methods}], sweep: {{snrDb: [-5]}}, trials: 300, "
        + $"setup: {{{setup}antennas: 1, signal: {{frc: A16-5, repetitions: 4, cellId: 0, rnti: 1}}, propagation: {{profile: tu, dopplerHz: 1}}}}, "
        + "checks: [{name: works, of: ls, atMost: 0.5}]}]";

    private static JsonObject DefinitionOf(string id) =>
        JsonNode.Parse(new CaseSelection(Product.Catalog, [id]).Cases.Single().Definition.GetRawText())!.AsObject();

    private static List<string> FailedChecks(string id, int trials, Experiment? experiment = null)
    {
        var (keys, context) = (new Fields(YamlReader.Read(id, DefinitionOf(id).ToJsonString())), new CaseContext { Id = id });
        experiment ??= PaperCases.Experiments.Single(known => known.Name == keys.Text("experiment"));
        var plan = MethodComparisonKind.PlanOf(keys, MethodComparisonKind.ReadComparison(keys, experiment, context), context);
        var (trial, tally) = (new Bench(new ReceiverConnection(new("fake", () => new FakeReceiver((_, _) => { })))), new Tally());
        for (int number = 0; number < trials; number++)
        {
            tally.Merge(trial.Run(plan.Series[0], seed: 1, number, snrDb: 0));
        }

        plan.Describe([tally]).Diagnoses.Should().BeEmpty();
        return [.. plan.Series[0].Checks.Where(check => check.Decide(tally) == Verdict.Fail).Select(check => check.Name)];
    }

    private static List<ReceiverFamily> With(string name, Func<IReceiver, Answer> change) =>
        [.. MethodReceivers.FamiliesFor(PhysicalChannel.Nprach).Select(family => family.Name == name ? new ChangedFamily(family, change) : family)];

    private static Answer Retimed(IReceiver inner, Func<double, double> change) => (request, reply) =>
    {
        var whole = new ReceiverReply();
        inner.Receive(request, whole);
        foreach (var (preamble, toaUs) in whole.Detections)
        {
            reply.AddDetection(preamble, change(toaUs));
        }
    };

    private sealed class ChangedFamily(ReceiverFamily whole, Func<IReceiver, Answer> change) : ReceiverFamily
    {
        public override string Name => whole.Name;

        public override string Summary => whole.Summary;

        public override IReadOnlyList<PhysicalChannel> Channels => whole.Channels;

        public override IReadOnlyList<ReceiverSetting> Settings => whole.Settings;

        public override IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings) =>
            new FakeReceiver(change(whole.Create(info, settings)));
    }

    private sealed class OtherEstimator(SubframeFamily whole, SubframeEstimator estimator) : SubframeFamily
    {
        public override string Name => whole.Name;

        public override string Summary => whole.Summary;

        public override IReadOnlyList<ReceiverSetting> Settings => whole.Settings;

        public override SubframeEstimator CreateEstimator(IReadOnlyDictionary<string, string> settings) => estimator;
    }
}
