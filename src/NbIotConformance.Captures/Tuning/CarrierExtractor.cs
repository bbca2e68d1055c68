using System.Collections.Concurrent;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Captures.Tuning;

/// <summary>
/// Takes windows out of a capture as a receiver wants them: DC removed, the carrier's centre at 0 Hz, at any rate. Not thread-safe.
/// </summary>
/// <remarks>
/// Output sample n is the signal exactly n / rate after the start. The gain is 1 over the carrier, so the noise density there is kept.
/// A window at the capture's own rate that starts on a sample is not filtered at all.
/// </remarks>
public sealed class CarrierExtractor
{
    private const int BlockInputs = 1 << 15;
    private const double Transition = 0.1;
    private const double NarrowestTransition = 0.02;

    // Moving the cutoff out by this part of the transition puts the half-power point on the band's edge, so folded noise stays white.
    private const double HalfPowerShift = 0.09;

    // A kernel's rows take milliseconds to make, and a search asks for the same few again and again.
    private const int KeptKernels = 32;
    private static readonly ConcurrentDictionary<(double Cutoff, double Transition), SincKernel> Kernels = [];

    private readonly Capture capture;
    private readonly CarrierTuning tuning;
    private readonly SincKernel kernel;
    private readonly Mixer mixer;
    private ScratchBuffer<Iq> inputs;

    public CarrierExtractor(Capture capture, double outputRateHz)
        : this(capture, capture.Tuning, outputRateHz)
    {
    }

    public CarrierExtractor(Capture capture, CarrierTuning tuning, double outputRateHz)
    {
        (this.capture, this.tuning) = (capture, tuning);
        Step = tuning.SampleRateHz / outputRateHz;
        double room = 1 - (2 * (Math.Abs(tuning.CarrierOffsetHz) + CarrierTuning.HalfCarrierHz) / tuning.SampleRateHz);
        kernel = Decimates
            ? KernelOf((0.5 + (HalfPowerShift * Transition)) / Step, Transition / Step)
            : KernelOf(0.5, Math.Clamp(room, NarrowestTransition, Transition));
        mixer = new Mixer(-tuning.CarrierOffsetHz / Math.Max(tuning.SampleRateHz, outputRateHz));
    }

    /// <summary>Capture samples for each output sample.</summary>
    public double Step { get; }

    // The shift is made at the higher of the two rates, where the carrier cannot wrap around the band's edge.
    private bool Decimates => Step > 1;

    /// <summary>Fills <paramref name="output"/> with one antenna after another. Time outside the file, or lost by the recorder, is silence.</summary>
    /// <param name="startSample">The instant of the first output, in the capture's own samples. It may be fractional.</param>
    /// <param name="output">Its length is a multiple of the number of antennas.</param>
    public void Extract(double startSample, Span<Iq> output)
    {
        int length = output.Length / capture.Antennas;
        for (int antenna = 0; antenna < capture.Antennas; antenna++)
        {
            var dc = DcEstimator.Measure(capture, antenna, (long)startSample, (long)(length * Step));
            Extract(antenna, startSample, dc, output.Slice(antenna * length, length));
        }
    }

    /// <summary>One antenna, less a constant that the caller has measured.</summary>
    public void Extract(int antenna, double startSample, Iq dc, Span<Iq> output)
    {
        long anchor = (long)Math.Floor(startSample);
        if (Step == 1 && anchor == startSample)
        {
            ReadUnbroken(antenna, anchor, anchor, dc, output);
        }
        else
        {
            int block = (int)Math.Clamp(BlockInputs / Step, 64, BlockInputs);
            for (int done = 0; done < output.Length; done += block)
            {
                Resample(antenna, anchor, startSample + (done * Step), dc, output.Slice(done, Math.Min(block, output.Length - done)));
            }
        }

        if (!Decimates)
        {
            mixer.Shift(output, startSample / Step);
        }
    }

    private static SincKernel KernelOf(double cutoff, double transition)
    {
        if (Kernels.Count >= KeptKernels)
        {
            Kernels.Clear();
        }

        return Kernels.GetOrAdd((cutoff, transition), static key => new SincKernel(key.Cutoff, key.Transition));
    }

    private void Resample(int antenna, long anchor, double start, Iq dc, Span<Iq> output)
    {
        long first = (long)Math.Floor(start) - kernel.Lead;
        var input = inputs.Take((int)(output.Length * Step) + kernel.Taps + 2);
        ReadUnbroken(antenna, anchor, first, dc, input);
        if (Decimates)
        {
            mixer.Shift(input, first);
        }

        double origin = start - first;
        for (int n = 0; n < output.Length; n++)
        {
            output[n] = kernel.At(input, origin + (n * Step));
        }
    }

    // Samples lost after the anchor are put back as zeros, so that what follows them keeps its timing.
    private void ReadUnbroken(int antenna, long anchor, long first, Iq dc, Span<Iq> samples)
    {
        samples.Clear();
        long from = 0, lost = 0;
        var gaps = capture.Contents.Gaps;
        for (int i = 0; i <= gaps.Count && from + lost < first + samples.Length; i++)
        {
            var gap = i < gaps.Count ? gaps[i] : new SampleGap(capture.Samples, 0);
            if (i < gaps.Count && gap.BeforeSample <= anchor)
            {
                continue;
            }

            long begin = Math.Max(from + lost, first), end = Math.Min(gap.BeforeSample + lost, first + samples.Length);
            if (begin < end)
            {
                var run = samples[(int)(begin - first)..(int)(end - first)];
                capture.ReadOrZero(antenna, begin - lost, run);
                DcEstimator.Remove(run, dc);
            }

            (from, lost) = (gap.BeforeSample, lost + gap.LostSamples);
        }

        for (int n = 0; tuning.Mirrored && n < samples.Length; n++)
        {
            samples[n] = samples[n].Conjugate();
        }
    }
}
