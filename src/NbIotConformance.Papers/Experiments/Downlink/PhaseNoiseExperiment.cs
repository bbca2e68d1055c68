using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.PhaseNoise;
using NbIotConformance.Papers.Downlink.Theory;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Papers.Experiments.Downlink;

/// <summary>The link of Wang, Jalloul and Gomaa on phase-noise compensation in the LTE downlink.</summary>
internal sealed class PhaseNoiseExperiment : Experiment
{
    // 5 km/h at 2 GHz.
    private const double PedestrianDopplerHz = 9.27;

    private static readonly Axis Beta = new("betaHz", "One-sided linewidth β, Hz", 0, 2000);
    private static readonly Metric Residual = new("residual", "Interference and noise", MetricScale.Power);

    // A mean of decibels, which one subframe full of wrong decisions cannot swamp as it does the mean residual.
    private static readonly Metric Sinad = new("sinad", "SINAD of a subframe", MetricScale.Linear, "dB") { HigherIsBetter = true };

    private static readonly ReceiverSetting
        AssumedBeta =
            new(Beta.Name, "actual", "The linewidth that it assumes; actual follows the link's") { Choices = ["actual"], Highest = Beta.Highest },
        CommonPhase = new("cpeStatistics", "true", "Whether its correlation in time includes the common phase error") { Choices = ["true", "false"] },
        Blocks = new("resourceBlocks", "1", "How many resource blocks it estimates together") { Choices = ["1", "3", "5", "15"] },
        PhaseSamples = new("phaseSamples", "50", "M, the phase samples in a symbol; 1 leaves the interference in") { Lowest = 1, Highest = 128 },
        Taps = new("taps", "18", "L, the sample-spaced taps of its channel fit") { Lowest = 1, Highest = 32 };

    private static readonly ReceiverSetting[] Statistics =
        [DownlinkKeys.ProfileSetting("pedb", DownlinkKeys.FadingProfiles), DownlinkKeys.DopplerSetting(Numbers.Show(PedestrianDopplerHz)), Blocks];

    private static readonly MethodFamily
        Mmse = new("mmse-2d", "2-D MMSE estimation, then zero forcing", [.. Statistics, AssumedBeta, CommonPhase]),
        Ide = new("ide", "Iterative detection and estimation, starting from mmse-2d", [.. Mmse.Settings, PhaseSamples, Taps]),
        Interpolation = new("interpolation", "Least squares on the pilots, interpolated linearly in frequency and time"),
        NoCompensation = new("no-compensation", "A benchmark: the true channel, with the phase known only at the start of the subframe"),
        KnownCpe = new("known-cpe", "A benchmark: the true channel and common phase error, which leaves only the interference"),
        NoPhaseNoise = new("no-phase-noise", "A benchmark: mmse-2d behind a perfect oscillator", Statistics),
        Perfect = new("perfect", "A bound: the true channel behind a perfect oscillator");

    public override string Name => "phase-noise";

    public override string Summary => "The LTE downlink at 3 MHz, two uncoded 16QAM streams, with Wiener phase noise on the samples";

    public override IReadOnlyList<Axis> Axes { get; } = [SweepKeys.Snr, Beta, DownlinkKeys.Iterations];

    public override IReadOnlyList<Metric> Metrics { get; } = [Metric.Ber, Metric.Mse, Residual, Sinad];

    public override IReadOnlyList<MethodFamily> Methods { get; } = [Ide, Mmse, Interpolation, NoCompensation, KnownCpe, NoPhaseNoise, Perfect];

    public override ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context)
    {
        setup.Only([DownlinkKeys.Profile, DownlinkKeys.DopplerHz, .. Axes.Select(axis => axis.Name)]);
        var model = DownlinkKeys.ReadChannel(setup, DownlinkKeys.FadingProfiles, "pedb", PedestrianDopplerHz);
        Point[] points =
        [
            .. DownlinkKeys.NoisePowers(sweep, setup).Zip(sweep.ValuesOf(Beta, setup, 25), sweep.ValuesOf(DownlinkKeys.Iterations, setup, 5))
                .Select(at => new Point(at.First, at.Second, (int)at.Third)),
        ];
        var loops = methods.Select(method =>
            method.Family == Ide ? new IdeSettings(1, method.Integer(PhaseSamples.Name), method.Integer(Taps.Name)) : null).ToList();
        string conditions = $"LTE 3 MHz, 2x2, 16QAM, {DownlinkKeys.Describe(model)}{DownlinkKeys.DescribeFixed(setup, Axes)}";
        return new ExperimentPlan(conditions, PreparedLinks.ForEachThread(() => Prepare(model, points, methods, loops)))
        {
            Cost = points.Sum(point => loops.Sum(loop => loop is null ? 30 : 150 * point.Iterations)),
            Theory = (metric, method) => TheoryOf(metric, methods[method], model) is { } theory ? point => theory(points[point]) : null,
        };
    }

    private static Action<Bench, Scores> Prepare(ChannelModel model, Point[] points, IReadOnlyList<Method> methods, List<IdeSettings?> loops)
    {
        var (link, detection) = (new SpatialLink(model), new SpatialResult(SpatialLink.Carrier));
        SpatialReceiver ReceiverOf(Method method, IdeSettings? loop, Point point) => new(
            SpatialLink.Carrier, SpatialLink.Qam, EstimatorOf(method, point, link),
            loop is null ? IdeSettings.None : loop with { Iterations = point.Iterations });
        var receivers = points.Select(point => methods.Zip(loops, (method, loop) => ReceiverOf(method, loop, point)).ToArray()).ToArray();
        bool[] clean = [.. methods.Select(IsClean)];
        return (bench, scores) =>
        {
            link.Draw(bench.Random);
            for (int point = 0; point < points.Length; point++)
            {
                // A sweep of the iterations works on one reception.
                if (point == 0 || points[point].Iterations == points[point - 1].Iterations)
                {
                    link.Send(points[point].BetaHz, points[point].Noise, bench.Random);
                }

                for (int method = 0; method < clean.Length; method++)
                {
                    receivers[point][method].Receive(clean[method] ? link.Clean : link.Impaired, detection);
                    scores.Add(Metric.Ber, method, point, link.BitErrorRate(detection));
                    scores.Add(Metric.Mse, method, point, detection.Channel.MeanSquaredDistance(clean[method] ? link.Response : link.Effective));
                    double residual = link.Residual(detection);
                    scores.Add(Residual, method, point, residual);
                    scores.Add(Sinad, method, point, Decibels.FromPower(1 + (1 / residual)));
                }
            }
        };
    }

    private static bool IsClean(Method method) => method.Family == NoPhaseNoise || method.Family == Perfect;

    private static IGridEstimator EstimatorOf(Method method, Point point, SpatialLink link) => method.Family switch
    {
        var family when family == Interpolation => new PilotInterpolation(SpatialLink.Carrier),
        var family when family == KnownCpe => new KnownChannel(link.Effective),
        var family when family == NoCompensation || family == Perfect => new KnownChannel(link.Response),
        _ => new Mmse2D(AssumedBy(method, point)),
    };

    private static Mmse2DSettings AssumedBy(Method method, Point point)
    {
        var model = DownlinkKeys.AssumedBy(method);
        var phase = new WienerPhase(SpatialLink.Carrier, IsClean(method) ? 0 : method.Number(AssumedBeta.Name) ?? point.BetaHz);
        bool commonPhase = method.Settings.GetValueOrDefault(CommonPhase.Name) == "true";
        return new(model.Profile!, model.DopplerHz, phase, commonPhase, method.Integer(Blocks.Name));
    }

    private static Func<Point, double>? TheoryOf(Metric metric, Method method, ChannelModel model)
    {
        WienerPhase PhaseAt(Point point) => new(SpatialLink.Carrier, IsClean(method) ? 0 : point.BetaHz);
        PhaseNoiseTheory At(Point point) =>
            new(new Mmse2DSettings(model.Profile!, model.DopplerHz, PhaseAt(point), CommonPhase: true, Blocks: 1), point.Noise);
        return method.Family switch
        {
            var family when family == Perfect && metric == Metric.Ber => point => RayleighBer.Of(SpatialLink.Qam, point.Noise, branches: 1),
            var family when family == KnownCpe && metric == Residual => point => PhaseNoiseTheory.Interference(PhaseAt(point)) + point.Noise,
            var family when family == Interpolation && metric == Metric.Mse => point => At(point).InterpolationMse(),
            var family when (family == Mmse || family == NoPhaseNoise) && metric == Metric.Mse => point =>
                At(point).MmseMse(AssumedBy(method, point)),
            _ => null,
        };
    }

    private readonly record struct Point(double Noise, double BetaHz, int Iterations);
}
