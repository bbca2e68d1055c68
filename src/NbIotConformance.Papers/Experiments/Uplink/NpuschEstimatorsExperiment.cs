using System.Numerics.Tensors;
using NbIotConformance.Cases.Kinds.Npusch;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Receivers.Npusch.Subframes;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>The error of the per-subframe NPUSCH estimators at the pilots, over the channel's mean power.</summary>
internal sealed class NpuschEstimatorsExperiment(IReadOnlyList<SubframeFamily> families) : Experiment
{
    public override string Name => "npusch-estimators";

    public override string Summary => "Mean squared error of the LS and MMSE estimators of NPUSCH format 1, at the pilots";

    public override IReadOnlyList<Axis> Axes { get; } = [SweepKeys.Snr];

    public override IReadOnlyList<Metric> Metrics { get; } = [Metric.Mse];

    public override IReadOnlyList<MethodFamily> Methods { get; } = [.. families.Select(MethodReceivers.AsMethod), OwnMethods.Estimator];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        var scenario = MethodReceivers.ReadScenario(setup, context, PhysicalChannel.Npusch1);
        if (TrueChannel.Objection(scenario) is not null || !scenario.Propagation.FrequencyOffsetHz.IsZero)
        {
            throw setup.Place.Error("the true channel is known only without impairments, phase noise and a frequency offset. Leave them out.");
        }

        var source = new TrialSource(scenario, context.Id);
        var own = new OwnMethods(methods, context);
        return new ExperimentPlan(scenario.Describe(), Run)
        {
            Files = own.Files,
            Cost = scenario.Cost * sweep.Count,
            Theory = (_, method) => EstimatorTheory.Of(methods[method], scenario) is { } mseAt ? point => mseAt(sweep.Points[point]) : null,
        };

        void Run(Bench bench, Scores scores)
        {
            var meter = bench.Workspace<ErrorMeter>();
            for (int point = 0; point < sweep.Count; point++)
            {
                var request = bench.Trial.Draw(source, bench.Seed, bench.Number, sweep.Points[point]).MakeRequest(SampleRates.LowestHz);
                meter.Take(request, bench.Trial.Arrival);
                for (int method = 0; method < methods.Count; method++)
                {
                    scores.Add(Metric.Mse, method, point, meter.ErrorOf(bench, methods[method], families, own));
                }
            }
        }
    }

    private sealed class ErrorMeter
    {
        private readonly SymbolDemodulator demodulator = new();
        private readonly ReceivedGrid grid = new();
        private readonly TrueChannel channel = new();
        private readonly ChannelEstimate truth = new(), estimate = new();
        private readonly Dictionary<Method, SubframeEstimator> estimators = new(ReferenceEqualityComparer.Instance);

        public void Take(ReceiverRequest request, Arrival arrival)
        {
            demodulator.Demodulate(request, grid);
            (channel.Arrival, channel.SampleRateHz) = (arrival, request.SampleRateHz);
            channel.Estimate(grid, truth.ResetFor(grid));
        }

        public double ErrorOf(Bench bench, Method method, IReadOnlyList<SubframeFamily> families, OwnMethods own)
        {
            bench.Context.Clock.Enter();
            try
            {
                (estimators.GetValueOrDefault(method) ?? Open(method, families, own)).Estimate(grid, estimate.ResetFor(grid));
            }
            catch (Exception error) when (method.OwnSpec is not null && error is not InputException)
            {
                estimators.Remove(method);
                throw OwnMethods.Fault(method, error);
            }
            finally
            {
                bench.Context.Clock.Leave();
            }

            ref readonly var layout = ref grid.Layout;
            double sum = 0;
            for (int antenna = 0; antenna < grid.Antennas; antenna++)
            {
                for (int slot = 0; slot < layout.Slots; slot++)
                {
                    int at = grid.Place(slot, layout.FirstPilot);
                    Span<Iq> found = estimate.Gains(antenna).Slice(at, layout.Tones), real = truth.Gains(antenna).Slice(at, layout.Tones);
                    sum += Math.Pow(TensorPrimitives.Distance(IqMath.Floats(found), IqMath.Floats(real)), 2);
                }
            }

            return sum / (grid.Antennas * layout.Slots * layout.Tones) / channel.MeanPower(grid);
        }

        private SubframeEstimator Open(Method method, IReadOnlyList<SubframeFamily> families, OwnMethods own)
        {
            var family = OwnMethods.IsEstimator(method)
                ? new PluginFamily(own.EstimatorOf(method).Create)
                : families.Single(known => known.Name == method.Family.Name);
            return estimators[method] = family.CreateEstimator(method.Settings);
        }
    }
}
