using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Kinds.Transmitters;

/// <summary>The quality of a device's transmitter, measured on a capture against TS 36.101. It does not use the receiver under test.</summary>
public sealed class DeviceTransmitterKind : CaseKind
{
    public const string KindName = "device-transmitter";
    public const string PowerKey = "outputPowerDbm", CarrierKey = "carrierMhz", OriginKey = "carrierOffsetIs", BurstsKey = "bursts";
    public const double HighestPowerDbm = 40;
    public const int MostBursts = 10_000;

    private const double LargestLimit = 1e6;

    // A further burst takes the keys that it does not give from the first, but never its content.
    private static readonly string[] ContentKeys = ["preamble", "payload", "payloadSha256", "harqAck"];

    public override string Name => KindName;

    public override IReadOnlyList<string> Keys { get; } = [CaseCapture.Key, "signal", BurstsKey, PowerKey, CarrierKey, OriginKey, "limits"];

    public override string UsualSource(Fields keys) =>
        keys.Find("limits") is MapNode { Entries.Count: > 0 } ? base.UsualSource(keys) : DeviceLimits.Standard.Source;

    public override CasePlan Read(Fields keys, CaseContext context)
    {
        var signal = ReadSignal(keys.Section("signal"));
        var further = ReadFurtherBursts(keys, signal);
        var setup = new DeviceSetup(
            signal.Config,
            keys.OptionalNumber(PowerKey, DeviceLimits.Standard.LowestPowerDbm, HighestPowerDbm),
            keys.OptionalNumber(CarrierKey, 100, 10_000),
            keys.Choice(OriginKey, Enum.GetValues<CarrierOrigin>(), origin => origin.ToString().ToLowerInvariant(), "nominal"));
        var (checks, notes) = ReadChecks(keys, setup, [.. further.Select(burst => burst.Signal).Prepend(signal)]);
        var capture = context.OpensFiles ? CaseCapture.Read(keys, context, signal) : null;
        var bursts = capture is null ? null : new DeviceBursts(Measure(capture, further), DeviceCheck.Evm.Limit(setup), setup.PowerDbm);
        string conditions =
            $"{SignalNames.Describe(signal.Config)}{(further.Count > 0 ? $", and {NumberText.Count(further.Count, "further burst")}" : "")}; "
            + $"{capture?.Treatment}; {(setup.PowerDbm is { } dbm ? $"at {Numbers.Show(dbm)} dBm" : "output power not given")}";
        return new CasePlan([new TrialSeries(context.Id, checks, Run) { HasSnr = false }], conditions)
        {
            Readings = TransmitterDetails.Readings,
            Files = () => capture?.Files ?? [],
            Describe = tallies => TransmitterDetails.Of(checks, tallies[0], bursts, [.. notes, .. capture?.Notes ?? []]),
        };

        // A recording is measured once, however many trials were asked for.
        void Run(Bench bench)
        {
            foreach (var check in bench.Number == 0 ? checks : [])
            {
                check.Record(bench.Tally, check.Kind.Measure(bursts!));
            }
        }
    }

    private static SignalSpec ReadSignal(Fields keys)
    {
        var signal = SignalReader.Read(keys);
        return !ChannelModule.Of(signal.Config).IsDownlink ? signal
            : throw keys.Invalid("channel", "an uplink channel, since the limits are a device's");
    }

    private static List<FurtherBurst> ReadFurtherBursts(Fields caseKeys, SignalSpec first)
    {
        var rows = caseKeys.Sections(BurstsKey);
        if (rows.Count > MostBursts)
        {
            throw caseKeys.Invalid(BurstsKey, $"at most {MostBursts} bursts");
        }

        var shared = (MapNode)caseKeys.Find("signal")!;
        shared = shared with { Entries = shared.Entries.Where(entry => !ContentKeys.Contains(entry.Key)).ToDictionary() };
        var firstShape = ShapeOf(first);
        return [.. rows.Select(row =>
        {
            double start = row.Only("startSample", "signal").Number("startSample", 0, CaseCapture.LastSample);
            var own = row.Find("signal") is { } given ? given as MapNode ?? throw row.Invalid("signal", "a set of keys") : MapNode.Empty(row.Place);
            var signalKeys = new Fields(own.Entries.ContainsKey("channel") ? own : own.Over(shared), $"{BurstsKey}.signal.");
            var signal = ReadSignal(signalKeys);
            row.Resolved["signal"] = signalKeys.Resolved;
            return !double.IsInteger(start) ? throw row.Invalid("startSample", "a whole number of samples")
                : ShapeOf(signal) != firstShape ? throw row.Place.Error(
                    "this burst cannot share an average with the first: it has another EVM limit, or only one of them is a preamble. "
                    + "Give it its own case.")
                : new FurtherBurst(row.Place, signal, (long)start);
        })];
    }

    private static (double EvmLimit, bool IsPreamble, bool HasEvm) ShapeOf(SignalSpec signal)
    {
        var burst = new Transmitter().Build(signal);
        return (DeviceLimits.Standard.EvmPercent(signal.Config), SentBurst.HasNoPilots(burst), DeviceCheck.Evm.Applies(burst));
    }

    private static (List<TransmitterCheck> Checks, List<string> Notes) ReadChecks(Fields caseKeys, DeviceSetup setup, List<SignalSpec> signals)
    {
        var limits = caseKeys.Section("limits").Only(DeviceCheck.All.Select(check => check.Name));
        if (limits.Keys.FirstOrDefault(key => !limits.Has(key)) is { } blank)
        {
            throw limits.Invalid(blank, "a number, or delete the key");
        }

        var transmitter = new Transmitter();
        var asked = DeviceCheck.All.Where(check => !limits.Keys.Any() || limits.Has(check.Name)).ToList();
        var applying = signals.Select(transmitter.Build).SelectMany(burst => asked.FindAll(check => check.Applies(burst))).ToHashSet();
        var all = asked.ConvertAll(check => new TransmitterCheck(check, setup, limits.OptionalNumber(check.Name, -LargestLimit, LargestLimit)));
        var idle = asked.Except(applying).Select(check => check.Name).ToList();
        string?[] notes =
        [
            limits.Keys.Any()
                ? "The limits are the case's own, and only those that it lists were checked."
                : $"The limits are those of {DeviceLimits.Standard.Source}, without test tolerances.",
            idle.Count > 0 ? $"The standard does not judge {Wording.Or(idle)} on such a burst." : null,
        ];
        return applying.Count > 0
            ? (all.FindAll(check => applying.Contains(check.Kind)), [.. notes.OfType<string>()])
            : throw caseKeys.Invalid("limits", $"another limit: the standard does not judge {Wording.Or(idle)} on such a burst");
    }

    private static BurstQuality[] Measure(CaseCapture first, List<FurtherBurst> further)
    {
        var captures = further.Select(burst => first.With(burst.Place, burst.Signal, burst.StartSample)).Prepend(first)
            .OrderBy(capture => capture.StartSample).ToList();
        var measured = new BurstQuality[captures.Count];
        AllCores.For(captures.Count, index => measured[index] = captures[index].AtPlace(() =>
        {
            var quality = new BurstQuality(SentBurst.Align(captures[index].Locator(), captures[index].Window));
            quality.CheckKeys();
            return quality;
        }));

        // The same burst twice would fill an average that the capture does not hold.
        foreach (int later in Enumerable.Range(1, captures.Count - 1))
        {
            var (before, after) = (measured[later - 1].Sent, measured[later].Sent);
            if (after.SampleAt(after.Ideal.Symbols[0].StartTs) < before.SampleAt(before.Ideal.Symbols[^1].StartTs))
            {
                throw captures[later].Error(
                    $"the burst at sample {after.StartSample} overlaps the one at {before.StartSample}. List each burst once.");
            }
        }

        return measured;
    }

    private sealed record FurtherBurst(Place Place, SignalSpec Signal, long StartSample);
}
