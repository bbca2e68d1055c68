using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Kinds.Npusch;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>Bit and block errors of NPUSCH format 1 receivers after one transmission, beside perfect knowledge.</summary>
internal sealed class NpuschReceiversExperiment(IReadOnlyList<ReceiverFamily> families) : Experiment
{
    private static readonly Metric Bler = new("bler", "Block error rate", MetricScale.Proportion);

    public override string Name => "npusch-receivers";

    public override string Summary => "Error rates of NPUSCH format 1 receivers, and of perfect knowledge";

    public override IReadOnlyList<Axis> Axes { get; } = [SweepKeys.Snr with { Lowest = -50 }];

    public override IReadOnlyList<Metric> Metrics { get; } = [Metric.Ber, Bler];

    public override IReadOnlyList<MethodFamily> Methods { get; } =
    [
        .. families.Select(MethodReceivers.AsMethod),
        new(PerfectKnowledge.Name, "A bound: the reference receiver's decoder, told the true channel"),
        .. OwnMethods.Receivers,
        OwnMethods.Estimator,
    ];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        var scenario = MethodReceivers.ReadScenario(setup, context, PhysicalChannel.Npusch1);
        var bound = methods.FirstOrDefault(method => method.Family.Name == PerfectKnowledge.Name);
        if (bound is not null && TrueChannel.Objection(scenario) is { } objection)
        {
            throw bound.Keys.Invalid("method", "another method, or another setup", $" The bound does not apply: {objection}.");
        }

        var (source, grant) = (new TrialSource(scenario, context.Id), (Npusch1Config)scenario.Signal.Config);
        var receivers = new MethodReceivers(methods, families, context);
        return new ExperimentPlan(scenario.Describe(), Run)
        {
            Files = receivers.Files,
            Cost = scenario.Cost * sweep.Count * methods.Count,
            Describe = _ => new CaseDetails { Notes = bound is null ? [] : [BoundSearch.Caveat] },
        };

        void Run(Bench bench, Scores scores)
        {
            for (int point = 0; point < sweep.Count; point++)
            {
                var request = receivers.Send(bench, source, sweep.Points[point]);
                for (int method = 0; method < methods.Count; method++)
                {
                    var reply = methods[method].Family.Name == PerfectKnowledge.Name
                        ? bench.Workspace<PerfectKnowledge>().Decode(request, bench.Trial.Arrival)
                        : receivers.Ask(bench, methods[method], request);
                    for (int block = 0; block < grant.TransportBlocks; block++)
                    {
                        int errors = BitErrors.In(reply, block, bench.Trial.Truth.Block(block));
                        scores.Add(Metric.Ber, method, point, (double)errors / grant.TbsBits / grant.TransportBlocks);
                        scores.Add(Bler, method, point, (double)Math.Sign(errors) / grant.TransportBlocks);
                    }
                }
            }
        }
    }
}
