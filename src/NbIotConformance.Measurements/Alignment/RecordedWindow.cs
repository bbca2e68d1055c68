using System.Numerics.Tensors;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Measurements.Alignment;

/// <summary>The stretch of a capture that a receiver is given for one burst.</summary>
/// <param name="Capture">The recording.</param>
/// <param name="Config">What the receiver is told.</param>
/// <param name="Tuning">How the carrier lies in the recording.</param>
/// <param name="StartSample">The burst's nominal start, in the capture's own samples.</param>
public sealed record RecordedWindow(Capture Capture, SignalConfig Config, CarrierTuning Tuning, long StartSample)
{
    // A recording with next to no noise is raised only until its peak of I or Q is here. A mixer may then add 3 dB, and nothing clips.
    private const double IntegerPeak = 0.7, FloatPeakOverNoiseDb = 60;

    /// <summary>The burst's length in the capture's own samples.</summary>
    public double BurstSamples => InSamples(Transmitter.DurationTs(Config));

    /// <summary>Samples that the recorder lost within the burst.</summary>
    public SampleGap? Gap => Capture.Contents.Gaps
        .Where(gap => gap.BeforeSample > StartSample && gap.BeforeSample < StartSample + BurstSamples).Cast<SampleGap?>().FirstOrDefault();

    /// <summary>Refuses a burst that the capture cannot hold, so that no receiver is blamed for it.</summary>
    /// <param name="end">The sample at which the chosen part of the capture ends.</param>
    public void Check(long end)
    {
        if (Capture.Antennas > SignalLimits.Antennas)
        {
            throw new InputException(
                Invariant($"{Capture.Name}: it has {Capture.Antennas} antennas; a receiver is given at most {SignalLimits.Antennas}."));
        }

        // A file that was cut to the burst may lack part of a symbol.
        double lost = Capture.Contents.Gaps.Where(gap => gap.BeforeSample > StartSample && gap.BeforeSample < end)
            .Sum(gap => (double)gap.LostSamples);
        if (StartSample >= end || StartSample + BurstSamples - lost > end + InSamples(ChannelModule.Of(Config).TailTs(Config) / 2))
        {
            throw new InputException(
                Invariant($"{Capture.Name}: the burst runs past the end. From sample {StartSample} it takes {Math.Ceiling(BurstSamples)} samples at ")
                + Invariant($"{Tuning.SampleRateHz} Hz, but the {(end < Capture.Samples ? "chosen part" : "capture")} ends at {end}. ")
                + "Check the start sample, the sample rate and the signal keys.");
        }

        var (lowHz, highHz) = BandHz();
        if (Math.Max(-lowHz, highHz) > Tuning.SampleRateHz / 2)
        {
            throw new InputException(
                Invariant(
                    $"{Capture.Name}: with a carrier offset of {Tuning.CarrierOffsetHz} Hz the signal lies from {lowHz} to {highHz} Hz, outside the ")
                + Invariant($"±{Tuning.SampleRateHz / 2} Hz that the capture holds. --carrier-offset-hz counts from the capture's own centre."));
        }
    }

    /// <summary>Refuses a burst that holds a sample which is not a number, or that the file cuts short.</summary>
    public void CheckSamples() => Capture.CheckBurst(StartSample, StartSample + (long)Math.Ceiling(BurstSamples));

    /// <summary>One antenna after another, from the nominal start to past the latest possible end.</summary>
    public Iq[] Extract(int sampleRateHz)
    {
        long length = (long)Math.Ceiling((double)Transmitter.WindowTs(Config) * sampleRateHz / BasicTime.TsPerSecond) * Capture.Antennas;
        if (length > SignalLimits.RequestSamples)
        {
            throw new InputException(Invariant(
                $"{Capture.Name}: at {sampleRateHz} Hz the burst takes {length} samples, over the limit of {SignalLimits.RequestSamples}."));
        }

        var samples = new Iq[length];
        new CarrierExtractor(Capture, Tuning, sampleRateHz).Extract(StartSample, samples);
        return samples;
    }

    /// <summary>The window for a receiver. Where that declares a level, the recording's noise on the carrier is brought to it.</summary>
    public ReceiverRequest RequestFor(ReceiverInfo receiver)
    {
        var samples = Extract(receiver.SampleRateHz);
        if (receiver.FrontEnd is { } frontEnd
            && Math.Abs(TensorPrimitives.MaxMagnitude(IqMath.Floats((ReadOnlySpan<Iq>)samples))) is > 0 and var peak)
        {
            double room = frontEnd.SampleType == SampleFormat.Sc16
                ? IntegerPeak / Decibels.ToAmplitude(frontEnd.NoiseDbfs)
                : Decibels.ToAmplitude(FloatPeakOverNoiseDb);
            IqMath.Scale(samples, (float)Math.Min(room / peak, Math.Sqrt(SnrScale.NoisePower / (NoisePerHz() * receiver.SampleRateHz))));
        }

        return new ReceiverRequest(Config, receiver.SampleRateHz, Capture.Antennas, samples);
    }

    // On the noisiest antenna. Any burst of the configuration serves as the outline, since a median passes over the real one's tones.
    private double NoisePerHz()
    {
        var outline = new Transmitter().Build(new SignalSpec(Config));
        return Enumerable.Range(0, Capture.Antennas).Max(antenna => BurstLevel.Measure(Capture, Tuning, antenna, StartSample, outline).NoisePower)
            / outline.OccupiedHz;
    }

    private double InSamples(long timeTs) => timeTs * Tuning.SampleRateHz / BasicTime.TsPerSecond;

    private (double LowHz, double HighHz) BandHz()
    {
        var (first, widthHz) = ChannelModule.Of(Config).Band(Config);
        double lowHz = Tuning.CarrierOffsetHz - CarrierTuning.HalfCarrierHz + first;
        return (lowHz, lowHz + widthHz);
    }
}
