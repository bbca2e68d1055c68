using System.Collections.Concurrent;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Replaying;
using NbIotConformance.Captures.Search;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Simulation.Signals.Channels;
using NbIotConformance.Text.Files;
using static System.FormattableString;

namespace NbIotConformance.Cases.Recordings;

/// <summary>A recorded burst as a transmitter: at power 1, on time and on frequency, so that a case's own propagation is all that moves it.</summary>
internal sealed class RecordedBurst : IRecordedBurst
{
    // The recording's noise is the same in every trial and fades with the burst, so it may be at most a tenth of the whole.
    private const double HeadroomDb = 10;

    // A transmit filter rings a little past the burst's ends.
    private const double MarginS = 20e-6;

    // An NPUSCH start within half a prefix of the fit is as good as the fit.
    private const double OnTimeS = 2e-6;

    private readonly CaseCapture capture;
    private readonly CarrierTuning tuning;
    private readonly double startSample;
    private readonly Burst outline;
    private readonly BurstLevel[] levels;
    private readonly double noiseOverSignal;
    private readonly ConcurrentDictionary<int, Lazy<Iq[][]>> atRate = [];

    public RecordedBurst(CaseCapture capture)
    {
        this.capture = capture;
        var locator = capture.Locator();
        var window = capture.KeepsMistuning ? capture.Window : Tuned(locator, capture.Window);
        var sighting = locator.SightingAt(window) ?? throw capture.Error(
            $"there is no such burst at sample {window.StartSample}. "
            + (capture.Advice(capture.Diagnose(locator)) ?? "Check startSample and the signal keys."));
        var (fit, reply) = Identify(locator, window, sighting);
        double lateS = (fit.StartSample - window.StartSample) / window.Tuning.SampleRateHz;
        startSample = window.Config is NpuschConfig && Math.Abs(lateS) < OnTimeS ? window.StartSample : fit.StartSample;
        tuning = window.Tuning with { CarrierOffsetHz = window.Tuning.CarrierOffsetHz + fit.FrequencyOffsetHz };
        outline = Build(window.Config is NprachConfig ? capture.Signal with { Preamble = sighting.Variant } : capture.Signal);
        levels = [.. Enumerable.Range(0, capture.Antennas)
            .Select(antenna => BurstLevel.Measure(window.Capture, tuning, antenna, (long)Math.Round(startSample), outline))];
        noiseOverSignal = levels.Max(level => level.SignalPower > 0 ? level.NoisePower / level.SignalPower : double.PositiveInfinity);
        OwnSnrDb =
            Math.Clamp(-Decibels.FromPower(noiseOverSignal), InputLimits.LowestSnrDb - HeadroomDb, InputLimits.HighestSnrDb + HeadroomDb);

        double ownOffsetHz = tuning.CarrierOffsetHz - capture.Window.Tuning.CarrierOffsetHz;
        bool isTruth = Replies.IsTruth(capture.Signal, reply);
        Signal = isTruth && ChannelModule.Of(window.Config).HasCrc ? capture.Signal with { Payload = Replies.Payload(reply) } : capture.Signal;
        Notes =
        [
            Invariant($"The burst is from a capture, in which it has an SNR of {OwnSnrDb:F1} dB; that noise is counted in the case's SNR. ")
                + Invariant(
                    $"Its own delay of {lateS * 1e6:0.0;-0.0;0.0} us and frequency offset of {ownOffsetHz:0;-0;0} Hz were taken out. ")
                + "Every trial sends this one burst, so the verdict is about this waveform and this payload.",
            .. isTruth
                ? []
                : (string[])[$"The reference receiver reads the capture as {Replies.Describe(window.Config, reply)}, not the case's truth."],
            .. capture.KeepsMistuning ? Mistuning(locator, window) : [],
            .. capture.Notes,
        ];
    }

    /// <summary>The case's signal, with the payload filled in where only its hash was given and the burst decodes to it.</summary>
    public SignalSpec Signal { get; }

    /// <summary>Of the recording itself, on its worst antenna.</summary>
    public double OwnSnrDb { get; }

    public double HighestSnrDb => Math.Floor(10 * (OwnSnrDb - HeadroomDb)) / 10;

    public IReadOnlyList<InputFile> Files => capture.Files;

    public IReadOnlyList<string> Notes { get; }

    public double Add(in Arrival arrival, int sampleRateHz, Span<Iq> output)
    {
        // Added noise keeps its one level. The burst is raised until it has the SNR against that and its own noise together.
        double snr = arrival.Amplitude * arrival.Amplitude * sampleRateHz / (SnrScale.NoisePower * outline.OccupiedHz);
        double ownShare = Math.Min(snr * noiseOverSignal, Decibels.ToPower(-HeadroomDb));
        var sources = atRate.GetOrAdd(sampleRateHz, static (rateHz, burst) => new Lazy<Iq[][]>(() => burst.Extract(rateHz)), this).Value;
        SampledChannel.Add(
            sources, Lead(sampleRateHz), arrival with { Amplitude = arrival.Amplitude / Math.Sqrt(1 - ownShare) }, sampleRateHz, output);
        return SnrScale.NoisePower;
    }

    /// <summary>One antenna's samples while the burst is on, with its gaps and guards cut out, at a rate high enough to show its peaks.</summary>
    public Iq[] WhileOn(int sampleRateHz = SampleRates.StandardHz, int antenna = 0)
    {
        var samples = Extract(sampleRateHz)[antenna].AsSpan(Lead(sampleRateHz));
        var on = new List<Iq>();
        foreach (var symbol in outline.Symbols)
        {
            on.AddRange(samples[BasicTime.SamplesBefore(
                symbol.StartTs, sampleRateHz)..BasicTime.SamplesBefore(symbol.StartTs + symbol.LengthTs, sampleRateHz)]);
        }

        return [.. on];
    }

    private static int Lead(int sampleRateHz) => (int)Math.Ceiling(MarginS * sampleRateHz);

    private static Burst Build(SignalSpec signal)
    {
        var truth = new Truth();
        truth.Draw(signal, new RandomStream());
        return new Transmitter().Build(signal.Config, truth);
    }

    private IEnumerable<string> Mistuning(BurstLocator locator, RecordedWindow window)
    {
        if ((PreambleOffset.Resolve(locator, window) ?? capture.FindAlias(locator, window)?.Found) is { } found)
        {
            yield return Invariant($"{Readings.Mistuned} Its carrier offset is about {found.Tuning.CarrierOffsetHz} Hz, ")
                + Invariant($"not {window.Tuning.CarrierOffsetHz}.");
        }
    }

    // A preamble's fit would take an alias of an offset of some hundred hertz, and leave the rest of it in every trial.
    private RecordedWindow Tuned(BurstLocator locator, RecordedWindow window)
    {
        if (PreambleOffset.Resolve(locator, window) is not { } found)
        {
            return window;
        }

        var correction = new Correction(window.Tuning, GivenStart: null, found);
        return correction.IsGross
            ? throw capture.Error($"the case does not describe this capture. {capture.Advice(correction)}")
            : locator.WindowAt(found.Tuning, window.StartSample);
    }

    // Pilots alone give a rough time. Once the payload is read, every symbol is known.
    private (BurstFit Fit, ReceiverReply Reply) Identify(BurstLocator locator, RecordedWindow window, Sighting sighting)
    {
        var aligned = window.Tuning with { CarrierOffsetHz = window.Tuning.CarrierOffsetHz + sighting.Fit.FrequencyOffsetHz };
        var fitted = locator.WindowAt(aligned, sighting.Fit.StartSample);
        capture.RefuseAlias(locator, fitted);
        var reply = locator.Read(fitted);
        if (!ChannelModule.Of(window.Config).HasCrc)
        {
            return (sighting.Fit, reply);
        }

        if (!Replies.IsSomething(window.Config, reply))
        {
            throw capture.Error($"the burst at sample {window.StartSample} does not decode even without added noise. "
                + (capture.Advice(capture.Diagnose(locator)) ?? "Check the signal keys, or record it with less noise."));
        }

        var known = locator.Search.Signal;
        var whole = known.StartOf(Build(capture.Signal with { Payload = Replies.Payload(reply) }));
        var fit = new BurstFitter(known, whole).Fit(window.Capture, window.Tuning, sighting.Fit.StartSample);

        // A fit takes a set number of symbols, so in a long burst the pilots span more time and give the better frequency.
        return (fit with { FrequencyOffsetHz = known.KnownS > 2 * BurstFitter.CoherentS ? sighting.Fit.FrequencyOffsetHz : fit.FrequencyOffsetHz },
            reply);
    }

    private Iq[][] Extract(int sampleRateHz)
    {
        var extractor = new CarrierExtractor(capture.Window.Capture, tuning, sampleRateHz);
        int lead = Lead(sampleRateHz), length = BasicTime.SamplesBefore(outline.DurationTs, sampleRateHz) + (2 * lead);
        var samples = new Iq[length * levels.Length];
        extractor.Extract(startSample - (lead * extractor.Step), samples);
        var antennas = samples.Chunk(length).ToArray();
        foreach (var (antenna, level) in antennas.Zip(levels))
        {
            IqMath.Scale(antenna, (float)(1 / Math.Sqrt(level.SignalPower)));
        }

        return antennas;
    }
}
