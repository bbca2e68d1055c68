using System.Numerics.Tensors;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Measurements.Fixtures;

/// <summary>The output of a made-up transmitter, on the clock of the ideal burst. It can be read anywhere, also before and after the burst.</summary>
internal sealed class TransmitterTrack : SampleTrack
{
    // A short filter smears the symbols least. This one leaves the outer tones flat, and twelve tones within 200 kHz.
    private const double CutoffHz = 130_000, TransitionHz = 100_000, AttenuationDb = 70;

    private const int PhaseRateHz = 240_000;

    private readonly SampleTrack ideal;
    private readonly int rateHz;
    private readonly TransmitterFaults faults;
    private readonly (long First, long End)[] onTimes;
    private readonly float[] taps;
    private readonly SeekableNoise noise;
    private readonly float[] phaseTurns;
    private readonly Mixer error;
    private ScratchBuffer<Iq> unfiltered, added;

    public TransmitterTrack(SampleTrack ideal, Burst burst, int rateHz, Fixture fixture, RandomStream random)
        : base(ideal.Length)
    {
        (this.ideal, this.rateHz, faults) = (ideal, rateHz, fixture.Faults);
        int reach = KaiserLowPass.Reach(TransitionHz / rateHz, AttenuationDb);
        taps = fixture.IsFiltered ? Array.ConvertAll(KaiserLowPass.Taps(CutoffHz / rateHz, AttenuationDb, reach), tap => (float)tap) : [1];
        onTimes = [.. burst.OnTimes().Select(on => (SampleAt(on.StartTs), SampleAt(on.EndTs)))];
        noise = new SeekableNoise(faults.NoiseDbc is { } dbc ? Decibels.ToPower(dbc) * rateHz / NbIotCarrier.WidthHz : 0, random);
        error = new Mixer(faults.FrequencyErrorHz / rateHz);
        phaseTurns = new float[faults.LinewidthHz > 0 ? (ideal.Length * PhaseRateHz / rateHz) + 2 : 0];
        double stepTurns = Math.Sqrt(RadioImpairments.WienerVarianceTurns(faults.LinewidthHz, 1.0 / PhaseRateHz));
        for (int i = 1; i < phaseTurns.Length; i++)
        {
            phaseTurns[i] = phaseTurns[i - 1] + (float)(stepTurns * random.NextNormal());
        }
    }

    public override void Read(long start, Span<Iq> samples)
    {
        ReadFiltered(start, samples);
        if (faults.ImageDbc is { } imageDbc)
        {
            float image = (float)Decibels.ToAmplitude(imageDbc);
            foreach (ref var sample in samples)
            {
                sample += sample.Conjugate() * image;
            }
        }

        AddTone(faults.LeakageDbc, 0, start, samples);
        Compress(samples);
        AddTone(faults.SpurDbc, faults.SpurOffsetHz, start, samples);
        for (int n = 0; phaseTurns.Length > 0 && n < samples.Length; n++)
        {
            double place = Math.Clamp((start + n) * (double)PhaseRateHz / rateHz, 0, phaseTurns.Length - 1.001);
            samples[n] *= Iq.FromTurns(double.Lerp(phaseTurns[(int)place], phaseTurns[(int)place + 1], place % 1));
        }

        error.Shift(samples, start);
    }

    private long SampleAt(long timeTs) => ((timeTs * rateHz) + BasicTime.TsPerSecond - 1) / BasicTime.TsPerSecond;

    private void ReadFiltered(long start, Span<Iq> samples)
    {
        const int Block = 1024;
        long first = start - (taps.Length / 2);
        var input = unfiltered.TakeCleared(samples.Length + taps.Length - 1);
        foreach (var (at, count) in PartsOn(first, input.Length))
        {
            ideal.Read(first + at, input.Slice(at, count));
            noise.Add(first + at, input.Slice(at, count));
        }

        samples.Clear();
        for (int done = 0; done < samples.Length; done += Block)
        {
            var output = IqMath.Floats(samples.Slice(done, Math.Min(Block, samples.Length - done)));
            for (int tap = 0; tap < taps.Length; tap++)
            {
                TensorPrimitives.MultiplyAdd(IqMath.Floats(input[(done + tap)..])[..output.Length], taps[tap], output, output);
            }
        }
    }

    private void AddTone(double? dbc, double frequencyHz, long start, Span<Iq> samples)
    {
        foreach (var (at, count) in dbc is null ? [] : PartsOn(start, samples.Length))
        {
            var tone = added.Take(count);
            IqMath.FillTone(tone, frequencyHz / rateHz, frequencyHz / rateHz * (start + at));
            IqMath.MultiplyAdd(tone, new Iq((float)Decibels.ToAmplitude(dbc!.Value), 0), samples[at..]);
        }
    }

    private void Compress(Span<Iq> samples)
    {
        float saturation = (float)Decibels.ToPower(faults.BackoffDb ?? 0);
        foreach (ref var sample in faults.BackoffDb is null ? [] : samples)
        {
            float drive = sample.Power / saturation;
            sample *= 1 / MathF.Sqrt(MathF.Sqrt(1 + (drive * drive)));
        }
    }

    // The parts of a stretch in which the transmitter is on, counted from the stretch's start.
    private IEnumerable<(int At, int Count)> PartsOn(long start, int length) =>
        from time in onTimes
        let first = Math.Max(start, time.First)
        let end = Math.Min(start + length, time.End)
        where first < end
        select ((int)(first - start), (int)(end - first));
}
