using NbIotConformance.Harness.Bounds;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Runs;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers;

namespace NbIotConformance.Harness.Comparisons.Experiments.Uplink;

/// <summary>One thread's bench for comparing built-in receivers: it sends a burst through the link once, and puts the same samples to each.</summary>
internal sealed class ReceiverBench
{
    private readonly Tap tap = new();
    private readonly Trial sender;
    private readonly Dictionary<Method, ReceiverPort> ports = new(ReferenceEqualityComparer.Instance);

    public ReceiverBench() => sender = new Trial(new ReceiverPort(tap));

    /// <summary>The truth of the latest burst.</summary>
    public Link Link => sender.Workspace<Link>();

    /// <summary>The latest burst as it was received.</summary>
    public ReceiverRequest Request => tap.Request;

    /// <summary>The keys under `setup`: those of any case, less the SNR, which is swept.</summary>
    public static Scenario ReadScenario(Fields setup, CaseContext context, UplinkChannel channel, params IEnumerable<string> ownKeys) =>
        ScenarioReader.Read(setup.Only(["antennas", "signal", "propagation", "impairments", .. ownKeys]), context, channel, needsSnr: false);

    public static IReadOnlyList<ReceiverFamily> FamiliesFor(UplinkChannel channel) =>
        [.. BuiltInReceivers.Families.Where(family => family.Channels.Contains(channel))];

    public static MethodFamily AsMethod(ReceiverFamily family) => new(family.Name, family.Summary, family.Settings);

    /// <summary>The trials that <see cref="Send"/> runs.</summary>
    public static TrialSeries SeriesOf(Scenario scenario, CaseContext context, bool withSignal = true) =>
        new(context.Id, [], trial => Link.Begin(trial, scenario, withSignal).Send());

    /// <summary>A trial has the same payload, fading and noise at every SNR.</summary>
    public void Send(Trial trial, TrialSeries series, double snrDb) => sender.Run(series, trial.Seed, trial.Number, snrDb);

    /// <summary>A method's answer to the latest burst. A method that is none of these families is the perfect-knowledge bound.</summary>
    public ReceiverReply Ask(Method method, IReadOnlyList<ReceiverFamily> families) =>
        (ports.GetValueOrDefault(method) ?? Open(method, families)).Ask(Request);

    private ReceiverPort Open(Method method, IReadOnlyList<ReceiverFamily> families)
    {
        var family = families.SingleOrDefault(known => known.Name == method.Family.Name);
        IReceiver Create() => family is null
            ? new PerfectKnowledge(() => Link)
            : family.Create(new ReceiverInfo(family.Name, RunHeader.ToolVersion, family.Channels, SampleRates.LowestHz), method.Settings);
        return ports[method] = new ReceiverPort(new ReceiverSource(method.Name, Create));
    }

    // Stands where a receiver would, and keeps what it is given.
    private sealed class Tap : IReceiver
    {
        private ScratchBuffer<Iq> samples;
        private (SignalConfig Signal, int Antennas, int Length) latest;

        public ReceiverInfo Info { get; } = new("tap", "", Enum.GetValues<UplinkChannel>(), SampleRates.LowestHz);

        public ReceiverRequest Request => new(latest.Signal, Info.SampleRateHz, latest.Antennas, samples.Take(latest.Length));

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            latest = (request.Signal, request.Antennas, request.AllSamples.Length);
            request.AllSamples.CopyTo(samples.Take(latest.Length));
        }
    }
}
