using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Receivers;

namespace NbIotConformance.Harness.Comparisons.Experiments.Uplink;

/// <summary>False alarms of NPRACH receivers, on any preamble of the resource, at several input levels.</summary>
internal sealed class NprachNoiseExperiment(IReadOnlyList<ReceiverFamily> families) : Experiment
{
    private static readonly Metric FalseAlarm = new("falseAlarm", "False alarms", MetricScale.Proportion);

    public NprachNoiseExperiment()
        : this(ReceiverBench.FamiliesFor(UplinkChannel.Nprach))
    {
    }

    public override string Name => "nprach-noise";

    public override string Summary => "False alarms of the built-in NPRACH receivers against the input level";

    public override IReadOnlyList<Axis> Axes { get; } = [new("gainDb", "Input level, dB", -200, 200)];

    public override IReadOnlyList<Metric> Metrics { get; } = [FalseAlarm];

    public override IReadOnlyList<MethodFamily> Methods { get; } = [.. families.Select(ReceiverBench.AsMethod)];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        var scenario = ReceiverBench.ReadScenario(setup, context, UplinkChannel.Nprach);
        var impairments = scenario.Impairments;
        var levels = sweep.Points
            .Select(gainDb => scenario with { Impairments = impairments with { GainDb = impairments.GainDb + gainDb } })
            .Select(atLevel => ReceiverBench.SeriesOf(atLevel, context, withSignal: false)).ToList();
        return new ExperimentPlan($"{scenario.Describe()}; noise alone", Run) { Cost = scenario.Cost * sweep.Count * methods.Count };

        void Run(Trial trial, Scores scores)
        {
            var bench = trial.Workspace<ReceiverBench>();
            for (int point = 0; point < levels.Count; point++)
            {
                bench.Send(trial, levels[point], snrDb: 0);
                for (int method = 0; method < methods.Count; method++)
                {
                    scores.Add(FalseAlarm, method, point, bench.Ask(methods[method], families).Detections.IsEmpty ? 0 : 1);
                }
            }
        }
    }
}
