using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Measurements.Fixtures;

/// <summary>A made-up transmitter and the recorder on its cable, for a file whose faults are known. The default is ideal.</summary>
public sealed record Fixture
{
    // The chain runs this fast or faster, so that neither the symbols' edges nor an amplifier's products fold back into the file.
    private const int ChainRateHz = 7_680_000;

    /// <summary>Whether it has a low-pass filter that meets the limits of TS 36.101 on emissions.</summary>
    public bool IsFiltered { get; init; }

    public TransmitterFaults Faults { get; init; } = new();

    /// <summary>Where the carrier's centre lies in the file.</summary>
    public double CarrierOffsetHz { get; init; }

    /// <summary>The ideal burst's power over the recorder's noise in 180 kHz.</summary>
    public double? SnrDb { get; init; }

    /// <summary>The silence before the burst, and after it.</summary>
    public double PadMs { get; init; }

    /// <summary>The sample at which the burst starts.</summary>
    public long StartSample(int rateHz) => (long)Math.Round(PadMs * rateHz / 1000);

    /// <param name="burst">Says when the transmitter is on.</param>
    /// <param name="ideal">Gives the burst's samples at a rate.</param>
    /// <param name="rateHz">The file's rate.</param>
    /// <param name="random">For the noises.</param>
    public SampleTrack Record(Burst burst, Func<int, SampleTrack> ideal, int rateHz, RandomStream random)
    {
        if (this == new Fixture())
        {
            return ideal(rateHz);
        }

        bool needsRoom = IsFiltered || Faults.BackoffDb is not null || Faults.ClockErrorPpm != 0;
        int chainHz = needsRoom ? rateHz * (int)Math.Ceiling((double)ChainRateHz / rateHz) : rateHz;
        return new RecorderTrack(this, new TransmitterTrack(ideal(chainHz), burst, chainHz, this, random), chainHz, rateHz, random);
    }

    // Whole bursts stay whole when a slow clock stretches them.
    private long Samples(long chainSamples, int chainHz, int rateHz) =>
        (long)Math.Ceiling((double)chainSamples * rateHz / chainHz / Math.Min(1, 1 + (Faults.ClockErrorPpm * 1e-6))) + (2 * StartSample(rateHz));

    private sealed class RecorderTrack(Fixture fixture, SampleTrack sent, int chainHz, int rateHz, RandomStream random)
        : SampleTrack(fixture.Samples(sent.Length, chainHz, rateHz))
    {
        private const double Transition = 0.1;

        private readonly double step = (1 + (fixture.Faults.ClockErrorPpm * 1e-6)) * chainHz / rateHz;
        private readonly SincKernel antiAlias = new(0.5 * rateHz / chainHz, Transition * rateHz / chainHz);
        private readonly Mixer tuner = new(fixture.CarrierOffsetHz / chainHz);
        private readonly SeekableNoise noise = new(fixture.SnrDb is { } db ? Decibels.ToPower(-db) * rateHz / NbIotCarrier.WidthHz : 0, random);
        private ScratchBuffer<Iq> inputs;

        public override void Read(long start, Span<Iq> samples)
        {
            const int Block = 4096;
            for (int done = 0; done < samples.Length; done += Block)
            {
                Resample((start + done - fixture.StartSample(rateHz)) * step, samples.Slice(done, Math.Min(Block, samples.Length - done)));
            }

            noise.Add(start, samples);
        }

        private void Resample(double position, Span<Iq> samples)
        {
            long first = (long)Math.Floor(position) - (step == 1 ? 0 : antiAlias.Lead);
            var input = step == 1 ? samples : inputs.Take((int)(samples.Length * step) + antiAlias.Taps + 2);
            sent.Read(first, input);
            tuner.Shift(input, first);
            for (int n = 0; step != 1 && n < samples.Length; n++)
            {
                samples[n] = antiAlias.At(input, position - first + (n * step));
            }
        }
    }
}
