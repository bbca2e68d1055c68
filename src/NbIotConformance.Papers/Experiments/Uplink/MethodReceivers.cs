using System.Collections.Concurrent;
using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Npusch.Subframes;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>The receivers that a case compares, built in or a user's own. Each gets the same samples.</summary>
internal sealed class MethodReceivers(IReadOnlyList<Method> methods, IReadOnlyList<ReceiverFamily> families, CaseContext context)
{
    private readonly OwnMethods own = new(methods, context);
    private readonly ConcurrentDictionary<string, ReceiverRecord> records = [];
    private readonly Method[] ownReceivers = [.. methods.Where(OwnMethods.IsReceiver)];

    /// <summary>The keys under `setup`: those of any case, less the SNR, which is swept.</summary>
    public static Scenario ReadScenario(Fields setup, CaseContext context, UplinkChannel channel, params IEnumerable<string> ownKeys) =>
        ScenarioReader.Read(setup.Only(["antennas", "signal", "propagation", "impairments", .. ownKeys]), context, channel, needsSnr: false);

    public static IReadOnlyList<ReceiverFamily> FamiliesFor(UplinkChannel channel) =>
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
        var port = PortOf(bench, method, request.SampleRateHz);
        bench.SetOutside(method.OwnSpec is not null);
        try
        {
            return bench.Ask(port, request);
        }
        catch (ReceiverException error)
        {
            throw OwnMethods.Fault(method, error);
        }
        catch (DeclinedException error)
        {
            throw new DeclinedException($"Method {Quoting.Quote(method.Name)}: {error.Message}");
        }
        finally
        {
            bench.SetOutside(false);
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
        var port = PortOf(bench, method, SampleRates.LowestHz);
        bench.SetOutside(true);
        try
        {
            return port.Info.SampleRateHz;
        }
        catch (ReceiverException error)
        {
            throw OwnMethods.Fault(method, error);
        }
        finally
        {
            bench.SetOutside(false);
        }
    }

    private ReceiverPort PortOf(Bench bench, Method method, int rateHz)
    {
        var ports = bench.Workspace<Ports>();
        if (OwnMethods.IsReceiver(method))
        {
            return ports.BySpec.GetValueOrDefault(method.OwnSpec!)
                ?? (ports.BySpec[method.OwnSpec!] = Open(own.ReceiverOf(method, bench.Receiver.Timeout)));
        }

        return ports.ByMethod.GetValueOrDefault(method) ?? (ports.ByMethod[method] = Open(method, rateHz));
    }

    private ReceiverPort Open(ReceiverSource source) => new(source, records.GetOrAdd(source.Spec, _ => new()));

    private ReceiverPort Open(Method method, int rateHz)
    {
        var family = OwnMethods.IsEstimator(method)
            ? new PluginFamily(own.EstimatorOf(method).Create)
            : families.Single(known => known.Name == method.Family.Name);
        var info = new ReceiverInfo(family.Name, ToolBuild.Version, family.Channels, rateHz);
        return new ReceiverPort(new ReceiverSource(method.Name, () => family.Create(info, method.Settings)));
    }

    /// <summary>One thread's instances. A user's receiver serves all cases that name it, so a job starts one process of it.</summary>
    private sealed class Ports : IDisposable
    {
        public Dictionary<Method, ReceiverPort> ByMethod { get; } = new(ReferenceEqualityComparer.Instance);

        public Dictionary<string, ReceiverPort> BySpec { get; } = [];

        public void Dispose()
        {
            foreach (var port in ByMethod.Values.Concat(BySpec.Values))
            {
                port.Dispose();
            }
        }
    }
}
