using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>One thread's instances of the built-in receivers that a case compares. Each gets the same samples.</summary>
internal sealed class MethodReceivers
{
    private readonly Dictionary<Method, ReceiverPort> ports = new(ReferenceEqualityComparer.Instance);

    /// <summary>The keys under `setup`: those of any case, less the SNR, which is swept.</summary>
    public static Scenario ReadScenario(Fields setup, CaseContext context, UplinkChannel channel, params IEnumerable<string> ownKeys) =>
        ScenarioReader.Read(setup.Only(["antennas", "signal", "propagation", "impairments", .. ownKeys]), context, channel, needsSnr: false);

    public static IReadOnlyList<ReceiverFamily> FamiliesFor(UplinkChannel channel) =>
        [.. ReceiverCatalog.Families.Where(family => family.Channels.Contains(channel))];

    public static MethodFamily AsMethod(ReceiverFamily family) => new(family.Name, family.Summary, family.Settings);

    /// <summary>Draws the bench's trial, which has the same payload, fading and noise at every SNR, and makes its burst.</summary>
    public static ReceiverRequest Send(Bench bench, TrialSource source, double snrDb) =>
        bench.Trial.Draw(source, bench.Seed, bench.Number, snrDb).MakeRequest(SampleRates.LowestHz);

    public ReceiverReply Ask(Method method, IReadOnlyList<ReceiverFamily> families, ReceiverRequest request) =>
        (ports.GetValueOrDefault(method) ?? Open(method, families)).Ask(request);

    private ReceiverPort Open(Method method, IReadOnlyList<ReceiverFamily> families)
    {
        var family = families.Single(known => known.Name == method.Family.Name);
        var info = new ReceiverInfo(family.Name, ToolBuild.Version, family.Channels, SampleRates.LowestHz);
        return ports[method] = new ReceiverPort(new ReceiverSource(method.Name, () => family.Create(info, method.Settings)));
    }
}
