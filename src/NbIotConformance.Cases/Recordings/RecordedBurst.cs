using System.Collections.Concurrent;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;
using static System.FormattableString;

namespace NbIotConformance.Cases.Recordings;

/// <summary>A recorded burst as a transmitter: at power 1, on time and on frequency, so that a case's own propagation is all that moves it.</summary>
internal sealed class RecordedBurst : IRecordedBurst
{
    // The recording's noise is the same in every trial and fades with the burst, so it may be at most a tenth of the whole.
    private const double HeadroomDb = 10;

    private readonly CaseCapture capture;
    private readonly double noiseOverSignal;
    private readonly ConcurrentDictionary<int, Lazy<Iq[][]>> atRate = [];

    public RecordedBurst(CaseCapture capture)
    {
        this.capture = capture;
        Aligned = new AlignedBurst(capture.Locator(), capture.Window, capture.KeepsMistuning);
        var (config, reply) = (capture.Signal.Config, Aligned.Reply);
        noiseOverSignal = Aligned.Levels.Max(level => level.SignalPower > 0 ? level.NoisePower / level.SignalPower : double.PositiveInfinity);
        OwnSnrDb =
            Math.Clamp(-Decibels.FromPower(noiseOverSignal), SignalLimits.LowestSnrDb - HeadroomDb, SignalLimits.HighestSnrDb + HeadroomDb);

        bool isTruth = Replies.IsTruth(capture.Signal, reply);
        Signal = isTruth && Replies.FormOf(config).HasCrc
            ? capture.Signal with { Payload = capture.Signal.Payload ?? Replies.Payload(reply) }
            : capture.Signal;
        Notes =
        [
            Invariant($"The burst is from a capture, in which it has an SNR of {OwnSnrDb:F1} dB; that noise is counted in the case's SNR. ")
                + Invariant(
                    $"Its own delay of {Aligned.DelayS * 1e6:0.0;-0.0;0.0} us and frequency offset of {Aligned.OffsetHz:0;-0;0} Hz were taken out. ")
                + "Every trial sends this one burst, so the verdict is about this waveform and this payload.",
            .. isTruth
                ? []
                : (string[])[$"The reference receiver reads the capture as {Replies.Describe(config, reply)}, not the case's truth."],
            .. Mistuning(),
            .. capture.Notes,
        ];
    }

    public AlignedBurst Aligned { get; }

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
        double snr = arrival.Amplitude * arrival.Amplitude * sampleRateHz / (SnrScale.NoisePower * Aligned.Outline.OccupiedHz);
        double ownShare = Math.Min(snr * noiseOverSignal, Decibels.ToPower(-HeadroomDb));
        var sources = atRate.GetOrAdd(sampleRateHz, static (rateHz, burst) => new Lazy<Iq[][]>(() => burst.Extract(rateHz)), Aligned).Value;
        var raised = arrival with { Amplitude = arrival.Amplitude / Math.Sqrt(1 - ownShare) };
        SampledChannel.Add(sources, AlignedBurst.MarginSamples(sampleRateHz), raised, sampleRateHz, output);
        return SnrScale.NoisePower;
    }

    private IEnumerable<string> Mistuning()
    {
        if (capture.KeepsMistuning && Aligned.Unaliased is { } found)
        {
            yield return Invariant($"{Readings.Mistuned} Its carrier offset is about {found.Tuning.CarrierOffsetHz} Hz, ")
                + Invariant($"not {capture.Window.Tuning.CarrierOffsetHz}.");
        }
    }
}
