using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>A request's samples without DC, and long enough for the occasion. They are copied only if either needs mending.</summary>
/// <remarks>DC leaks into every subcarrier with the same phase in every group, which is just what a preamble with no delay looks like.</remarks>
internal readonly ref struct CleanSamples
{
    // The mean of white noise holds this many samples' power once in 22,000 times, and less cannot raise an alarm.
    private const double NoticeableDc = 10;

    // What is left 100 dB below the DC is its rounding error.
    private const double RoundingShare = 1e-10;

    private readonly ReadOnlySpan<Iq> samples;
    private readonly int length;

    public CleanSamples(ReceiverRequest request, int samplesNeeded, scoped ref ScratchBuffer<Iq> storage)
    {
        Antennas = request.Antennas;
        length = Math.Max(request.SampleCount, samplesNeeded);
        bool clean = length == request.SampleCount;
        for (int antenna = 0; antenna < Antennas && clean; antenna++)
        {
            var (mean, power) = Moments(request.Antenna(antenna));
            clean = mean.Power * (double)length <= NoticeableDc * power;
        }

        samples = clean ? request.AllSamples : Mend(request, length, storage.TakeCleared(Antennas * length));
    }

    /// <summary>Wraps samples that are clean already.</summary>
    public CleanSamples(ReadOnlySpan<Iq> samples, int antennas)
    {
        this.samples = samples;
        (Antennas, length) = (antennas, samples.Length / antennas);
    }

    public int Antennas { get; }

    public ReadOnlySpan<Iq> Antenna(int index) => samples.Slice(index * length, length);

    private static Span<Iq> Mend(ReceiverRequest request, int length, Span<Iq> copy)
    {
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            var input = request.Antenna(antenna);
            var output = copy.Slice(antenna * length, input.Length);
            var (mean, power) = Moments(input);
            for (int n = 0; n < input.Length; n++)
            {
                output[n] = input[n] - mean;
            }

            // An antenna with nothing but DC, or with samples that are not numbers, counts as dead.
            if (!(IqMath.Energy(output) > RoundingShare * power * input.Length))
            {
                output.Clear();
            }
        }

        return copy;
    }

    // The last few samples, which fill no pair of vectors, are left out.
    private static (Iq Mean, double Power) Moments(ReadOnlySpan<Iq> samples)
    {
        // Short runs keep the single-precision sums accurate.
        const int Run = 128;
        var vectors = MemoryMarshal.Cast<Iq, Vector256<float>>(samples[..(samples.Length / 8 * 8)]);
        double real = 0, imaginary = 0, energy = 0;
        for (int start = 0; start < vectors.Length; start += Run)
        {
            var run = vectors.Slice(start, Math.Min(Run, vectors.Length - start));
            Vector256<float> sum = default, squares = default;
            for (int i = 0; i < run.Length - 1; i += 2)
            {
                sum += run[i] + run[i + 1];
                squares += Vector256.MultiplyAddEstimate(run[i], run[i], run[i + 1] * run[i + 1]);
            }

            var half = sum.GetLower() + sum.GetUpper();
            real += half[0] + half[2];
            imaginary += half[1] + half[3];
            energy += Vector256.Sum(squares);
        }

        int count = Math.Max(1, vectors.Length * 4);
        return (new Iq((float)(real / count), (float)(imaginary / count)), energy / count);
    }
}
