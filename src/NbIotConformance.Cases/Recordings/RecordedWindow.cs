using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Phy;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Simulation.Signals.Channels;
using NbIotConformance.Text.Files;
using static System.FormattableString;

namespace NbIotConformance.Cases.Recordings;

/// <summary>The stretch of a capture that a receiver is given for one burst.</summary>
/// <param name="Capture">The recording.</param>
/// <param name="Config">What the receiver is told.</param>
/// <param name="Tuning">How the carrier lies in the recording.</param>
/// <param name="StartSample">The burst's nominal start, in the capture's own samples.</param>
internal sealed record RecordedWindow(Capture Capture, SignalConfig Config, CarrierTuning Tuning, long StartSample)
{
    /// <summary>The burst's length in the capture's own samples.</summary>
    public double BurstSamples => InSamples(Transmitter.DurationTs(Config));

    /// <summary>Samples that the recorder lost within the burst.</summary>
    public SampleGap? Gap => Capture.Contents.Gaps
        .Where(gap => gap.BeforeSample > StartSample && gap.BeforeSample < StartSample + BurstSamples).Cast<SampleGap?>().FirstOrDefault();

    /// <summary>Refuses a burst that the capture cannot hold, so that no receiver is blamed for it.</summary>
    /// <param name="end">The sample at which the chosen part of the capture ends.</param>
    public void Check(long end)
    {
        if (Capture.Antennas > InputLimits.Antennas)
        {
            throw new InputException(
                Invariant($"{Capture.Name}: it has {Capture.Antennas} antennas; a receiver is given at most {InputLimits.Antennas}."));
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
        long length = (long)Math.Ceiling((double)Transmitter.WindowTs(Config) / BasicTime.TsPerSample(sampleRateHz)) * Capture.Antennas;
        if (length > InputLimits.RequestSamples)
        {
            throw new InputException(Invariant(
                $"{Capture.Name}: at {sampleRateHz} Hz the burst takes {length} samples, over the limit of {InputLimits.RequestSamples}."));
        }

        var samples = new Iq[length];
        new CarrierExtractor(Capture, Tuning, sampleRateHz).Extract(StartSample, samples);
        return samples;
    }

    private double InSamples(long timeTs) => timeTs * Tuning.SampleRateHz / BasicTime.TsPerSecond;

    private (double LowHz, double HighHz) BandHz()
    {
        var (first, widthHz) = ChannelModule.Of(Config).Band(Config);
        double lowHz = Tuning.CarrierOffsetHz - CarrierTuning.HalfCarrierHz + first;
        return (lowHz, lowHz + widthHz);
    }
}
