using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Alignment;

/// <summary>Why a burst could not be aligned.</summary>
/// <param name="message">What was found in its place.</param>
/// <param name="correction">The change to the tuning or the start under which it decodes, if there is one.</param>
/// <param name="remedy">What to try if there is none.</param>
public sealed class AlignmentException(string message, Correction? correction, string remedy = "") : Exception(message)
{
    public Correction? Correction => correction;

    public string Remedy => remedy;
}

/// <summary>A recorded burst with its delay, frequency offset and gain measured, and its samples with all three taken out.</summary>
public sealed class AlignedBurst
{
    // A transmit filter rings a little past the burst's ends.
    private const double MarginS = 20e-6;

    // On fixed tones, a given start within half a prefix of the fit is as good as the fit.
    private const double OnTimeS = 2e-6;

    private readonly Capture capture;
    private readonly CarrierTuning tuning;
    private readonly double startSample;

    /// <param name="locator">The capture and the signal.</param>
    /// <param name="given">Where the user says that the burst lies.</param>
    /// <param name="keepsAlias">True leaves the burst at an alias of its frequency, and only reports the true one.</param>
    /// <exception cref="AlignmentException">The burst is not there, does not decode, or lies at quite another frequency.</exception>
    public AlignedBurst(BurstLocator locator, RecordedWindow given, bool keepsAlias = false)
    {
        var diagnosis = new CaptureDiagnosis(locator, given.Tuning, given.StartSample, given.Capture.Samples);
        var (known, window, found) = (locator.Search.Signal, given, locator.MatchAt(given));
        var seen = found is { } rough && !known.Hops ? Fitted(locator, given, rough.Fit) : given;
        Unaliased = locator.Unaliased(seen);
        if (Unaliased is not null && !keepsAlias)
        {
            diagnosis.RefuseAlias(seen);
            window = locator.WindowAt(Unaliased.Tuning, given.StartSample);
            found = locator.MatchAt(window);
        }

        var match = found ?? throw new AlignmentException(
            $"there is no such burst at sample {given.StartSample}.", diagnosis.Find(), "Check startSample and the signal keys.");
        Reply = locator.Read(Fitted(locator, window, match.Fit));
        if (known.Shape == ReplyShape.Blocks && !Replies.IsDetected(given.Config, Reply))
        {
            throw new AlignmentException(
                $"the burst at sample {given.StartSample} does not decode even without added noise.", diagnosis.Find(),
                "Check the signal keys, or record it with less noise.");
        }

        var fit = known.Shape == ReplyShape.Blocks ? FitWithPayload(locator, window, match.Fit) : match.Fit;
        DelayS = (fit.StartSample - given.StartSample) / given.Tuning.SampleRateHz;
        (capture, startSample) = (given.Capture, !known.Hops && Math.Abs(DelayS) < OnTimeS ? given.StartSample : fit.StartSample);
        tuning = window.Tuning with { CarrierOffsetHz = window.Tuning.CarrierOffsetHz + fit.FrequencyOffsetHz };
        OffsetHz = tuning.CarrierOffsetHz - given.Tuning.CarrierOffsetHz;
        Outline = ChannelModule.Of(given.Config).Outline(known.Hops ? locator.Signal with { Preamble = match.Variant } : locator.Signal);
        Levels = [.. Enumerable.Range(0, capture.Antennas)
            .Select(antenna => BurstLevel.Measure(capture, tuning, antenna, (long)Math.Round(startSample), Outline))];
    }

    /// <summary>How much later it arrives than the given start.</summary>
    public double DelayS { get; }

    /// <summary>How far it lies above where the given tuning puts it.</summary>
    public double OffsetHz { get; }

    /// <summary>For each antenna, its power, which is the square of its gain, and the noise on its tones.</summary>
    public IReadOnlyList<BurstLevel> Levels { get; }

    /// <summary>The burst at its true frequency, if the given one was an alias.</summary>
    public RecordedWindow? Unaliased { get; }

    /// <summary>What the reference receiver reads.</summary>
    public ReceiverReply Reply { get; }

    /// <summary>A burst on the same tones at the same times.</summary>
    public Burst Outline { get; }

    /// <summary>The samples of <see cref="Extract"/> before the burst's start, and after its end.</summary>
    public static int MarginSamples(int sampleRateHz) => (int)Math.Ceiling(MarginS * sampleRateHz);

    /// <summary>Each antenna at power 1, on time and on frequency.</summary>
    public Iq[][] Extract(int sampleRateHz)
    {
        var extractor = new CarrierExtractor(capture, tuning, sampleRateHz);
        int lead = MarginSamples(sampleRateHz), length = BasicTime.SamplesBefore(Outline.DurationTs, sampleRateHz) + (2 * lead);
        var samples = new Iq[length * Levels.Count];
        extractor.Extract(startSample - (lead * extractor.Step), samples);
        var antennas = samples.Chunk(length).ToArray();
        foreach (var (antenna, level) in antennas.Zip(Levels))
        {
            IqMath.Scale(antenna, (float)(1 / Math.Sqrt(level.SignalPower)));
        }

        return antennas;
    }

    /// <summary>One antenna's samples while the burst is on, with its gaps and guards cut out, at a rate high enough to show its peaks.</summary>
    public Iq[] WhileOn(int sampleRateHz = SampleRates.StandardHz, int antenna = 0)
    {
        var samples = Extract(sampleRateHz)[antenna].AsSpan(MarginSamples(sampleRateHz));
        var on = new List<Iq>();
        foreach (var symbol in Outline.Symbols)
        {
            on.AddRange(samples[BasicTime.SamplesBefore(
                symbol.StartTs, sampleRateHz)..BasicTime.SamplesBefore(symbol.StartTs + symbol.LengthTs, sampleRateHz)]);
        }

        return [.. on];
    }

    private static RecordedWindow Fitted(BurstLocator locator, RecordedWindow window, BurstFit fit) =>
        locator.WindowAt(window.Tuning with { CarrierOffsetHz = window.Tuning.CarrierOffsetHz + fit.FrequencyOffsetHz }, fit.StartSample);

    // Pilots alone give a rough time. Once the payload is read, every symbol is known.
    private BurstFit FitWithPayload(BurstLocator locator, RecordedWindow window, BurstFit ofPilots)
    {
        var known = locator.Search.Signal;
        var whole = known.StartOf(ChannelModule.Of(window.Config).Outline(locator.Signal with { Payload = Replies.Payload(Reply) }));
        var fit = new BurstFitter(known, whole).Fit(window.Capture, window.Tuning, ofPilots.StartSample);

        // A fit takes a set number of symbols, so in a long burst the pilots span more time and give the better frequency.
        return known.KnownS > 2 * BurstFitter.CoherentS ? fit with { FrequencyOffsetHz = ofPilots.FrequencyOffsetHz } : fit;
    }
}
