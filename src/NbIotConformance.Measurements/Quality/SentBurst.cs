using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Quality;

/// <summary>A recorded burst beside the ideal one that the device meant to send. The first antenna is measured.</summary>
/// <param name="Capture">The recording.</param>
/// <param name="Tuning">With the burst's own frequency error included.</param>
/// <param name="StartSample">Where it arrives, to a few microseconds.</param>
/// <param name="Ideal">With its true content.</param>
public sealed record SentBurst(Capture Capture, CarrierTuning Tuning, long StartSample, Burst Ideal)
{
    /// <summary>How far <see cref="Tuning"/> lies above the nominal carrier.</summary>
    public double OffsetHz { get; init; }

    public bool IsPreamble => HasNoPilots(Ideal);

    public static bool HasNoPilots(Burst burst) => !burst.Symbols.ToArray().Any(symbol => symbol.IsPilot);

    /// <summary>The edges of the tones that a burst uses, from the carrier.</summary>
    public static (double Low, double High) BandHz(Burst burst)
    {
        var lowestTones = burst.Symbols.ToArray().Select(symbol => symbol.LowestTone).ToList();
        return (lowestTones.Min() * burst.SpacingHz, (lowestTones.Max() + burst.Tones) * burst.SpacingHz);
    }

    /// <summary>Aligns a described burst. Content that the signal leaves out is read by the reference receiver.</summary>
    /// <exception cref="AlignmentException">The burst is not there, or holds other content.</exception>
    public static SentBurst Align(BurstLocator locator, RecordedWindow window)
    {
        var signal = locator.Signal;
        AlignedBurst aligned;
        try
        {
            aligned = new AlignedBurst(locator, window);
        }
        catch (AlignmentException error) when (error.Correction is null && signal.Payload is not null && locator.MatchAt(window) is { } match)
        {
            // A transmitter can be too bad to decode, and must then fail and not be refused.
            var (known, ideal) = (locator.Search.Signal, new Transmitter().Build(signal));
            var fit = new BurstFitter(known, known.StartOf(ideal)).Fit(window.Capture, window.Tuning, match.Fit.StartSample);
            return At(window, fit.StartSample, fit.FrequencyOffsetHz, ideal);
        }

        var reply = aligned.Reply;
        bool hasCrc = Replies.FormOf(signal.Config).HasCrc;
        if (hasCrc && signal.HasTruth && !Replies.IsTruth(signal, reply))
        {
            throw new AlignmentException(
                $"the burst at sample {window.StartSample} holds another payload than the case gives.", null, "Correct it, or leave it out.");
        }

        var whole = locator.Search.Signal.Hops ? aligned.Outline : new Transmitter().Build(signal with
        {
            Payload = hasCrc ? Replies.Payload(reply) : null,
            PayloadSha256 = null,
            HarqAck = signal.HarqAck ?? reply.HarqAck,
        });
        return At(window, window.StartSample + (aligned.DelayS * window.Tuning.SampleRateHz), aligned.OffsetHz, whole);
    }

    /// <summary>The capture's sample at a time in the burst.</summary>
    public long SampleAt(long timeTs) => StartSample + (long)Math.Round(timeTs * Tuning.SampleRateHz / BasicTime.TsPerSecond);

    private static SentBurst At(RecordedWindow window, double startSample, double offsetHz, Burst ideal)
    {
        var tuning = window.Tuning with { CarrierOffsetHz = window.Tuning.CarrierOffsetHz + offsetHz };
        return new(window.Capture, tuning, (long)Math.Round(startSample), ideal) { OffsetHz = offsetHz };
    }
}
