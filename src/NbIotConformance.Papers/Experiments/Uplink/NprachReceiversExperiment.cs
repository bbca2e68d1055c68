using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>Missed preambles and timing errors of NPRACH receivers, for the wanted preamble alone, as the papers count them.</summary>
internal sealed class NprachReceiversExperiment(IReadOnlyList<ReceiverFamily> families) : Experiment
{
    private const double ToleranceUs = DetectionReply.TimingToleranceUs;
    private const string DistributionKey = "timingAtSnrDb";

    // The sizes of the timing errors, by method and bin. The last bin holds all that is larger or was not found.
    private const string Sizes = "timingSizes";
    private const int BinsPerTolerance = 16, Bins = 2 * BinsPerTolerance, MethodPlace = 100;

    private static readonly Metric Missed = new("missed", "Missed detection", MetricScale.Proportion);

    // A miss counts as an error of the tolerance.
    private static readonly Metric Timing = new("timing", "Mean squared timing error over 1 µs²", MetricScale.Power);

    public override string Name => "nprach-receivers";

    public override string Summary => "Missed detection and timing error of NPRACH receivers";

    public override IReadOnlyList<Axis> Axes { get; } = [SweepKeys.Snr];

    public override IReadOnlyList<Metric> Metrics { get; } = [Missed, Timing];

    public override IReadOnlyList<MethodFamily> Methods { get; } = [.. families.Select(MethodReceivers.AsMethod), .. OwnMethods.Receivers];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        var scenario = MethodReceivers.ReadScenario(setup, context, PhysicalChannel.Nprach, DistributionKey);
        double? shownDb = setup.OptionalNumber(DistributionKey, SweepKeys.Snr.Lowest, SweepKeys.Snr.Highest);
        if (context.Sweep is null && shownDb is { } given && !sweep.Points.Contains(given))
        {
            throw setup.Invalid(DistributionKey, "a point of the sweep");
        }

        var source = new TrialSource(scenario, context.Id);
        var receivers = new MethodReceivers(methods, families, context);
        return new ExperimentPlan(scenario.Describe(), Run)
        {
            Files = receivers.Files,
            Cost = scenario.Cost * sweep.Count * methods.Count,
            Theory = (metric, method) => metric == Timing && DifferentialTheory.Of(methods[method], scenario) is { } varianceAt
                ? point => varianceAt(sweep.Points[point])
                : null,
            Describe = tally => new CaseDetails { Plots = shownDb is { } atDb ? [Distribution(tally, methods, atDb)] : [] },
        };

        void Run(Bench bench, Scores scores)
        {
            for (int point = 0; point < sweep.Count; point++)
            {
                var request = receivers.Send(bench, source, sweep.Points[point]);
                double trueUs = bench.Trial.TrueToaUs;
                for (int method = 0; method < methods.Count; method++)
                {
                    double sizeUs = Math.Abs(ArrivalUs(receivers.Ask(bench, methods[method], request), bench.Trial.Truth.Preamble) - trueUs);
                    scores.Add(Missed, method, point, sizeUs > ToleranceUs ? 1 : 0);
                    scores.Add(Timing, method, point, Math.Pow(Math.Min(sizeUs, ToleranceUs), 2));
                    if (sweep.Points[point] == shownDb)
                    {
                        bench.Tally.Add(Sizes, (method * MethodPlace) + (long)Math.Min(Bins, sizeUs / ToleranceUs * BinsPerTolerance));
                    }
                }
            }
        }
    }

    // Infinite if the preamble was not found.
    private static double ArrivalUs(ReceiverReply reply, int preamble)
    {
        foreach (var detection in reply.Detections)
        {
            if (detection.Preamble == preamble)
            {
                return detection.ToaUs;
            }
        }

        return double.PositiveInfinity;
    }

    private static Plot Distribution(Tally tally, IReadOnlyList<Method> methods, double snrDb)
    {
        PlotPoint PointOf(int method, int bins) => new(
            Math.Round(bins * ToleranceUs / BinsPerTolerance, 3),
            Math.Round((double)Enumerable.Range(0, bins).Sum(bin => tally.Count(Sizes, (method * MethodPlace) + bin)) / tally.Trials, 6));

        PlotLine LineOf(Method method, int index) => new(method.Label, [.. Enumerable.Range(0, Bins + 1).Select(bins => PointOf(index, bins))]);

        return new Plot(
            $"Timing errors at {Numbers.Show(snrDb)} dB",
            "Size of the error, µs",
            "Share of preambles found within it",
            LogY: false,
            [.. methods.Select(LineOf)]);
    }
}
