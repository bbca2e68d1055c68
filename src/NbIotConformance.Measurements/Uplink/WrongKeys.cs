using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>The signal keys in which a described burst differs from what blind analysis finds in its capture.</summary>
/// <param name="StartSample">Of the burst that was found.</param>
/// <param name="Changes">Such as "cellId is 145, not 17".</param>
/// <param name="Tuning">What the burst needs besides, if the given tuning does not fit it.</param>
/// <param name="IsCertain">False if the given keys would fit under another tuning.</param>
public sealed record WrongKeys(long StartSample, IReadOnlyList<string> Changes, CarrierTuning? Tuning, bool IsCertain)
{
    /// <summary>So much of a capture is analysed if no start is given.</summary>
    public const double FirstS = 10;

    // So much is analysed on either side of a given start.
    private const double NearbyS = 1;

    // A given start may be this early, and a given carrier this far off.
    private const double EarlyS = 2e-3, CarrierToleranceHz = 600;

    // One wrong key is likelier than a carrier offset that is wrong by just a number of tones.
    private const double TuningCost = 1.1, OtherChannelCost = 100;

    private const int MostShown = 6;

    private static readonly string[] ContentKeys = ["preamble", "payload", "payloadSha256", "harqAck"];

    // Analysis does not follow a burst that has these.
    private static readonly string[] UnfollowedKeys = ["nprachResources", "segmentMs", "segmentRepetitions", "ulDlConfiguration"];

    /// <summary>Null if the keys fit a burst, or if no burst can be recovered there.</summary>
    /// <param name="capture">The recording.</param>
    /// <param name="signal">What the user says of the burst.</param>
    /// <param name="tuning">The same of its carrier.</param>
    /// <param name="startSample">Where it is said or seen to lie. Without it, the burst that is most like the keys is taken.</param>
    /// <param name="end">The sample at which the chosen part of the capture ends.</param>
    public static WrongKeys? Find(Capture capture, SignalSpec signal, CarrierTuning tuning, long? startSample, long end)
    {
        var keys = SignalJson.ToJson(signal.Config);
        if (!BlindAnalysis.Supports(capture) || ChannelModule.Of(signal.Config).IsDownlink || UnfollowedKeys.Any(keys.ContainsKey))
        {
            return null;
        }

        long SamplesIn(double seconds) => (long)(seconds * capture.SampleRateHz);
        long length = SamplesIn((double)Transmitter.DurationTs(signal.Config) / BasicTime.TsPerSecond);
        long first = Math.Clamp(startSample - SamplesIn(NearbyS) ?? 0, 0, end - 1);
        long last = Math.Clamp(length + (startSample + SamplesIn(NearbyS) ?? SamplesIn(FirstS)), first + 1, end);
        var found = new BlindAnalysis(capture, first, last).Bursts
            .Where(
                burst => startSample is not { } start || (start > burst.StartSample - SamplesIn(EarlyS) && start < burst.StartSample + burst.Samples))
            .Select(burst => Compare(burst, signal, tuning)).OrderBy(each => each.Cost).Select(each => each.Keys).FirstOrDefault();
        return found is { Changes.Count: > 0 } ? found : null;
    }

    /// <summary>One sentence, with any change of the tuning in the words of a command line.</summary>
    public string AsOptions(CarrierTuning given) =>
        Describe(Tuning is { } tuning ? Retuning(given, tuning, "--carrier-offset-hz ", "--mirrored ", " ") : null);

    /// <summary>The same, in the words of a case file.</summary>
    public string AsKeys(CarrierTuning given) =>
        Describe(Tuning is { } tuning ? Retuning(given, tuning, "carrierOffsetHz: ", "mirrored: ", ", ") : null);

    private static string Retuning(CarrierTuning given, CarrierTuning found, string offset, string mirrored, string separator) =>
        offset + Numbers.Show(Math.Round(found.CarrierOffsetHz))
        + (found.Mirrored == given.Mirrored ? "" : separator + mirrored + (found.Mirrored ? "true" : "false"));

    private static (WrongKeys Keys, double Cost) Compare(AnalysedBurst burst, SignalSpec signal, CarrierTuning tuning)
    {
        var given = SignalJson.ToJson(signal.Config);
        bool IsTuned(Hypothesis each) =>
            each.Mirrored == tuning.Mirrored && Math.Abs(each.CarrierOffsetHz - tuning.CarrierOffsetHz) < CarrierToleranceHz;
        CarrierTuning? TuningOf(Hypothesis each) =>
            IsTuned(each) ? null : tuning with { CarrierOffsetHz = each.CarrierOffsetHz, Mirrored = each.Mirrored };
        if (burst.Example.Signal.Config.PhysicalChannel != signal.Config.PhysicalChannel)
        {
            string change = $"channel is {burst.Signal["channel"]}, not {given["channel"]}";
            return (new(burst.StartSample, [change], burst.IsCarrierSettled ? TuningOf(burst.Example) : null, true), OtherChannelCost);
        }

        // Content that the user gave only breaks ties.
        var rated = burst.Hypotheses.Select(each =>
        {
            var different = AnalysedBurst.Differences(signal, each.Signal).ToList();
            int content = different.RemoveAll(ContentKeys.Contains);
            return (Hypothesis: each, Keys: different, Cost: different.Count + (IsTuned(each) ? 0 : TuningCost) + (0.01 * content));
        }).ToList();
        var best = rated.MinBy(each => each.Cost);
        var alike = rated.FindAll(each => each.Cost == best.Cost && each.Keys.SequenceEqual(best.Keys));
        var settled = burst.Signal.Where(key => !AnalysedBurst.CanBeUnsettled(key.Key) && given[key.Key]!.ToString() != key.Value!.ToString())
            .ToList();
        List<string> changes =
        [
            .. settled.Select(key => $"{key.Key} is {key.Value}, not {given[key.Key]}"),
            .. best.Keys.Select(key => $"{key} is {Values(key, alike.Select(each => each.Hypothesis))}, not {given[key]}"),
        ];
        bool isCertain = settled.Count > 0 || rated.TrueForAll(each => each.Keys.Count > 0);
        return (new(burst.StartSample, changes, TuningOf(best.Hypothesis), isCertain), settled.Count + best.Cost);
    }

    private static string Values(string key, IEnumerable<Hypothesis> hypotheses)
    {
        var values = hypotheses.Select(each => SignalJson.ToJson(each.Signal)[key]!.ToString()).Distinct().ToList();
        return key == "frame" ? (values[0] == "0" ? "even" : "odd")
            : values.Count <= MostShown ? Wording.Or(values)
            : Invariant($"one of {values.Count} values that `nbiot analyse --json` lists");
    }

    private string Describe(string? retuning) =>
        Invariant($"In the burst at sample {StartSample}, {string.Join("; ", Changes)}.") + (retuning is null ? "" : $" It also needs {retuning}");
}
