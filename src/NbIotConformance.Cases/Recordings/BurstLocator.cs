using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Search;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Simulation.Signals.Channels;

namespace NbIotConformance.Cases.Recordings;

/// <summary>Where a search put a burst.</summary>
/// <param name="Window">The stretch that holds it.</param>
/// <param name="Sighting">How its known symbols fit.</param>
/// <param name="Decodes">Whether the reference receiver reads it there.</param>
internal sealed record LocatedBurst(RecordedWindow Window, Sighting Sighting, bool Decodes);

/// <summary>Finds a described burst in a capture. Not thread-safe.</summary>
/// <remarks>
/// Bursts of other users or other frames have the same pilots, and only a CRC tells them apart. The reference receiver checks it,
/// so that where a burst is found never depends on the receiver under test.
/// </remarks>
internal sealed class BurstLocator(Capture capture, SignalSpec signal)
{
    /// <summary>A preamble that is further off than this is mistuned, and may fail a conforming receiver.</summary>
    public const int PreambleOffsetHz = 255;

    private readonly IReceiver reference = BuiltInReceivers.Create($"reference:nprachLimitHz={PreambleOffsetHz}");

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
        var sightings = Search.Find(capture, tuning, first, end).Where(sighting => sighting.IsClear || ChannelModule.Of(signal.Config).HasCrc);
        foreach (var sighting in near is { } sample ? NearestFirst([.. sightings], sample) : sightings)
        {
            var window = WindowAt(tuning, sighting.Fit.StartSample);
            var reply = Read(window);
            var found = new LocatedBurst(window, sighting, Replies.IsSomething(signal.Config, reply));
            if (found.Decodes && (!signal.HasTruth || Replies.IsTruth(signal, reply)))
            {
                return found;
            }

            best = (found.Decodes && best?.Decodes != true) || (best is null && sighting.IsClear) ? found : best;
        }

        return best;
    }

    /// <summary>The clear fit nearest to a window's start, if there is one. A preamble may arrive anywhere in the window's tail.</summary>
    public Sighting? SightingAt(RecordedWindow window)
    {
        var known = Search.Signal;
        long early = (long)(known.ReachS * window.Tuning.SampleRateHz), late = (long)(known.TailS * window.Tuning.SampleRateHz);
        return Search.Find(capture, window.Tuning, window.StartSample - early, window.StartSample + (long)window.BurstSamples + late)
            .Take(1).Where(sighting => sighting.IsClear).Cast<Sighting?>().FirstOrDefault();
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

    public bool Decodes(RecordedWindow window) => Replies.IsSomething(signal.Config, Read(window));

    /// <summary>
    /// Whether the burst is really there. Only format 1 has a CRC; elsewhere a receiver can be misled by a strong signal of another shape.
    /// </summary>
    public bool Confirms(RecordedWindow window) => Decodes(window) && (ChannelModule.Of(signal.Config).HasCrc || SightingAt(window) is not null);

    // Fits that overlap are one burst, and keep their order of likelihood.
    private IEnumerable<Sighting> NearestFirst(List<Sighting> sightings, long sample)
    {
        double length = Search.Signal.DurationS * capture.SampleRateHz;
        return sightings.OrderBy(sighting =>
            Math.Abs(
                sightings.Find(likelier => Math.Abs(likelier.Fit.StartSample - sighting.Fit.StartSample) <= 0.9 * length).Fit.StartSample - sample));
    }
}
