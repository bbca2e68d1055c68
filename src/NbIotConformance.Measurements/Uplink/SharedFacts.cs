using NbIotConformance.Captures.Metadata;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// What the bursts of one device have in common: the mirroring, the carrier, the cell, the hopping of the pilots, the RNTI and the frame
/// clock. Each is used only while no burst contradicts it.
/// </summary>
internal sealed class SharedFacts
{
    // A device's frequency error changes by less than this between bursts, and the nearest other carrier that fits is 1.25 kHz away.
    public const double CarrierToleranceHz = 600;

    // The seed repeats after two frames. A timing advance and the recorder's clock move a burst on that clock, but by less than a slot.
    private const double ClockPeriodS = 20e-3, ClockToleranceS = 0.15e-3, ClockDrift = 50e-6, MostClockToleranceS = 0.45e-3;

    private readonly CarrierTuning? given;
    private readonly HashSet<bool> mirrorings = [false, true];
    private readonly List<(double AtS, double OriginS)> clocks = [];
    private readonly List<(bool Mirrored, double Hz)>? carriers;
    private readonly HashSet<int>? cells, hoppings;
    private readonly bool mustBeMirrored;

    /// <param name="bursts">In time order.</param>
    /// <param name="given">The tuning, if its carrier offset was stated.</param>
    /// <param name="mustBeMirrored">Whether the user says that the spectrum is mirrored.</param>
    public SharedFacts(IEnumerable<Recovery> bursts, CarrierTuning? given, bool mustBeMirrored)
    {
        (this.given, this.mustBeMirrored) = (given, mustBeMirrored);
        foreach (var burst in bursts)
        {
            var all = burst.Hypotheses.ToList();
            var own = all.Select(each => (each.Mirrored, Hz: Math.Round(each.CarrierOffsetHz))).Distinct().ToList();
            mirrorings.IntersectWith(own.Select(carrier => carrier.Mirrored));
            carriers = carriers?.FindAll(carrier => own.Exists(other => IsSameCarrier(carrier, other))) ?? own;
            cells = Common(cells, all.Select(each => each.Signal.Config.CellId));
            if (burst.Shape is Npusch1Config)
            {
                hoppings = Common(hoppings, all.Select(HoppingOf));
                var originsS = all.Select(each => OriginS(burst, each)).Distinct().ToList();
                clocks.AddRange(originsS.Count == 1 ? [(burst.StartS, originsS[0])] : []);
            }
        }

        Identities = IdentitiesOf(bursts);
        if (clocks.Zip(clocks.Skip(1)).Any(pair => !Agrees(pair.First, pair.Second.AtS, pair.Second.OriginS)))
        {
            clocks.Clear();
        }
    }

    public IReadOnlyList<Identity> Identities { get; }

    /// <summary>What the bursts turned out not to share.</summary>
    public IEnumerable<string> Contradictions =>
        ((string?[])[carriers is [] ? "one carrier" : null, cells is { Count: 0 } ? "one cell" : null]).OfType<string>();

    /// <summary>The cells and RNTIs that a CRC has confirmed.</summary>
    public static List<Identity> IdentitiesOf(IEnumerable<Recovery> bursts) =>
        [.. bursts.Select(burst => burst.Shape).OfType<Npusch1Config>().Select(grant => new Identity(grant.CellId, grant.Rnti)).Distinct()];

    /// <summary>The hypotheses of a burst that agree with the others. A fact that would leave it none is not applied.</summary>
    public IEnumerable<Hypothesis> Narrow(Recovery burst)
    {
        double givenToleranceHz =
            Math.Max(CarrierToleranceHz, 0.3 * Transmitter.OccupiedHz(burst.Shape) / ((burst.Shape as Npusch1Config)?.Tones ?? 1));
        var clock = clocks.Count > 0 ? clocks.MinBy(each => Math.Abs(each.AtS - burst.StartS)) : default;
        bool hasClock = clocks.Count > 0 && burst.Shape is NpuschConfig && ToleranceS(clock.AtS, burst.StartS) < MostClockToleranceS;
        Func<Hypothesis, bool>[] facts =
        [
            each => each.Signal.Config is NpuschConfig config && Identities.Contains(new(config.CellId, config.Rnti)),
            each => cells!.Contains(each.Signal.Config.CellId),
            each => mirrorings.Contains(each.Mirrored),
            each => carriers!.Exists(carrier => IsSameCarrier(carrier, (each.Mirrored, each.CarrierOffsetHz))),
            each => mustBeMirrored && each.Mirrored,
            each =>
                given is { } tuning && each.Mirrored == tuning.Mirrored && Math.Abs(each.CarrierOffsetHz - tuning.CarrierOffsetHz) < givenToleranceHz,
            each => each.Signal.Config is Npusch1Config && hoppings!.Contains(HoppingOf(each)),
            each => hasClock && Agrees(clock, burst.StartS, OriginS(burst, each)),
        ];
        var (left, applied) = (burst.Hypotheses.ToList(), new List<Func<Hypothesis, bool>>());
        foreach (var fact in facts.Where(fact => left.Exists(each => fact(each))))
        {
            left.RemoveAll(each => !fact(each));
            applied.Add(fact);
        }

        // A long list is made again when it is needed, so that a capture's memory does not grow by it.
        return left.Count < 1000 ? left.ToArray() : burst.Hypotheses.Where(each => applied.TrueForAll(fact => fact(each)));
    }

    private static HashSet<int> Common(HashSet<int>? sofar, IEnumerable<int> values) => [.. sofar?.Intersect(values) ?? values];

    private static bool IsSameCarrier((bool Mirrored, double Hz) one, (bool Mirrored, double Hz) other) =>
        one.Mirrored == other.Mirrored && Math.Abs(one.Hz - other.Hz) < CarrierToleranceHz;

    private static int HoppingOf(Hypothesis hypothesis) =>
        hypothesis.Signal.Config is Npusch1Config { GroupHopping: true } grant ? grant.GroupAssignment : -1;

    // When an even frame starts.
    private static double OriginS(Recovery burst, Hypothesis hypothesis) =>
        burst.StartS - ((double)ChannelModule.Of(burst.Shape).StartTs(hypothesis.Signal.Config) / BasicTime.TsPerSecond);

    private static double ToleranceS(double oneS, double otherS) => ClockToleranceS + (ClockDrift * Math.Abs(oneS - otherS));

    private static bool Agrees((double AtS, double OriginS) clock, double atS, double originS) =>
        Math.Abs(Math.IEEERemainder(originS - clock.OriginS, ClockPeriodS)) < ToleranceS(clock.AtS, atS);
}
