using System.Collections.Concurrent;
using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Npusch.Subframes;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>The receivers that a case compares, built in or a user's own. Each gets the same samples.</summary>
internal sealed class MethodReceivers(IReadOnlyList<Method> methods, IReadOnlyList<ReceiverFamily> families, CaseContext context)
{
    private readonly OwnMethods own = new(methods, context);
    private readonly ConcurrentDictionary<string, ReceiverRecord> records = [];
    private readonly Method[] ownReceivers = [.. methods.Where(OwnMethods.IsReceiver)];

    /// <summary>The keys under `setup`: those of any case, less the SNR, which is swept.</summary>
    public static Scenario ReadScenario(Fields setup, CaseContext context, PhysicalChannel channel, params IEnumerable<string> ownKeys) =>
        ScenarioReader.Read(setup.Only(["antennas", "signal", "propagation", "impairments", .. ownKeys]), context, channel, needsSnr: false);

    public static IReadOnlyList<ReceiverFamily> FamiliesFor(PhysicalChannel channel) =>
        [.. ReceiverCatalog.Families.Where(family => family.Channels.Contains(channel))];

    public static MethodFamily AsMethod(ReceiverFamily family) => new(family.Name, family.Summary, family.Settings);

    public IReadOnlyList<InputFile> Files() => own.Files();

    /// <summary>Draws the bench's trial, which has the same payload, fading and noise at every SNR, and makes its burst.</summary>
    public ReceiverRequest Send(Bench bench, TrialSource source, double snrDb)
    {
        int rateHz = SharedRateHz(bench);
        return bench.Trial.Draw(source, bench.Seed, bench.Number, snrDb).MakeRequest(rateHz);
    }

    public ReceiverReply Ask(Bench bench, Method method, ReceiverRequest request)
    {
        var connection = ConnectionOf(bench, method, request.SampleRateHz);
        bench.Context.Noise.Rewind();
        try
        {
            return FrontEndRules.WhyNotCarried(bench.Trial.Source.Scenario, request.SampleRateHz, connection.Info.FrontEnd) is { } reason
                ? throw new DeclinedException(reason)
                : connection.Ask(request);
        }
        catch (ReceiverException error)
        {
            throw OwnMethods.Fault(method, error);
        }
        catch (DeclinedException error)
        {
            throw new DeclinedException($"Method {Quoting.Quote(method.Name)}: {error.Message}");
        }
    }

    // Noise is drawn sample by sample, so all methods must take one rate. The built-in ones take any of SampleRates.All.
    private int SharedRateHz(Bench bench)
    {
        int rateHz = ownReceivers.Length == 0 ? SampleRates.LowestHz : RateHzOf(bench, ownReceivers[0]);
        foreach (var method in ownReceivers)
        {
            if (RateHzOf(bench, method) is var otherHz && otherHz != rateHz)
            {
                throw method.Keys.Place.Error(
                    $"the method {Quoting.Quote(method.Name)} asks for {otherHz} Hz and {Quoting.Quote(ownReceivers[0].Name)} for {rateHz} Hz, "
                    + "so they cannot have the same samples. Give them one rate, or a case each.");
            }
        }

        if (ownReceivers.Length < methods.Count && !SampleRates.All.Contains(rateHz))
        {
            throw ownReceivers[0].Keys.Place.Error(
                $"the method {Quoting.Quote(ownReceivers[0].Name)} asks for {rateHz} Hz, at which the built-in methods cannot run, "
                + $"so they cannot have the same samples. Let it ask for {Wording.Or(SampleRates.All)}.");
        }

        return rateHz;
    }

    private int RateHzOf(Bench bench, Method method)
    {
        try
        {
            return ConnectionOf(bench, method, SampleRates.LowestHz).Info.SampleRateHz;
        }
        catch (ReceiverException error)
        {
            throw OwnMethods.Fault(method, error);
        }
    }

    private ReceiverConnection ConnectionOf(Bench bench, Method method, int rateHz)
    {
        var connections = bench.Workspace<Connections>();
        if (OwnMethods.IsReceiver(method))
        {
            return connections.BySpec.GetValueOrDefault(method.OwnSpec!)
                ?? (connections.BySpec[method.OwnSpec!] = Open(bench, own.ReceiverOf(method, bench.Receiver.Timeout)));
        }

        return connections.ByMethod.GetValueOrDefault(method) ?? (connections.ByMethod[method] = Open(bench, method, rateHz));
    }

    private ReceiverConnection Open(Bench bench, ReceiverSource source) => new(source, records.GetOrAdd(source.Spec, _ => new()), bench.Context);

    private ReceiverConnection Open(Bench bench, Method method, int rateHz)
    {
        var family = OwnMethods.IsEstimator(method)
            ? new PluginFamily(own.EstimatorOf(method).Create)
            : families.Single(known => known.Name == method.Family.Name);
        var info = ReceiverInfo.Offering(family.Name, ToolBuild.Version, family.Channels, rateHz);
        return new ReceiverConnection(new ReceiverSource(method.Name, () => family.Create(info, method.Settings)), context: bench.Context);
    }

    /// <summary>One thread's instances. A user's receiver serves all cases that name it, so a job starts one process of it.</summary>
    private sealed class Connections : IDisposable
    {
        public Dictionary<Method, ReceiverConnection> ByMethod { get; } = new(ReferenceEqualityComparer.Instance);

        public Dictionary<string, ReceiverConnection> BySpec { get; } = [];

        public void Dispose() => ByMethod.Values.Concat(BySpec.Values).ToList().ForEach(connection => connection.Dispose());
    }
}
