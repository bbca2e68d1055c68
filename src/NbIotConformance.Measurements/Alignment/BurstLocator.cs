using NbIotConformance.Captures;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Alignment;

/// <summary>Where a search put a burst.</summary>
/// <param name="Window">The stretch that holds it.</param>
/// <param name="Match">How its known symbols fit.</param>
/// <param name="Decodes">Whether the reference receiver reads it there.</param>
public sealed record LocatedBurst(RecordedWindow Window, BurstMatch Match, bool Decodes);

/// <summary>Finds a described burst in a capture. Not thread-safe.</summary>
/// <remarks>
/// Bursts of other users or other frames have the same pilots, and only a CRC tells them apart. The reference receiver checks it,
/// so that where a burst is found never depends on the receiver under test.
/// </remarks>
public sealed class BurstLocator(Capture capture, SignalSpec signal)
{
    /// <summary>A preamble that is further off than this is mistuned, and may fail a conforming receiver.</summary>
    public const int PreambleOffsetHz = 255;

    private readonly IReceiver reference = BuiltInReceivers.Create($"reference:nprachLimitHz={PreambleOffsetHz}");
    private readonly Dictionary<RecordedWindow, RecordedWindow?> unaliased = [];

    public Capture Capture => capture;

    public SignalSpec Signal => signal;

    public BurstSearch Search { get; } = new(new KnownSignal(signal.Config));

    /// <summary>
    /// The best burst that decodes, or else the best that fits clearly. Of several that decode, one with the signal's truth is preferred,
    /// and then the one nearest to the sample <paramref name="near"/>.
    /// </summary>
    public LocatedBurst? Locate(CarrierTuning tuning, long first, long end, long? near = null)
    {
        LocatedBurst? best = null;
        var matches = Search.Find(capture, tuning, first, end).Where(match => match.IsSignificant || Replies.FormOf(signal.Config).HasCrc)
            .Concat(AtOnsets(tuning, first, end));
        foreach (var match in near is { } sample ? NearestFirst([.. matches], sample) : matches)
        {
            var window = WindowAt(tuning, match.Fit.StartSample);
            var reply = Read(window);
            var found = new LocatedBurst(window, match, Replies.IsDetected(signal.Config, reply));
            if (found.Decodes && (!signal.HasTruth || Replies.IsTruth(signal, reply)))
            {
                return found;
            }

            best = (found.Decodes && best?.Decodes != true) || (best is null && match.IsSignificant) ? found : best;
        }

        return best;
    }

    /// <summary>The same burst at its true frequency and start, or null if the window's own frequency is no alias.</summary>
    public RecordedWindow? Unaliased(RecordedWindow window) =>
        unaliased.TryGetValue(window, out var known) ? known : unaliased[window] = FrequencyAlias.Resolve(this, window);

    /// <summary>The clear fit nearest to a window's start, if there is one. A preamble may arrive anywhere in the window's tail.</summary>
    public BurstMatch? MatchAt(RecordedWindow window)
    {
        var known = Search.Signal;
        long early = (long)(known.ReachS * window.Tuning.SampleRateHz), late = (long)(known.TailS * window.Tuning.SampleRateHz);
        return Search.Find(capture, window.Tuning, window.StartSample - early, window.StartSample + (long)window.BurstSamples + late)
            .Take(1).Where(IsClear).Cast<BurstMatch?>().FirstOrDefault();

        // The few pilots of a short downlink recording never fit clearly, so there the CRC decides.
        bool IsClear(BurstMatch match) =>
            match.IsSignificant || (ChannelModule.Of(signal.Config).IsDownlink && Decodes(WindowAt(window.Tuning, match.Fit.StartSample)));
    }

    public RecordedWindow WindowAt(CarrierTuning tuning, double startSample) =>
        new(capture, signal.Config, tuning, Math.Max(0, (long)Math.Round(startSample)));

    /// <summary>The reference receiver's answer.</summary>
    public ReceiverReply Read(RecordedWindow window)
    {
        var reply = new ReceiverReply();
        reference.Receive(new ReceiverRequest(signal.Config, SampleRates.LowestHz, capture.Antennas, window.Extract(SampleRates.LowestHz)), reply);
        return reply;
    }

    public bool Decodes(RecordedWindow window) => Replies.IsDetected(signal.Config, Read(window));

    /// <summary>
    /// Whether the burst is really there. Without a CRC, a receiver can be misled by a strong signal of another shape.
    /// </summary>
    public bool Confirms(RecordedWindow window) => Decodes(window) && (Replies.FormOf(signal.Config).HasCrc || MatchAt(window) is not null);

    /// <summary>Whether it is there and gives one answer. Under wrong keys a strong preamble can show as several.</summary>
    public bool IsPlainlyThere(RecordedWindow window) => Read(window).Detections.Length <= 1 && Confirms(window);

    // A downlink is searched for by the carrier around it. A short one between silences, as `generate` pads it, has none and shows by its energy.
    private IEnumerable<BurstMatch> AtOnsets(CarrierTuning tuning, long first, long end)
    {
        const int MostOnsets = 16;
        foreach (var seen in ChannelModule.Of(signal.Config).IsDownlink ? new CaptureSurvey(capture, first, end).Bursts.Take(MostOnsets) : [])
        {
            yield return new BurstMatch(Search.Fit(capture, tuning, new Candidate(seen.StartSample, Variant: 0, Score: 0)), 0, IsSignificant: false);
        }
    }

    // Fits that overlap are one burst, and keep their order of likelihood.
    private IEnumerable<BurstMatch> NearestFirst(List<BurstMatch> matches, long sample)
    {
        double length = Search.Signal.DurationS * capture.SampleRateHz;
        return matches.OrderBy(match =>
            Math.Abs(
                matches.Find(likelier => Math.Abs(likelier.Fit.StartSample - match.Fit.StartSample) <= 0.9 * length).Fit.StartSample - sample));
    }
}
