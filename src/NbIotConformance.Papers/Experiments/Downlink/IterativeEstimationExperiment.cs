using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Iterative;
using NbIotConformance.Papers.Downlink.Theory;
using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Papers.Experiments.Downlink;

/// <summary>The link of Kadrija, Simko and Rupp, "Iterative Channel Estimation in LTE Systems".</summary>
internal sealed class IterativeEstimationExperiment : Experiment
{
    private const int Subcarriers = 72;

    private static readonly Metric Throughput = new("throughput", "Throughput", MetricScale.Linear, "Mbit/s") { HigherIsBetter = true };
    private static readonly Metric RawBer = new("rawBer", "Bit error rate before decoding", MetricScale.Proportion);

    private static readonly ReceiverSetting
        FedBack = new("feedback", "a-posteriori", "What the turbo decoder gives back; none uses the pilots alone")
        {
            Choices = ["a-posteriori", "extrinsic", "hard", "signs", "none"],
        },
        Turbo = new("turboIterations", "8", "The most iterations of each turbo decoding") { Lowest = 1, Highest = 100 },
        Profile = DownlinkKeys.ProfileSetting("pedb", DownlinkKeys.FadingProfiles),
        Window = new("window", "12", "L, the closest subcarriers that it filters") { Lowest = 1, Highest = Subcarriers };

    private static readonly MethodFamily
        Ls = new("ls", "Least squares on each subcarrier", FedBack, Turbo),
        Almmse = new("almmse", "Approximate LMMSE over the closest subcarriers", FedBack, Turbo, Profile, Window),
        Lmmse = new("lmmse", "LMMSE over all subcarriers", FedBack, Turbo, Profile),
        Perfect = new("perfect", "A bound: the true channel", Turbo);

    public override string Name => "iterative-estimation";

    public override string Summary => "The turbo-coded LTE downlink at 1.4 MHz with transmit diversity, in block fading";

    public override IReadOnlyList<Axis> Axes { get; } = [SweepKeys.Snr, DownlinkKeys.Iterations];

    public override IReadOnlyList<Metric> Metrics { get; } = [Throughput, Metric.Mse, RawBer];

    public override IReadOnlyList<MethodFamily> Methods { get; } = [Ls, Almmse, Lmmse, Perfect];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        setup.Only(["cqi", DownlinkKeys.Profile, .. Axes.Select(axis => axis.Name)]);
        int cqi = setup.Integer("cqi", 4);
        var format = CodedSubframe.Cqis.Contains(cqi) ? new CodedSubframe(cqi) : throw setup.Invalid("cqi", Wording.Or(CodedSubframe.Cqis));
        var model = DownlinkKeys.ReadChannel(setup, DownlinkKeys.FadingProfiles, "pedb");
        (double Noise, int Iterations)[] points =
            [.. DownlinkKeys.NoisePowers(sweep, setup).Zip(sweep.ValuesOf(DownlinkKeys.Iterations, setup, 5), (noise, count) => (noise, (int)count))];
        Entry[] entries = [.. methods.Select(method => new Entry(method))];
        string conditions = FormattableString.Invariant($"LTE 1.4 MHz, 2x2 transmit diversity, CQI {cqi}, ")
            + DownlinkKeys.Describe(model) + DownlinkKeys.DescribeFixed(setup, Axes);
        return new ExperimentPlan(conditions, PreparedLinks.ForEachThread(() => Prepare(format, model, points, entries)))
        {
            Cost = format.BlockBits / 20.0 * points.Sum(point => entries.Sum(entry => entry.Feedback == Feedback.None ? 1 : point.Iterations)),
            Theory = (metric, method) => TheoryOf(metric, entries[method], format, model) is { } theory
                ? point => theory(points[point].Noise, entries[method].Feedback != Feedback.None && points[point].Iterations > 1)
                : null,
        };
    }

    private static Action<Bench, Scores> Prepare(CodedSubframe format, ChannelModel model, (double Noise, int Iterations)[] points, Entry[] entries)
    {
        var (link, receiver) = (new DiversityLink(format, model), new IterativeReceiver(format));
        var estimators = entries.Select(entry => EstimatorOf(entry, link)).ToArray();
        return (bench, scores) =>
        {
            link.Draw(bench.Random);
            for (int point = 0; point < points.Length; point++)
            {
                // A sweep of the iterations works on one reception.
                if (point == 0 || points[point].Iterations == points[point - 1].Iterations)
                {
                    link.Send(points[point].Noise, bench.Random);
                }

                for (int method = 0; method < entries.Length; method++)
                {
                    var entry = entries[method];
                    receiver.Receive(link.Reception, estimators[method], entry.Feedback, points[point].Iterations, entry.TurboIterations);
                    scores.Add(Throughput, method, point, link.IsRight(receiver.Block) ? format.PeakMbitPerS : 0);
                    scores.Add(Metric.Mse, method, point, receiver.Channel.MeanSquaredDistance(link.Response));
                    scores.Add(RawBer, method, point, link.RawBitErrorRate(receiver.Soft));
                }
            }
        };
    }

    private static Feedback FeedbackOf(Method method) => method.Settings.GetValueOrDefault(FedBack.Name) switch
    {
        "a-posteriori" => Feedback.APosteriori,
        "extrinsic" => Feedback.Extrinsic,
        "hard" => Feedback.Hard,
        "signs" => Feedback.Signs,
        _ => Feedback.None,
    };

    private static IGridEstimator EstimatorOf(Entry entry, DiversityLink link) => entry.Method.Family switch
    {
        var family when family == Perfect => new KnownChannel(link.Response),
        var family when family == Ls => new BlockLs(CodedSubframe.Carrier),
        _ => new BlockLmmse(CodedSubframe.Carrier, DownlinkKeys.AssumedBy(entry.Method), entry.Window),
    };

    // By noise power, and whether the data is fed back.
    private static Func<double, bool, double>? TheoryOf(Metric metric, Entry entry, CodedSubframe format, ChannelModel model) =>
        entry.Method.Family switch
        {
            var family when family == Perfect => metric == RawBer ? (noise, _) => RayleighBer.Of(format.Qam, noise, branches: 4) : null,
            _ when metric != Metric.Mse => null,
            var family when family == Ls => (noise, dataKnown) => BlockTheory.LsMse(model, noise, dataKnown),
            _ => (noise, dataKnown) => BlockTheory.LmmseMse(model, DownlinkKeys.AssumedBy(entry.Method), entry.Window, noise, dataKnown),
        };

    private sealed record Entry(Method Method)
    {
        public Feedback Feedback { get; } = FeedbackOf(Method);

        public int TurboIterations { get; } = Method.Integer(Turbo.Name);

        public int Window { get; } = Method.Family == Almmse ? Method.Integer(IterativeEstimationExperiment.Window.Name) : Subcarriers;
    }
}
