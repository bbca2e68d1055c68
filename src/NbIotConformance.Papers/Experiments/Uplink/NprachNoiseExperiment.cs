using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>False alarms of NPRACH receivers, on any preamble of the resource, at several input levels.</summary>
internal sealed class NprachNoiseExperiment(IReadOnlyList<ReceiverFamily> families) : Experiment
{
    private static readonly Metric FalseAlarm = new("falseAlarm", "False alarms", MetricScale.Proportion);

    public override string Name => "nprach-noise";

    public override string Summary => "False alarms of NPRACH receivers against the input level";

    public override IReadOnlyList<Axis> Axes { get; } = [new("gainDb", "Input level, dB", -200, 200)];

    public override IReadOnlyList<Metric> Metrics { get; } = [FalseAlarm];

    public override IReadOnlyList<MethodFamily> Methods { get; } = [.. families.Select(MethodReceivers.AsMethod), .. OwnMethods.Receivers];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        var scenario = MethodReceivers.ReadScenario(setup, context, PhysicalChannel.Nprach);
        var impairments = scenario.Impairments;
        var levels = sweep.Points
            .Select(gainDb => scenario with { Impairments = impairments with { GainDb = impairments.GainDb + gainDb } })
            .Select(atLevel => new TrialSource(atLevel, context.Id) { HasSignal = false }).ToList();
        var receivers = new MethodReceivers(methods, families, context);
        return new ExperimentPlan($"{scenario.Describe()}; noise alone", Run)
        {
            Files = receivers.Files,
            Cost = scenario.Cost * sweep.Count * methods.Count,
        };

        void Run(Bench bench, Scores scores)
        {
            for (int point = 0; point < levels.Count; point++)
            {
                var request = receivers.Send(bench, levels[point], snrDb: 0);
                for (int method = 0; method < methods.Count; method++)
                {
                    scores.Add(FalseAlarm, method, point, receivers.Ask(bench, methods[method], request).Detections.IsEmpty ? 0 : 1);
                }
            }
        }
    }
}
