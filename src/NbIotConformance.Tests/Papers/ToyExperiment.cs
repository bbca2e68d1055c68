using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Tests.Papers;

/// <summary>
/// Methods with known answers. A method's squared error is the noise power less its gain, times an exponential draw that all share
/// and a small one of its own. It loses a block with that same mean as its chance, again on a shared draw.
/// </summary>
internal sealed class ToyExperiment : Experiment
{
    private static readonly Metric Lost = new("lost", "Lost blocks", MetricScale.Proportion);

    public override string Name => "toy";

    public override string Summary => "";

    public override IReadOnlyList<Axis> Axes => [SweepKeys.Snr];

    public override IReadOnlyList<Metric> Metrics => [Metric.Mse, Lost];

    public override IReadOnlyList<MethodFamily> Methods =>
        [new("toy", "", new ReceiverSetting("gainDb", "0", "") { Choices = ["nan"], Highest = 99 })];

    /// <summary>A case with the methods a, 1 dB better than b, and c, which gives no number.</summary>
    public static CasePlan Plan(string keys, string sweep = "[3, 6, 9]")
    {
        var fields = new Fields(YamlReader.Read("toy", $$"""
            trials: 20
            sweep: {snrDb: {{sweep}}}
            methods: [{name: a, method: toy, gainDb: 1}, {name: b, method: toy}, {name: c, method: toy, gainDb: nan}]
            {{keys}}
            """));
        var context = new CaseContext { Id = "toy" };
        return MethodComparisonKind.PlanOf(fields, MethodComparisonKind.ReadComparison(fields, new ToyExperiment(), context), context);
    }

    public static (List<CheckResult> Checks, CaseDetails Details) Run(CasePlan plan, int trials, int seed = 1)
    {
        var tally = Count(plan, trials, seed);
        return ([.. plan.Series[0].Checks.Select(check => check.Judge(tally))], plan.Describe([tally]));
    }

    public static Tally Count(CasePlan plan, int trials, int seed)
    {
        using var port = new ReceiverConnection(new("fake", () => new FakeReceiver((_, _) => { })));
        var (trial, tally) = (new Bench(port), new Tally());
        for (int number = 0; number < trials; number++)
        {
            tally.Merge(trial.Run(plan.Series[0], seed, number, 0));
        }

        return tally;
    }

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        double[][] means =
            [.. methods.Select(method => sweep.Points.Select(snr => Decibels.ToPower(-snr - method.Number("gainDb") ?? double.NaN)).ToArray())];
        return new ExperimentPlan("toy", Score) { Theory = (_, method) => point => means[method][point] };

        void Score(Bench trial, Scores scores)
        {
            double shared = trial.Random.NextDouble();
            for (int method = 0; method < means.Length; method++)
            {
                for (int point = 0; point < sweep.Count; point++)
                {
                    scores.Add(Metric.Mse, method, point, -Math.Log(1 - shared) * means[method][point] * trial.Random.NextDouble(0.9, 1.1));
                    scores.Add(Lost, method, point, shared < means[method][point] ? 1 : 0);
                }
            }
        }
    }
}
