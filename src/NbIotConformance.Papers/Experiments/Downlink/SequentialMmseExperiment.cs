using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Papers.Downlink.Sequential;
using NbIotConformance.Papers.Downlink.Theory;
using NbIotConformance.Receivers.Downlink.Estimation;
using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Papers.Experiments.Downlink;

/// <summary>The link of "Sequential Channel Estimation in the Presence of Random Phase Noise in NB-IoT Systems" (arXiv:1706.04350).</summary>
internal sealed class SequentialMmseExperiment : Experiment
{
    private const string Pilots = "pilots";

    private static readonly Axis Copies = new("copies", "Copies received", 1, 256, Whole: true);
    private static readonly string[] Profiles = [DownlinkKeys.Independent, .. DownlinkKeys.Profiles];
    private static readonly ReceiverSetting[] Statistics =
        [DownlinkKeys.ProfileSetting(DownlinkKeys.Independent, Profiles), DownlinkKeys.DopplerSetting("0")];

    private static readonly ReceiverSetting Correction =
        new("phaseCorrection", "weighted", "Turns each copy by its estimated phase, in full or weighted by how sure that is")
        {
            Choices = ["weighted", "full", "none"],
        };

    private static readonly MethodFamily Sequential = new("sequential", "Sequential MMSE over the copies", [Correction, .. Statistics]);
    private static readonly MethodFamily KnownPhase = new("known-phase", "A bound: the same on copies without the random phase", Statistics);

    public override string Name => "sequential-mmse";

    public override string Summary => "The NB-IoT downlink reference signal, repeated with a random phase on each copy";

    public override IReadOnlyList<Axis> Axes { get; } = [Copies, SweepKeys.Snr];

    public override IReadOnlyList<Metric> Metrics { get; } = [Metric.Mse];

    public override IReadOnlyList<MethodFamily> Methods { get; } = [Sequential, KnownPhase];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        setup.Only(DownlinkKeys.Profile, DownlinkKeys.DopplerHz, Axis.Snr.Name, Copies.Name, Pilots);
        int pilots = setup.Has(Pilots) ? setup.Integer(Pilots, 1, Carrier.NbIotPilots) : Carrier.NbIotPilots;
        var carrier = Carrier.NbIot(pilots: pilots);
        var model = DownlinkKeys.ReadChannel(setup, Profiles, "flat", dopplerHz: 0);
        (double Noise, int Copies)[] points =
            [.. DownlinkKeys.NoisePowers(sweep, setup).Zip(sweep.ValuesOf(Copies, setup, 20), (noise, count) => (noise, (int)count))];
        string conditions = $"NB-IoT downlink pilots with random phase, {DownlinkKeys.Describe(model)}{DownlinkKeys.DescribeFixed(setup, Axes)}"
            + (setup.Has(Pilots) ? $", {Pilots} {pilots}" : "");
        return new ExperimentPlan(conditions, PreparedLinks.ForEachThread(() => Prepare(carrier, model, points, methods)))
        {
            Cost = 0.1 * methods.Count * (sweep.Axis == Copies ? points[^1].Copies : points.Sum(point => point.Copies)),
            Theory = (_, method) => methods[method].Family != KnownPhase ? null : point =>
                SequentialTheory.KnownPhaseMse(
                    carrier, model, DownlinkKeys.AssumedBy(methods[method]), points[point].Noise, points[point].Copies),
        };
    }

    private static Action<Bench, Scores> Prepare(
        Carrier carrier, ChannelModel model, (double Noise, int Copies)[] points, IReadOnlyList<Method> methods)
    {
        var link = new RepetitionLink(carrier, model);
        var estimators = methods.Select(method => new SequentialMmse(carrier, DownlinkKeys.AssumedBy(method), CorrectionOf(method))).ToArray();
        return (bench, scores) =>
        {
            link.Draw(bench.Random);
            for (int point = 0; point < points.Length; point++)
            {
                // A sweep of the copies goes on from the previous point.
                var (noise, copies) = points[point];
                for (int copy = point > 0 && points[point - 1].Copies < copies ? points[point - 1].Copies : 0; copy < copies; copy++)
                {
                    link.Send(copy, noise, bench.Random);
                    for (int method = 0; method < estimators.Length; method++)
                    {
                        double error = link.Measure(estimators[method], withRandomPhase: ReferenceEquals(methods[method].Family, Sequential));
                        scores.Add(Metric.Mse, method, point, copy == copies - 1 ? error : 0);
                    }
                }
            }
        };
    }

    private static PhaseCorrection CorrectionOf(Method method) =>
        method.Family == KnownPhase ? PhaseCorrection.None : Enum.Parse<PhaseCorrection>(method.Settings[Correction.Name], ignoreCase: true);
}
