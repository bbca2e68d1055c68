using System.Text.Json.Nodes;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>A recovered burst: the keys that its samples settle, and the candidates for the others.</summary>
public sealed class AnalysedBurst
{
    // Carriers that lie this close are one.
    private const double SameCarrierHz = 100;

    // The keys in which two hypotheses can differ. A key is null where it has no effect.
    private static readonly (string Name, Func<SignalSpec, int?> Value)[] Keys =
    [
        ("cellId", signal => signal.Config.CellId),
        ("rnti", signal => (signal.Config as NpuschConfig)?.Rnti),
        ("frame", signal => (signal.Config as NpuschConfig)?.Frame),
        ("slot", signal => (signal.Config as NpuschConfig)?.Slot),
        ("firstTone", signal => (signal.Config as NpuschConfig)?.FirstTone),
        ("tbs", signal => (signal.Config as Npusch1Config)?.TbsBits),
        ("rv", signal => (signal.Config as Npusch1Config)?.Rv),
        ("groupHopping", signal => signal.Config is Npusch1Config grant ? grant.GroupHopping ? 1 : 0 : null),
        ("groupAssignment", signal => signal.Config is Npusch1Config { GroupHopping: true } grant ? grant.GroupAssignment : null),
        ("baseSequence", signal => signal.Config is Npusch1Config { GroupHopping: false, Tones: > 1 } grant
            ? grant.BaseSequence ?? (grant.CellId % BaseSequences.Count(grant.Tones))
            : null),
        ("cyclicShift", signal => signal.Config is Npusch1Config { Tones: 3 or 6 } grant ? grant.CyclicShift : null),
        ("payload", signal => signal.Payload?.Length),
        ("subcarrierOffset", signal => (signal.Config as NprachConfig)?.SubcarrierOffset),
        ("subcarriers", signal => (signal.Config as NprachConfig)?.Subcarriers),
        ("preamble", signal => signal.Preamble),
        ("harqAck", signal => (int?)signal.HarqAck),
    ];

    /// <param name="recovery">The burst.</param>
    /// <param name="hypotheses">Those of its hypotheses that the other bursts leave.</param>
    /// <param name="given">The tuning that the user gave, or the default.</param>
    internal AnalysedBurst(Recovery recovery, IEnumerable<Hypothesis> hypotheses, CarrierTuning given)
    {
        var all = (Hypotheses = hypotheses).ToList();
        StartSample = Math.Max(0, (long)Math.Round(recovery.StartS * given.SampleRateHz));
        Samples = (long)Math.Round((recovery.EndS - recovery.StartS) * given.SampleRateHz);
        Example =
            all.MinBy(each => (each.Mirrored != given.Mirrored, Math.Round(Math.Abs(each.CarrierOffsetHz - given.CarrierOffsetHz) / SameCarrierHz)))!;
        Mirrored = all.TrueForAll(each => each.Mirrored == Example.Mirrored) ? Example.Mirrored : null;
        foreach (double hz in all.Select(each => Math.Round(each.CarrierOffsetHz)).Distinct().Order())
        {
            CarrierOffsetsHz = CarrierOffsetsHz is [.., var last] && hz - last < SameCarrierHz ? CarrierOffsetsHz : [.. CarrierOffsetsHz, hz];
        }

        var (lowHz, highHz) = SentBurst.BandHz(new Transmitter().Build(Example.Signal));
        (lowHz, highHz) = (lowHz + Example.CarrierOffsetHz, highHz + Example.CarrierOffsetHz);
        StoredBandHz = Example.Mirrored ? (-highHz, -lowHz) : (lowHz, highHz);
        Signal = SignalJson.ToJson(Example.Signal);
        foreach (var (name, value) in Keys)
        {
            var distinct = all.DistinctBy(each => value(each.Signal)).OrderBy(each => value(each.Signal)).ToList();
            if (distinct.Count > 1)
            {
                Candidates[name] = new JsonArray([.. distinct.Where(each => value(each.Signal) is not null)
                    .Select(each => SignalJson.ToJson(each.Signal)[name]!.DeepClone())]);
            }

            if (distinct.Count > 1 || value(distinct[0].Signal) is null)
            {
                Signal.Remove(name);
            }
        }
    }

    /// <summary>Where it arrives. For a preamble that is later than its nominal start, which a capture does not show.</summary>
    public long StartSample { get; }

    /// <summary>Its length, gaps included.</summary>
    public long Samples { get; }

    /// <summary>The signal keys that are settled, with the content. Those without an effect on this burst are left out.</summary>
    public JsonObject Signal { get; }

    /// <summary>For each key that is not settled, the values that fit.</summary>
    public JsonObject Candidates { get; } = [];

    /// <summary>Its tones, in the capture as it is stored.</summary>
    public (double Low, double High) StoredBandHz { get; }

    /// <summary>Null if it fits either way.</summary>
    public bool? Mirrored { get; }

    /// <summary>Each place of the carrier that fits, with the device's own frequency error.</summary>
    public IReadOnlyList<double> CarrierOffsetsHz { get; } = [];

    /// <summary>One whole description that gives these samples: of those that fit, the plainest, with its carrier nearest to the given one.</summary>
    public Hypothesis Example { get; }

    public bool IsCarrierSettled => CarrierOffsetsHz.Count == 1 && Mirrored is not null;

    /// <summary>What a reader must know to trust it.</summary>
    public IReadOnlyList<string> Remarks { get; internal init; } = [];

    internal IEnumerable<Hypothesis> Hypotheses { get; }

    /// <summary>The burst beside its ideal waveform, as <see cref="Example"/> has it.</summary>
    public SentBurst In(Capture capture) => new(
        capture, new CarrierTuning(capture.SampleRateHz, Example.CarrierOffsetHz, Example.Mirrored), StartSample,
        new Transmitter().Build(Example.Signal));

    /// <summary>The keys of one channel in which two signals differ, of those that can be unsettled. A frame counts by its parity.</summary>
    internal static IEnumerable<string> Differences(SignalSpec given, SignalSpec found) =>
        from key in Keys
        let values = (Given: key.Value(given), Found: key.Value(found))
        where values is (not null, not null) && (key.Name == "frame" ? (values.Given - values.Found) % 2 != 0 : values.Given != values.Found)
        select key.Name;

    internal static bool CanBeUnsettled(string key) => Array.Exists(Keys, known => known.Name == key);
}

/// <summary>Something in a capture that was not analysed.</summary>
/// <param name="StartSample">To about a millisecond.</param>
/// <param name="Samples">The same.</param>
/// <param name="FrequencyHz">Its centre, in the capture as it is stored.</param>
/// <param name="BandwidthHz">Roughly.</param>
/// <param name="Cause">One word for scripts.</param>
/// <param name="Reason">The same for people.</param>
public sealed record SkippedSignal(long StartSample, long Samples, double FrequencyHz, double BandwidthHz, string Cause, string Reason);
