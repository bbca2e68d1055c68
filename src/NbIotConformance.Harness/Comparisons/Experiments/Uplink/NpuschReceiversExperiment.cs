using NbIotConformance.Harness.Bounds;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Kinds;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Receivers;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Comparisons.Experiments.Uplink;

/// <summary>Bit and block errors of NPUSCH format 1 receivers after one transmission, beside perfect knowledge.</summary>
internal sealed class NpuschReceiversExperiment(IReadOnlyList<ReceiverFamily> families) : Experiment
{
    private static readonly Metric Bler = new("bler", "Block error rate", MetricScale.Proportion);

    public NpuschReceiversExperiment()
        : this(ReceiverBench.FamiliesFor(UplinkChannel.Npusch1))
    {
    }

    public override string Name => "npusch-receivers";

    public override string Summary => "Error rates of the built-in NPUSCH format 1 receivers, and of perfect knowledge";

    public override IReadOnlyList<Axis> Axes { get; } = [Axis.Snr with { Lowest = -50 }];

    public override IReadOnlyList<Metric> Metrics { get; } = [Metric.Ber, Bler];

    public override IReadOnlyList<MethodFamily> Methods { get; } =
        [.. families.Select(ReceiverBench.AsMethod), new(PerfectKnowledge.Name, "A bound: the reference receiver's decoder, told the true channel")];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        var scenario = ReceiverBench.ReadScenario(setup, context, UplinkChannel.Npusch1);
        var bound = methods.FirstOrDefault(method => method.Family.Name == PerfectKnowledge.Name);
        if (bound is not null && TrueChannel.Objection(scenario) is { } objection)
        {
            throw bound.Keys.Invalid("method", "another method, or another setup", $" The bound does not apply: {objection}.");
        }

        var (series, grant) = (ReceiverBench.SeriesOf(scenario, context), (Npusch1Config)scenario.Signal.Config);
        return new ExperimentPlan(scenario.Describe(), Run)
        {
            Cost = scenario.Cost * sweep.Count * methods.Count,
            Describe = _ => new CaseDetails { Notes = bound is null ? [] : [PerfectKnowledge.Caveat] },
        };

        void Run(Trial trial, Scores scores)
        {
            var bench = trial.Workspace<ReceiverBench>();
            for (int point = 0; point < sweep.Count; point++)
            {
                bench.Send(trial, series, sweep.Points[point]);
                for (int method = 0; method < methods.Count; method++)
                {
                    var reply = bench.Ask(methods[method], families);
                    for (int block = 0; block < grant.TransportBlocks; block++)
                    {
                        int errors = BitErrors.In(reply, block, bench.Link.Truth.Block(block));
                        scores.Add(Metric.Ber, method, point, (double)errors / grant.TbsBits / grant.TransportBlocks);
                        scores.Add(Bler, method, point, (double)Math.Sign(errors) / grant.TransportBlocks);
                    }
                }
            }
        }
    }
}
